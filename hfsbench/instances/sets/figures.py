"""The bounds, seeds and checksums that the sets carry. tables/README.md credits their sources."""

import csv
from functools import cache
from importlib.resources import files


@cache
def figures(set_name: str) -> dict[str, dict[str, str]]:
    """The rows of a set's table, by instance name."""
    table = files("hfsbench.instances.sets") / "tables" / f"{set_name}.csv"
    return {row["instance"]: row for row in csv.DictReader(table.read_text("utf-8").splitlines())}
