"""Lower bounds on the makespan."""

import numpy as np

from hfsbench.shop.instance import Instance
from hfsbench.shop.work import heads, tails


def lower_bound(instance: Instance) -> int:
    """The best lower bound known: the computed one, or the instance's own if that is higher."""
    return max(santos_bound(instance), instance.bounds.lower or 0)


def santos_bound(instance: Instance) -> int:
    """The bound of Santos, Hunsucker and Deal (1995).

    Each machine in use waits for its first job's head and is followed by its last job's tail.
    """
    used = np.minimum(instance.machines, instance.n_jobs)
    idle = (np.sort(heads(instance), axis=0) + np.sort(tails(instance), axis=0)).cumsum(axis=0)
    occupied = idle[used - 1, np.arange(instance.n_stages)] + instance.times.sum(axis=0)
    return int(max((-(-occupied // used)).max(), instance.times.sum(axis=1).max()))
