"""The scalar decoder: from one job sequence to its schedule."""

import numpy as np
from numpy.typing import NDArray

from hfsbench.kernels.compiling import compiled

Ints = NDArray[np.int64]


@compiled
def decode(times: Ints, machines: Ints, sequence: Ints) -> tuple[Ints, Ints]:
    """The `machine` and `start` tables, jobs x stages, of a sequence of all the jobs."""
    machine = np.zeros(times.shape, np.int64)
    start = np.zeros(times.shape, np.int64)
    arrival = np.zeros(len(sequence), np.int64)
    for stage in range(times.shape[1]):
        free = np.zeros(min(machines[stage], len(sequence)), np.int64)
        for position in np.argsort(arrival, kind="mergesort"):
            job = sequence[position]
            first_free = free.argmin()
            machine[job, stage] = first_free
            start[job, stage] = max(free[first_free], arrival[position])
            free[first_free] = arrival[position] = start[job, stage] + times[job, stage]
    return machine, start
