"""Read a text file, however it was saved."""

from pathlib import Path

from hfsbench.errors import InputError


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of `path`, with line feeds for line ends and no byte-order mark."""
    try:
        return path.read_text(encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from None
