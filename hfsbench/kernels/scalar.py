"""The makespan of one job sequence, without sorting.

A *key* is `time << bits | tag`, where tags rise along the sequence, so keys compare as the rule
compares jobs. A stage holds one key per machine, in rising order. An arriving job takes the place
of the smallest, and the keys so displaced come out in the order in which the next stage needs them.
"""

import numpy as np

from hfsbench.kernels.arguments import Ints
from hfsbench.kernels.compiling import compiled
from hfsbench.kernels.decoding import simulate

# Past this, a heap of machines is quicker than a sorted list.
MOST_MACHINES = 48


@compiled
def scalar_makespan(times: Ints, machines: Ints, sequence: Ints) -> int:
    count = len(sequence)
    if count == 0:
        return 0
    bits = 0
    while count >> bits:
        bits += 1
    tag = (1 << bits) - 1
    queue = np.empty(count, np.int64)
    busy = np.empty(MOST_MACHINES, np.int64)
    for place in range(count):
        queue[place] = place
    for stage in range(len(machines)):
        used = min(machines[stage], count)
        if used > MOST_MACHINES:
            return _by_heaps(times, machines, sequence)
        busy[:used] = 0
        seen = 0
        for turn in range(count):
            arrival, first = queue[turn], busy[0]
            time = times[sequence[arrival & tag], stage]
            key = max(arrival, first & ~tag | arrival & tag) + (time << bits)
            seen |= time | key >> bits
            for slot in range(1, used):
                busy[slot - 1], key = min(busy[slot], key), max(busy[slot], key)
            busy[used - 1] = key
            if turn >= used:
                queue[turn - used] = first
        for slot in range(used):
            queue[count - used + slot] = busy[slot]
        if seen < 0 or seen >> (62 - bits) or not _order_ties(queue):
            return _by_heaps(times, machines, sequence)
    return int(queue[count - 1] >> bits)


@compiled
def _order_ties(queue: Ints) -> bool:
    """Times of 0 can upset the order among ties. Mend it, unless that takes long."""
    steps = 16 * len(queue)
    for turn in range(1, len(queue)):
        while turn and queue[turn - 1] > queue[turn]:
            queue[turn - 1], queue[turn] = queue[turn], queue[turn - 1]
            turn, steps = turn - 1, steps - 1
        if steps < 0:
            return False
    return True


@compiled
def _by_heaps(times: Ints, machines: Ints, sequence: Ints) -> int:
    no_table = np.zeros((0, 0), np.int64)
    return simulate(times, machines, sequence, no_table, no_table)
