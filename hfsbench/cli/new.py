"""hfsbench new"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.options import load_registry
from hfsbench.text import printable


class Kind(StrEnum):
    SOLVER = "solver"
    READER = "reader"
    METRIC = "metric"
    INSTANCE_SET = "instance-set"


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="What configs will call it.")],
    package: Annotated[
        bool, typer.Option("--package", help="An installable package with a test, not one file.")
    ] = False,
    kind: Annotated[Kind, typer.Option("--kind", help="What the plugin provides.")] = Kind.SOLVER,
    folder: Annotated[Path, typer.Option("--dir", metavar="DIR", help="Where to write.")] = Path(),
) -> None:
    """Write a working plugin, and a config that tries it."""
    from hfsbench.authoring.scaffold import Scaffold

    scaffold = Scaffold(name, kind.value, package, folder)
    for path in scaffold.write(load_registry(None)):
        print(printable(f"Wrote {path}"))
    print(f"\nIt works as it is. Put your own idea in {scaffold.source}, and try it with:")
    for step in scaffold.next_steps():
        print(printable(f"  {step}"))
