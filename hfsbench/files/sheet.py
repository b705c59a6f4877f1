"""Cells of text that remember where they stood."""

import unicodedata
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

from hfsbench import limits
from hfsbench.errors import InputError

Row = tuple[str, ...]
# Room for a row of eight columns for each operation.
MAX_CELLS = 8 * limits.OPERATIONS
_BLANKS = " \t\n\r\f\v\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060"


@dataclass
class Sheet:
    """The rows of a CSV file or of a workbook's sheet that are not empty.

    Cells are trimmed, and a row ends with its last filled cell. `lines` holds each row's number.
    """

    file: str
    title: str | None = None
    separator: str = ""
    rows: list[Row] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    _cells: int = 0
    _known: dict[str, str] = field(default_factory=dict)

    def add(self, line: int, cells: Iterable[str]) -> None:
        # Equal cells share one string, which keeps a large table small.
        known = self._known
        row = [known.get(cell) or self._trimmed(cell) for cell in cells]
        self._cells += len(row)
        if self._cells > MAX_CELLS:
            raise InputError(f"{self}: more cells than the limit of {MAX_CELLS:,}.")
        while row and not row[-1]:
            row.pop()
        if row:
            self.rows.append(tuple(row))
            self.lines.append(line)

    def _trimmed(self, cell: str) -> str:
        trimmed = unicodedata.normalize("NFC", cell.strip(_BLANKS))
        self._known[cell] = cell if trimmed == cell else trimmed  # `strip` would lose an `Exact`.
        return self._known[cell]

    def place(self, row: int) -> str:
        """Where `rows[row]` stands, for a message."""
        return f"{self}, {'line' if self.title is None else 'row'} {self.lines[row]}"

    def __str__(self) -> str:
        return self.file if self.title is None else f'{self.file}, sheet "{self.title}"'


def cell_at(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""
