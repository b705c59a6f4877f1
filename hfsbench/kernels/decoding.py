"""From one job sequence to its schedule: the rule itself, for shops of any size and any times."""

import numpy as np
from numpy.typing import ArrayLike

from hfsbench.kernels.arguments import Ints, also_compiled, check_jobs, check_shop, integers
from hfsbench.kernels.compiling import compiled


@also_compiled
def decode(times: ArrayLike, machines: ArrayLike, sequence: ArrayLike) -> tuple[Ints, Ints]:
    """The `machine` and `start` tables, jobs x stages, of a job sequence.

    The rows of jobs that `sequence` leaves out are 0.
    """
    return _decode(integers(times, 2), integers(machines, 1), integers(sequence, 1))


@compiled
def _decode(times: Ints, machines: Ints, sequence: Ints) -> tuple[Ints, Ints]:
    check_shop(times, machines)
    check_jobs(times, sequence)
    machine = np.zeros(times.shape, np.int64)
    start = np.zeros(times.shape, np.int64)
    simulate(times, machines, sequence, machine, start)
    return machine, start


@compiled
def simulate(times: Ints, machines: Ints, sequence: Ints, machine: Ints, start: Ints) -> int:
    """Return the makespan, and fill `machine` and `start` unless they have no rows."""
    count = len(sequence)
    # Heaps of (time, number) rows: jobs by their place in the sequence, and a stage's machines.
    arriving = np.zeros((count, 2), np.int64)
    leaving = np.zeros((count, 2), np.int64)
    free = np.zeros((count, 2), np.int64)
    for place in range(count):
        arriving[place, 1] = place
    makespan = 0
    for stage in range(len(machines)):
        used = min(machines[stage], count)
        for number in range(used):
            free[number, 0], free[number, 1] = 0, number
        for turn in range(count):
            arrival, place = arriving[0, 0], arriving[0, 1]
            waiting = count - turn - 1
            _replace_first(arriving, waiting, arriving[waiting, 0], arriving[waiting, 1])
            job, number, begin = sequence[place], free[0, 1], max(free[0, 0], arrival)
            if len(start):
                machine[job, stage], start[job, stage] = number, begin
            end = begin + times[job, stage]
            _replace_first(free, used, end, number)
            _push(leaving, turn, end, place)
            makespan = max(makespan, end)
        arriving, leaving = leaving, arriving
    return makespan


@compiled
def _precedes(heap: Ints, row: int, time: int, number: int) -> bool:
    return bool((heap[row, 0] < time) | ((heap[row, 0] == time) & (heap[row, 1] < number)))


@compiled
def _push(heap: Ints, size: int, time: int, number: int) -> None:
    row = size
    while row:
        parent = (row - 1) // 2
        if _precedes(heap, parent, time, number):
            break
        heap[row, 0], heap[row, 1] = heap[parent, 0], heap[parent, 1]
        row = parent
    heap[row, 0], heap[row, 1] = time, number


@compiled
def _replace_first(heap: Ints, size: int, time: int, number: int) -> None:
    row = 0
    while 2 * row + 1 < size:
        child = 2 * row + 1
        if child + 1 < size:
            child += _precedes(heap, child + 1, heap[child, 0], heap[child, 1])
        if not _precedes(heap, child, time, number):
            break
        heap[row, 0], heap[row, 1] = heap[child, 0], heap[child, 1]
        row = child
    heap[row, 0], heap[row, 1] = time, number
