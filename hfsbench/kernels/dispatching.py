"""Non-delay dispatch: no machine stands idle while a job waits for it."""

import numpy as np
from numpy.typing import ArrayLike

from hfsbench.kernels.arguments import Ints, also_compiled, check_shop, integers
from hfsbench.kernels.compiling import compiled
from hfsbench.kernels.heaps import push, replace_first

NO_JOB = -1


@also_compiled
def dispatch(
    times: ArrayLike, machines: ArrayLike, priority: ArrayLike, release: ArrayLike | None = None
) -> tuple[Ints, Ints]:
    """The `machine` and `start` tables, jobs x stages, of dispatching by `priority`.

    At each stage the machine that is free first (ties: lowest number) takes the waiting job of
    highest priority (ties: lower job). If none waits, it chooses among the next to arrive.

    Parameters
    ----------
    priority
        Whole numbers, jobs x stages. `hfsbench.dispatch` also takes floats.
    release
        When each job reaches the first stage; by default at time 0.
    """
    table = integers(times, 2)
    arrival = integers(np.zeros(len(table), np.int64) if release is None else release, 1)
    return _dispatch(table, integers(machines, 1), integers(priority, 2), arrival)


@compiled
def _dispatch(times: Ints, machines: Ints, priority: Ints, release: Ints) -> tuple[Ints, Ints]:
    check_shop(times, machines)
    count = len(times)
    if priority.shape != times.shape or len(release) != count:
        raise ValueError("priority must be jobs x stages, and release one time per job")
    machine = np.empty(times.shape, np.int64)
    start = np.empty(times.shape, np.int64)
    # Heaps of (priority inverted, job) and of (time, machine number).
    waiting = np.empty((count, 2), np.int64)
    free = np.empty((count, 2), np.int64)
    running = np.empty(count, np.int64)
    arrival = release.copy()
    for job in range(count):
        push(free, job, arrival[job], job)
    queue = drain(free)
    for stage in range(len(machines)):
        used = min(machines[stage], count)
        for number in range(used):
            free[number, 0], free[number, 1], running[number] = 0, number, NO_JOB
        now = arrived = left = 0
        for turn in range(count):
            number = free[0, 1]
            now = max(now, free[0, 0])
            if arrived == turn:
                now = max(now, arrival[queue[arrived]])
            while arrived < count and arrival[queue[arrived]] <= now:
                push(waiting, arrived - turn, ~priority[queue[arrived], stage], queue[arrived])
                arrived += 1
            job, last = waiting[0, 1], arrived - turn - 1
            replace_first(waiting, last, waiting[last, 0], waiting[last, 1])
            machine[job, stage], start[job, stage] = number, now
            arrival[job] = now + times[job, stage]
            replace_first(free, used, arrival[job], number)
            # Machines free up in completion order, so this is already the next stage's queue.
            if running[number] != NO_JOB:
                queue[left], left = running[number], left + 1
            running[number] = job
        for number in drain(free[:used]):
            if running[number] != NO_JOB:
                queue[left], left = running[number], left + 1
    return machine, start


@compiled
def drain(heap: Ints) -> Ints:
    """Empty a heap of (time, number) rows, and return the numbers in rising order of time."""
    numbers = np.empty(len(heap), np.int64)
    for taken in range(len(heap)):
        numbers[taken], last = heap[0, 1], len(heap) - taken - 1
        replace_first(heap, last, heap[last, 0], heap[last, 1])
    return numbers
