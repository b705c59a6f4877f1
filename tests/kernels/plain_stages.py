"""Dispatch and stage improvement as their rules are worded, with no thought for speed.

A stage is a list of queues, one per machine, each a list of jobs.
"""

from itertools import combinations

import numpy as np


def ends(times, release, queues):
    end = list(release)
    for queue in queues:
        free = 0
        for job in queue:
            free = end[job] = max(free, release[job]) + int(times[job])
    return end


def dispatch_stage(times, machines, release, urgency):
    """The queues of one stage; of the waiting jobs, that of the largest `urgency(job)` goes."""
    free, queues = [0] * machines, [[] for _ in range(machines)]
    remaining = set(range(len(times)))
    while remaining:
        machine = free.index(min(free))
        moment = max(free[machine], min(release[job] for job in remaining))
        job = max((job for job in remaining if release[job] <= moment), key=urgency)
        remaining.remove(job)
        queues[machine].append(job)
        free[machine] = max(free[machine], release[job]) + int(times[job])
    return queues


def tables(times, stages, release=None):
    """The `machine` and `start` tables of the earliest schedule with these queues."""
    machine, start = np.zeros_like(times), np.zeros_like(times)
    end = [0] * len(times) if release is None else release
    for stage, queues in enumerate(stages):
        end = ends(times[:, stage], end, queues)
        start[:, stage] = end - times[:, stage]
        for number, queue in enumerate(queues):
            machine[queue, stage] = number
    return machine, start


def makespan(times, stages):
    return int((tables(times, stages)[1] + times).max())


def _slots(queues):
    return [(machine, place) for machine, queue in enumerate(queues) for place in range(len(queue))]


def swaps(queues):
    for (one, here), (other, there) in combinations(_slots(queues), 2):
        changed = [list(queue) for queue in queues]
        changed[one][here], changed[other][there] = queues[other][there], queues[one][here]
        yield changed


def moves(queues):
    for source, place in _slots(queues):
        for target in range(len(queues)):
            for position in range(len(queues[target]) + (target != source)):
                changed = [list(queue) for queue in queues]
                changed[target].insert(position, changed[source].pop(place))
                yield changed


def improved(queues, score):
    """Swap, then move, taking the first change that lowers `score(queues)` each time."""
    for changes in (swaps, moves):
        while True:
            current = score(queues)
            better = next(
                (changed for changed in changes(queues) if score(changed) < current), None
            )
            if better is None:
                break
            queues = better
    return queues
