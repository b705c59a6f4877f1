"""Makespans of sequences and of insertions."""

import numpy as np
from numpy.typing import ArrayLike

from hfsbench.kernels.arguments import Ints, also_compiled, check_jobs, check_shop, integers
from hfsbench.kernels.compiling import compiled
from hfsbench.kernels.scalar import scalar_makespan

LANES = 16


@also_compiled
def makespan(times: ArrayLike, machines: ArrayLike, sequence: ArrayLike) -> int:
    """The makespan of one sequence, which may leave jobs out."""
    return _makespan(integers(times, 2), integers(machines, 1), integers(sequence, 1))


@also_compiled
def makespans(times: ArrayLike, machines: ArrayLike, sequences: ArrayLike) -> Ints:
    """The makespan of each row of `sequences`. Multiples of `LANES` rows waste no work."""
    return _makespans(integers(times, 2), integers(machines, 1), integers(sequences, 2))


@also_compiled
def best_insertion(
    times: ArrayLike, machines: ArrayLike, sequence: ArrayLike, job: int
) -> tuple[int, int]:
    """The earliest position in `sequence` where `job` gives the least makespan, and that makespan."""
    return _best_insertion(integers(times, 2), integers(machines, 1), integers(sequence, 1), job)


@also_compiled
def insert_jobs(
    times: ArrayLike, machines: ArrayLike, sequence: ArrayLike, jobs: ArrayLike
) -> tuple[Ints, int]:
    """Insert each of `jobs` in turn at its best position; return the new sequence and makespan."""
    return _insert_jobs(
        integers(times, 2), integers(machines, 1), integers(sequence, 1), integers(jobs, 1)
    )


@compiled
def _makespan(times: Ints, machines: Ints, sequence: Ints) -> int:
    check_shop(times, machines)
    check_jobs(times, sequence)
    return scalar_makespan(times, machines, sequence)


@compiled
def _makespans(times: Ints, machines: Ints, sequences: Ints) -> Ints:
    result = np.empty(len(sequences), np.int64)
    for row in range(len(sequences)):
        result[row] = _makespan(times, machines, sequences[row])
    return result


@compiled
def _best_insertion(times: Ints, machines: Ints, sequence: Ints, job: int) -> tuple[int, int]:
    trial = np.empty(len(sequence) + 1, np.int64)
    trial[0] = job
    for place in range(len(sequence)):
        trial[place + 1] = sequence[place]
    best, least = 0, _makespan(times, machines, integers(trial, 1))
    for place in range(len(sequence)):
        trial[place], trial[place + 1] = sequence[place], job
        span = scalar_makespan(times, machines, integers(trial, 1))
        if span < least:
            best, least = place + 1, span
    return best, least


@compiled
def _insert_jobs(times: Ints, machines: Ints, sequence: Ints, jobs: Ints) -> tuple[Ints, int]:
    count = len(sequence)
    result = np.empty(count + len(jobs), np.int64)
    for place in range(count):
        result[place] = sequence[place]
    span = _makespan(times, machines, sequence)
    for job in jobs:
        position, span = _best_insertion(times, machines, integers(result[:count], 1), job)
        for place in range(count, position, -1):
            result[place] = result[place - 1]
        result[position] = job
        count += 1
    return result, span
