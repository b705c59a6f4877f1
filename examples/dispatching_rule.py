"""A dispatching rule in a few lines."""

import hfsbench as hb


def most_work_remaining(instance: hb.Instance, context: hb.Context[None]) -> hb.Schedule:
    """Whenever a machine is free, it takes the waiting job with the most work still to do."""
    return hb.dispatch(instance, instance.times + hb.tails(instance))


@hb.hookimpl
def hfsbench_solvers() -> list[hb.Solver]:
    return [hb.Solver("mwr", most_work_remaining, uses_budget=False)]
