"""Reader options that list several values, as typed in one piece: "3,1,3" or "Cut,Weld"."""

import csv
import re

from hfsbench.errors import InputError


def machine_counts(text: str, option: str = "machines") -> tuple[int, ...]:
    counts = re.split(r"\s*[,;，]\s*|\s+", text.strip(" []"))
    if not all(re.fullmatch(r"\d{1,9}", count) and int(count) for count in counts):
        raise InputError(
            f'{option} takes a count of 1 or more for each stage, such as 3,1,3, not "{text}".'
        )
    return tuple(map(int, counts))


def stage_names(text: str, option: str = "stages") -> tuple[str, ...]:
    # As in CSV, quotation marks keep a name with a comma together.
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    if not (names := tuple(filter(None, map(str.strip, cells)))):
        raise InputError(f"{option} takes the names of the stages, such as Cut,Weld,Paint.")
    return names
