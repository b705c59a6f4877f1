"""The quality of `two-phase` against published results, and how well it keeps a time budget.

Each instance is solved once, and every schedule is verified. HFSBENCH_DATA must hold the instance
sets and, for the first two modes, `tables/peers.csv`.

peers          24 instances at 10 ms per operation: 4 CPU minutes
tenth          the same at 1 ms per operation
carlier-neron  all 76 at 10 ms per operation
published      every tenth instance of pan-ruiz-alfaro at 10 ms per operation: 23 CPU minutes
budgets        the time taken under budgets from 0.1 s to 1 s
"""

import argparse
import csv
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np
from measuring import at_least, at_most

import hfsbench as hb
from hfsbench.instances.sets import carlier_neron, pan_ruiz_alfaro


def solve(name: str, ms_per_operation: float, seed: int) -> int:
    instance = hb.load(name)
    seconds = ms_per_operation * instance.times.size / 1000
    return int(hb.solve(instance, "two-phase", seconds=seconds, seed=seed).makespan)


def run(
    references: dict[str, int], ms_per_operation: float, options: argparse.Namespace
) -> list[int]:
    """Solve the instances, and print each makespan beside its reference."""
    found = []
    each = partial(solve, ms_per_operation=ms_per_operation, seed=options.seed)
    with ProcessPoolExecutor(options.jobs) as pool:
        for name, makespan in zip(references, pool.map(each, references), strict=True):
            print(f"{name:<10} {makespan:>5}, reference {references[name]:>5}", flush=True)
            found.append(makespan)
    return found


def tally(found: list[int], references: dict[str, int]) -> list[int]:
    """How many makespans beat, equal and miss their reference."""
    signs = np.sign(np.subtract(found, list(references.values())))
    counts = [int((signs == sign).sum()) for sign in (-1, 0, 1)]
    print("beats {}, equals {}, misses {}".format(*counts))
    return counts


def excess(makespans: list[int], bounds: list[int]) -> float:
    return mean(100 * (span / bound - 1) for span, bound in zip(makespans, bounds, strict=True))


def against_peers(ms_per_operation: float, target: float, options: argparse.Namespace) -> int:
    """Returns the number of instances on which the best C++ program did better."""
    with Path(os.environ["HFSBENCH_DATA"], "tables/peers.csv").open() as file:
        rows = list(csv.DictReader(file))
    references = {row["instance"]: int(row["best_peer"]) for row in rows}
    found = run(references, ms_per_operation, options)
    bounds = [int(row["santos_bound"]) for row in rows]
    at_most("mean excess over the bound", excess(found, bounds), target, "%")
    return tally(found, references)[2]


def peers(options: argparse.Namespace) -> None:
    at_most("instances above the best peer", against_peers(10, 2.5, options), 0)


def tenth(options: argparse.Namespace) -> None:
    against_peers(1, 3.5, options)


def small(options: argparse.Namespace) -> None:
    references = {name: hb.load(name).bounds.best_known or 0 for name in carlier_neron.SET.names}
    beats, equals, _ = tally(run(references, 10, options), references)
    at_least(f"best known makespans reached, of {len(references)}", beats + equals, 75)


def published(options: argparse.Namespace) -> None:
    instances = [hb.load(name) for name in list(pan_ruiz_alfaro.SET.names)[9::10]]
    references = {instance.name: instance.bounds.published or 0 for instance in instances}
    found = run(references, 10, options)
    tally(found, references)
    bounds = [hb.lower_bound(instance) for instance in instances]
    ours, theirs = excess(found, bounds), excess(list(references.values()), bounds)
    print(f"mean excess over the bound: {ours:.2f} %, best published {theirs:.2f} %")


def budgets(options: argparse.Namespace) -> None:
    rng = np.random.default_rng(options.seed)
    for jobs, seconds in [(15, 0.1), (50, 0.1), (200, 0.1), (200, 1), (2000, 0.1), (2000, 1)]:
        shop = hb.Instance(times=rng.integers(1, 100, (jobs, 10)), machines=[3] * 10)
        taken = [
            hb.solve(shop, "two-phase", seconds=seconds, seed=seed).time_s for seed in range(5)
        ]
        error = max(abs(time / seconds - 1) for time in taken)
        at_most(f"{jobs} x 10 in {seconds} s: largest error of 5 runs", 100 * error, 2, "%")


MODES = {
    "peers": peers,
    "tenth": tenth,
    "carlier-neron": small,
    "published": published,
    "budgets": budgets,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("mode", choices=MODES)
    parser.add_argument("--jobs", type=int, default=1, help="instances solved at once")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    MODES[options.mode](options)


if __name__ == "__main__":
    main()
