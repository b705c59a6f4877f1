"""A report as aligned text. A table too wide for the screen is cut between columns."""

from collections.abc import Iterator, Sequence
from functools import partial

from rich.cells import cell_len

from hfsbench.report.document import Document
from hfsbench.report.screen import BOLD, BOLD_GREEN, DIM, Screen
from hfsbench.report.table import Cell, Column, Table
from hfsbench.report.wording import one_line

BEST_MARK = "*"
_GAP = 1  # Besides the place that each number keeps for a mark.
_PROSE_WIDTH = 100


def as_text(document: Document, screen: Screen) -> str:
    parts = [_prose(f"{document.title}: {document.extent}", screen, BOLD)]
    parts += [list(_table(table, screen)) for table in document.tables]
    if not screen.styled and any(map(_has_best, document.tables)):
        parts.append([f"{BEST_MARK} marks the best value."])
    if document.notes:
        items = (line for note in document.notes for line in _prose(note, screen, bullet="- "))
        parts.append([screen.paint("Notes", BOLD), *items])
    sentences = (
        line for sentence in document.verdict for line in _prose(sentence, screen, bullet="- ")
    )
    parts.append([screen.paint("Verdict", BOLD), *sentences])
    return "\n\n".join("\n".join(lines) for lines in parts) + "\n"


def wrapped(text: str, width: int) -> list[str]:
    """Break at spaces only, so that a name or a number stays whole. Wide characters count twice."""
    lines: list[str] = []
    for word in one_line(text).split(" "):
        if lines and cell_len(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _prose(text: str, screen: Screen, style: str = "", bullet: str = "") -> list[str]:
    first, *rest = wrapped(text, min(screen.width, _PROSE_WIDTH) - len(bullet))
    lines = [bullet + first, *(" " * len(bullet) + line for line in rest)]
    return [screen.paint(line, style) for line in lines] if style else lines


def _has_best(table: Table) -> bool:
    return any(cell.best for column in table.columns for cell in column.cells)


def _table(table: Table, screen: Screen) -> Iterator[str]:
    layouts = [_Layout(table, screen, narrow) for narrow in (False, True)]
    layout = min(layouts, key=lambda layout: (len(layout.panels), layout.overflows))
    yield from _prose(table.title, screen, BOLD)
    for number, panel in enumerate(layout.panels):
        yield from [""] * (number > 0)
        yield from (line.rstrip() for line in layout.lines(panel))
    yield from _prose(table.caption, screen, DIM)


class _Layout:
    """The columns' widths and the panels. If `narrow`, headings break at their spaces."""

    def __init__(self, table: Table, screen: Screen, narrow: bool) -> None:
        self._screen = screen
        self._headings: dict[int, list[str]] = {}
        self._widths: dict[int, int] = {}
        self._marks: dict[int, int] = {}
        for column in table.columns:
            self._measure(column, narrow)
        for block in table.blocks:  # A block is at least as wide as its heading.
            spare = sum(map(self._room, block.columns)) - _GAP - cell_len(one_line(block.heading))
            self._widths[id(block.columns[0])] -= min(spare - 1, 0)
        self.panels = table.panels(screen.width + _GAP, self._room)
        self.overflows = any(self._span(panel.columns) > screen.width for panel in self.panels)

    def lines(self, panel: Table) -> Iterator[str]:
        screen, columns, gap = self._screen, panel.columns, " " * _GAP
        if panel.has_block_headings:
            titles = (self._block_title(b.heading, self._span(b.columns)) for b in panel.blocks)
            yield gap.join([" " * self._span(panel.keys), *titles])
        height = max(len(self._headings[id(column)]) for column in columns)
        for line in range(-height, 0):
            yield gap.join(self._cell(c, Cell(self._heading_line(c, line))) for c in columns)
        yield screen.rule(self._span(columns))
        cells = (map(partial(self._cell, column), column.cells) for column in columns)
        yield from map(gap.join, zip(*cells, strict=True))

    def _measure(self, column: Column, narrow: bool) -> None:
        texts = {cell.text for cell in column.cells}
        width = max((cell_len(one_line(text)) for text in texts), default=0)
        longest_word = max(map(cell_len, one_line(column.heading).split(" ")))
        heading = wrapped(column.heading, max(width, longest_word) if narrow else 10**6)
        self._headings[id(column)] = heading
        self._widths[id(column)] = max(width, *map(cell_len, heading))
        self._marks[id(column)] = max([1, *(len(self._mark(cell)) for cell in column.cells)])

    def _room(self, column: Column) -> int:
        return self._widths[id(column)] + self._marks[id(column)] + _GAP

    def _span(self, columns: Sequence[Column]) -> int:
        return sum(map(self._room, columns)) - _GAP

    def _heading_line(self, column: Column, line: int) -> str:
        heading = self._headings[id(column)]
        return heading[line] if -line <= len(heading) else ""

    def _block_title(self, heading: str, span: int) -> str:
        title = one_line(heading)
        spare = span - cell_len(title) - 2
        return f"{title} {self._screen.rule(spare)} " if spare > 0 else title + " " * (spare + 2)

    def _mark(self, cell: Cell) -> str:
        return BEST_MARK + cell.mark if cell.best and not self._screen.styled else cell.mark

    def _cell(self, column: Column, cell: Cell) -> str:
        text = one_line(cell.text)
        padding = " " * (self._widths[id(column)] - cell_len(text))
        if cell.best:
            text = self._screen.paint(text, BOLD_GREEN)
        mark = self._mark(cell).ljust(self._marks[id(column)])
        return padding + text + mark if column.numeric else text + padding + mark
