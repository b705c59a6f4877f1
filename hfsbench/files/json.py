"""Read JSON, with errors that name the place."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from hfsbench.errors import InputError
from hfsbench.files.text import read_text


def load_json(path: Path, encoding: str | None = None) -> Any:
    text = read_text(path, encoding)
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}. "
            "JSON needs straight double quotes, and allows no comment or comma after the last item."
        ) from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f'duplicate key "{key}". Keep one.')
    return mapping
