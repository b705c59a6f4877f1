"""Result folders made to order."""

import csv
import json

import numpy as np

import hfsbench as hb
from hfsbench.store.records import Outcome, PublishedRecord, RunRecord, SolverRecord, Status, View
from hfsbench.store.writer import instance_keys, open_writer

ENVIRONMENT = json.dumps({"cpu": "Abacus 1", "system": "Linux", "versions": {"numpy": "2.0"}})
HOSTILE = ["<script>alert(1)</script>", "[bold]x[/bold]", "$x_1$", "a&b 5% c|d", "=1+1", "车间"]


def shop(name, bound=100, **described):
    """One job, so the lower bound is `bound`. The name's hash sets the content apart."""
    machines = 1 + int.from_bytes(name.encode()) % 999_983
    return hb.Instance(name=name, times=[[bound]], machines=[machines], **described)


def ok(instance, makespan, **outcome):
    """A completed run of a one-job shop, which waits so as to end at `makespan`."""
    schedule = hb.Schedule(machine=[[0]], start=[[max(0, makespan - instance.times[0, 0])]])
    outcome = {"time_s": 0.5, "environment": ENVIRONMENT, "schedule": schedule} | outcome
    return Outcome(status=Status.OK, makespan=makespan, **outcome)


def failed(status="error", message="ValueError: no", **outcome):
    return Outcome(status=Status(status), message=message, **outcome)


def decoded(instance, sequence, **outcome):
    schedule = hb.decode(instance, sequence)
    return ok(instance, hb.verify(instance, schedule), schedule=schedule, **outcome)


def write_store(folder, instances, results, published=(), name="study", code="", **view):
    """`results` maps each label to an entry per instance.

    An entry is a makespan, an `Outcome`, None for a run not yet done, or a list of those by seed.
    """
    by_seed = {
        label: [entry if isinstance(entry, list) else [entry] for entry in entries]
        for label, entries in results.items()
    }
    solvers = [
        SolverRecord(
            label=label,
            name=label,
            fingerprint=label + code,
            seeds=tuple(range(1, len(entries[0]) + 1)),
        )
        for label, entries in by_seed.items()
    ]
    with open_writer(folder) as store:
        store.begin(
            name=name,
            config=f"name: {name}\n",
            view=View(**view),
            instances=instances,
            solvers=solvers,
            published=published,
        )
        keys = instance_keys(instances)
        for label, entries in by_seed.items():
            for instance, key, seeds in zip(instances, keys, entries, strict=True):
                for seed, run in enumerate(seeds, 1):
                    if run is not None:
                        outcome = run if isinstance(run, Outcome) else ok(instance, run)
                        store.add_runs([RunRecord(label + code, key, seed, outcome)])
    return folder


def results_of(folder, results, bounds=None, **options):
    """Results on the shops i1, i2, ..., whose lower bounds are 100 unless given."""
    bounds = bounds or [100] * len(next(iter(results.values())))
    instances = [shop(f"i{number}", bound) for number, bound in enumerate(bounds, 1)]
    return hb.Results(write_store(folder, instances, results, **options))


def published_study(folder, data):
    """The 77 rows of Qu (2012), as two published columns."""
    with (data / "tables" / "qu2012.csv").open() as file:
        rows = list(csv.DictReader(file))
    instances = [
        shop(
            row["instance"],
            1,
            bounds=hb.Bounds(published=int(row["lb"])),
            tags={"type": row["type"]},
        )
        for row in rows
    ]
    published = [
        PublishedRecord(
            solver=solver.upper(),
            instance=row["instance"],
            makespan=float(row[solver]),
            time_s=float(row[f"{solver}_seconds"]),
            source="Qu (2012)",
        )
        for solver in ("neh", "bfh")
        for row in rows
    ]
    return write_store(folder, instances, {}, published, reference="published", group_by=("type",))


def varied_study(folder, labels=("rule", "search", "shaky"), names=None, jobs=8, **view):
    """Real schedules: a rule, a search with seeds and progress curves, and a solver that fails."""
    rng = np.random.default_rng(1)
    instances = [
        hb.Instance(
            name=name,
            times=rng.integers(1, 20, (jobs, 3)),
            machines=[2, 1 + number % 2, 3],
            tags={"kind": name if names else "ab"[number % 2]},
            job_names=[*names, *map(str, range(len(names), jobs))] if names else None,
            stage_names=names[-3:] if names else None,
        )
        for number, name in enumerate(names or [f"shop{number}" for number in range(40)])
    ]

    def search(instance):
        tries = [decoded(instance, rng.permutation(jobs)) for _ in range(4)]
        best = min(tries, key=lambda outcome: outcome.makespan)
        best.curve = [(0.01 * 2**step, outcome.makespan) for step, outcome in enumerate(tries)]
        return best

    rule, searcher, *others = labels
    results = {
        rule: [decoded(instance, range(jobs), time_s=0.001) for instance in instances],
        searcher: [[search(instance), search(instance)] for instance in instances],
    }
    for label in others:
        runs = [decoded(instance, rng.permutation(jobs), time_s=0.01) for instance in instances]
        results[label] = [failed(message=" ".join(names or ["no luck"])), *runs[1:]]
    return write_store(folder, instances, results, group_by=("kind",), **view)


def prose(results):
    """The printed report on one line."""
    return " ".join(str(results).split())
