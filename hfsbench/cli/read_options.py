"""The options that say how to read an instance file."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated

import typer

from hfsbench.errors import InputError

if TYPE_CHECKING:
    from hfsbench.plugin.reader import ReadOptions


def _option(flag: str, metavar: str, help: str) -> object:
    return typer.Option(flag, metavar=metavar, help=help, show_default=False)


Source = Annotated[
    str, typer.Argument(metavar="FILE_OR_NAME", help="An instance file, or a name such as j10c5a5.")
]
Layout = Annotated[
    str | None,
    _option("--layout", "NAME", "How the file is laid out, such as stages-by-jobs."),
]
Machines = Annotated[
    str | None,
    _option("--machines", "3,1,3", "The machines at each stage, in place of any in the file."),
]
Stages = Annotated[
    str | None,
    _option("--stages", "A,B,C", "The columns or rows of a table that are stages, in order."),
]
Sheet = Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook to read.")]
Encoding = Annotated[
    str | None, _option("--encoding", "NAME", "The file's encoding, such as cp1251.")
]
Decimal = Annotated[str | None, _option("--decimal", "MARK", 'The decimal mark: "." or ",".')]


def read_options(
    layout: str | None = None,
    machines: str | None = None,
    stages: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> ReadOptions:
    from hfsbench.plugin.reader import ReadOptions

    return ReadOptions(
        layout=layout,
        machines=None if machines is None else _counts(machines),
        stages=None if stages is None else _names(stages),
        sheet=sheet,
        encoding=encoding,
        decimal={"point": ".", "comma": ","}.get(decimal or "", decimal),
    )


def _counts(text: str) -> tuple[int, ...]:
    counts = re.split(r"\s*[,;，]\s*|\s+", text.strip(" []"))
    if not all(re.fullmatch(r"\d{1,9}", count) and int(count) for count in counts):
        raise InputError(
            f'--machines takes a count of 1 or more for each stage, such as 3,1,3, not "{text}".'
        )
    return tuple(map(int, counts))


def _names(text: str) -> tuple[str, ...]:
    import csv

    # As in CSV, quotation marks keep a name with a comma together.
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    if not (names := tuple(filter(None, map(str.strip, cells)))):
        raise InputError("--stages takes the names of the stages, such as Cut,Weld,Paint.")
    return names
