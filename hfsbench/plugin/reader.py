"""A file format, as a plugin describes it."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

from hfsbench.shop.instance import Instance


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user said about a file, in a config entry or on the command line.

    Attributes
    ----------
    layout
        How the file is laid out.
    machines
        The machine count of each stage.
    stages
        The names of the columns or rows that are stages.
    sheet
        The workbook sheet to read.
    encoding
        The text encoding.
    decimal
        The decimal mark, "." or ",".
    """

    layout: str | None = None
    machines: tuple[int, ...] | None = None
    stages: tuple[str, ...] | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class Reader:
    """A named way to read instances from a file.

    Parameters
    ----------
    name
        What `layout` calls it, to choose it whatever the file's ending.
    read
        `read(path, options)` returns the file's instances, or raises `InputError`.
    suffixes
        The file endings that it reads, such as `(".hfs",)`.
    layouts
        Further values of `layout` that choose it.
    description
        One line for `hfsbench list`.
    """

    name: str
    read: Callable[[Path, ReadOptions], list[Instance]]
    _: KW_ONLY
    suffixes: tuple[str, ...] = ()
    layouts: tuple[str, ...] = ()
    description: str = ""
