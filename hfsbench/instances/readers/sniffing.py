"""Tell a file's format by its content, where its ending says nothing or may mislead."""

import re
from pathlib import Path

from hfsbench.files.numbers import is_number
from hfsbench.files.text import decode, read_bytes
from hfsbench.files.workbooks import is_workbook
from hfsbench.instances.readers.job_shop import is_job_shop
from hfsbench.instances.readers.text_layouts import readings_at
from hfsbench.instances.readers.text_lines import Line, number_lines
from hfsbench.plugin.reader import ReadOptions

_SAMPLE = 200_000  # Characters.
_YAML_TIMES = re.compile(r"""^[ -]*["']?(processing_)?times["']?:(\s|#.*)*[-\[]""", re.MULTILINE)


def format_of(path: Path, options: ReadOptions) -> str:
    """The name of the built-in reader that suits the content of `path`."""
    content = read_bytes(path)
    if is_workbook(content):
        return "table"
    text = decode(content, path, options.encoding, fallback="latin-1")
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        return "json"
    if _YAML_TIMES.search(text, 0, _SAMPLE):
        return "yaml"
    lines = number_lines(text[:_SAMPLE], path)
    if path.suffix.lower() in (".csv", ".tsv"):
        return "text" if _is_bare_layout(text[:_SAMPLE], lines, options) else "table"
    if _is_table(text[:_SAMPLE], lines):
        return "table"
    if is_job_shop(lines) and not _fits_text_layout(lines):
        return "fjs"
    return "text"


def _fits_text_layout(lines: list[Line]) -> bool:
    readings = readings_at(lines, 0)
    return any(reading.fits_until(lines) == reading.end == len(lines) for reading in readings)


def _is_bare_layout(text: str, lines: list[Line], options: ReadOptions) -> bool:
    """Whether a CSV file is a text layout that has passed through a spreadsheet."""
    if not lines or re.search(r"^[^#\n]*[^\W\d]", text, re.MULTILINE) or not readings_at(lines, 0):
        return False
    return len(lines[0].cells) < len(lines[-1].cells) or not options.machines


def _is_table(text: str, lines: list[Line]) -> bool:
    """Whether the rows have labels, or no line of counts opens the file."""
    if not lines or not all(map(is_number, lines[0].cells)):
        return bool(re.search(r"\d", text))
    if not readings_at(lines, 0):
        # Counts that are wrong are still counts if the rows below them are longer.
        return not (len(lines[0].cells) <= 3 and len(lines[-1].cells) > len(lines[0].cells))
    if _fits_text_layout(lines):
        return False
    rows = [line for line in text.splitlines()[:200] if re.search(r"\d", line) and line[0] != "#"]
    labelled = sum(bool(re.match(r'\s*"?[^\W\d].*[\t;,|] *[\d.,]+\s*$', row)) for row in rows)
    # In a table of two columns, the first row looks like counts; but so do all the others.
    narrow = len(lines) > 2 and lines[0].described and {len(line.cells) for line in lines} == {2}
    return 2 * labelled > len(rows) or narrow
