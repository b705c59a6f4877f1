"""Work out the optima, or else the best bounds, of the cn-like set, and write its table.

By default only the instances that the table leaves open are solved, and each figure is the better
of the old and the new. `--fresh` starts from nothing.
"""

import argparse
import csv
from pathlib import Path

import hfsbench as hb
from hfsbench.instances.sets.cn_like import SET

TABLE = Path(__file__).parents[1] / "hfsbench/instances/sets/tables/cn-like.csv"

Figures = dict[str, tuple[int, int]]


def read(table: Path) -> Figures:
    _, *rows = csv.reader(table.read_text("utf-8").splitlines())
    return {name: (int(lower), int(best)) for name, lower, best in rows}


def write(table: Path, figures: Figures) -> None:
    rows = [(name, *figures[name]) for name in SET.names if name in figures]
    with table.open("w", encoding="utf-8", newline="") as file:
        header = ("instance", "lower_bound", "best_known")
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def solve(name: str, seconds: float, initial: str | None) -> tuple[int, int]:
    """CP-SAT's bound and makespan on the bare shop, so that neither comes from the old table."""
    tabled = SET.load(name)
    shop = hb.Instance(name=name, times=tabled.times, machines=tabled.machines)
    solution = hb.solve(shop, "cpsat", params={"initial": initial}, seconds=seconds)
    print(f"{name}: {solution.lower_bound} to {solution.makespan}, {solution.time_s:.1f} s")
    return int(solution.lower_bound), int(solution.makespan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="CPU seconds per instance")
    parser.add_argument("--initial", metavar="SOLVER", help="the solver of the warm start")
    parser.add_argument("--fresh", action="store_true", help="disregard the table's figures")
    parser.add_argument("--table", type=Path, default=TABLE, help="the file to read and write")
    options = parser.parse_args()
    figures = {} if options.fresh or not options.table.exists() else read(options.table)
    for name in SET.names:
        old = figures.get(name)
        if old and old[0] == old[1]:
            continue
        lower, best = solve(name, options.seconds, options.initial)
        if old:
            lower, best = max(lower, old[0]), min(best, old[1])
        if lower > best:
            raise SystemExit(f"{name}: the bound {lower} lies above the makespan {best}.")
        figures[name] = lower, best
        write(options.table, figures)
    proved = sum(lower == best for lower, best in figures.values())
    print(f"{proved} of {len(figures)} are proved optimal.")


if __name__ == "__main__":
    main()
