"""The sort-free decoder of `scalar`, on `LANES` sequences at once, with keys of 32 bits.

Nothing in a stage's loop branches on data, so each lane of a vector can follow its own sequence.
The low bits of a key's tag name an *entry* of a table that holds the times, stage by stage.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsbench.kernels import vectors as v
from hfsbench.kernels.arguments import Ints, also_compiled, helper
from hfsbench.kernels.compiling import compiled
from hfsbench.kernels.scalar import TIE_STEPS
from hfsbench.kernels.vectors import HELD_ROWS, LANES

Words = NDArray[np.uint32]

_MOST_MACHINES = 1000  # Past this, the scalar decoder's heaps are quicker.
_SHORTS_PER_ROW = 2 * LANES
_LARGEST_WORD = 2**32 - 1


class Workspace(NamedTuple):
    """The lanes' memory. Arrays of words are rows of `LANES`."""

    table: Words  # `stage_rows` rows of times for each stage
    short_table: Words  # The same in 16 bits, `HELD_ROWS` rows for each stage
    stage_rows: int
    extremes: Ints  # The shortest and the longest time of the jobs in the table
    queue: Words  # Keys, in the order of their arrival
    durations: Words  # Their times at one stage, shifted like the keys'
    busy: Words  # The keys of that stage's machines


class Tags(NamedTuple):
    """How keys are tagged."""

    bits: int
    entry_bits: int
    entries: int
    by_place: bool  # If so, a tag names no entry but a row of `places`, with one for each lane.


@compiled
def new_workspace(stages: int, entries: int, length: int) -> Workspace:
    """Room for a table of `entries` jobs, and for sequences of up to `length`."""
    stage_rows = entries // LANES + 1
    return Workspace(
        aligned_rows(stages * stage_rows),
        aligned_rows(stages * HELD_ROWS),
        stage_rows,
        np.empty(2, np.int64),
        aligned_rows(length),
        aligned_rows(length),
        aligned_rows(max(HELD_ROWS, min(length, _MOST_MACHINES))),
    )


@also_compiled
def aligned_rows(rows: int) -> Words:
    """Words that start on a cache line: a vector that straddles two costs double."""
    words = np.empty((rows + 1) * LANES, np.uint32)
    skip = -np.int64(words.ctypes.data) % (4 * LANES) // 4
    return words[skip : skip + rows * LANES]


@compiled
def fill_table(space: Workspace, times: Ints, jobs: Ints) -> None:
    """Make entry `i` of the table stand for `jobs[i]`."""
    shortest, longest = 1, 0
    for stage in range(times.shape[1]):
        table = space.table[stage * space.stage_rows * LANES :]
        for entry in range(len(jobs)):
            table[entry] = time = times[np.uint64(jobs[entry]), stage]
            shortest, longest = min(shortest, time), max(longest, time)
        shorts = space.short_table[stage * HELD_ROWS * LANES :]
        for pair in range(min((len(jobs) + 1) // 2, HELD_ROWS * LANES)):
            shorts[pair] = table[2 * pair] | table[2 * pair + 1] << 16
    space.extremes[0], space.extremes[1] = shortest, longest


@compiled(_nrt=False)
def run_stages(space: Workspace, machines: Ints, count: int, tags: Tags, places: Words) -> bool:
    """Take the first `count` rows of the queue, which hold bare tags, through the shop.

    False if the lanes cannot, above all when a key outgrows 32 bits: use the scalar decoder then.
    """
    shortest, longest = space.extremes[0], space.extremes[1]
    latest_start = (_LARGEST_WORD >> tags.bits) - longest
    if shortest < 0 or latest_start <= 0:
        return False
    for stage in range(len(machines)):
        used = min(machines[stage], count)
        if used > _MOST_MACHINES:
            return False
        _look_up_durations(space, stage, count, tags, places)
        if _run_stage(space, count, (1 << tags.bits) - 1, used) >> tags.bits > latest_start:
            return False
        if shortest == 0 and not _order_ties(space.queue, count):
            return False
    return True


@helper
def _look_up_durations(space: Workspace, stage: int, count: int, tags: Tags, places: Words) -> None:
    queue, durations, mask = space.queue, space.durations, (1 << tags.entry_bits) - 1
    if tags.by_place:
        for turn in range(count):
            place = v.load(queue, turn) & (1 << tags.bits) - 1
            v.store(durations, turn, v.gather(places, 0, place * LANES + v.lane_numbers()))
        queue = durations
    rows = (tags.entries + _SHORTS_PER_ROW - 1) // _SHORTS_PER_ROW
    if v.can_permute() and rows <= HELD_ROWS and space.extremes[1] <= 0xFFFF:
        table = v.hold(space.short_table, stage * HELD_ROWS)
        if rows <= 2:
            _permute_all(table[:2], queue, durations, count, mask, tags.bits)
        elif rows <= 4:
            _permute_all(table[:4], queue, durations, count, mask, tags.bits)
        elif rows <= 8:
            _permute_all(table[:8], queue, durations, count, mask, tags.bits)
        else:
            _permute_all(table, queue, durations, count, mask, tags.bits)
    else:
        for turn in range(count):
            time = v.gather(space.table, stage * space.stage_rows, v.load(queue, turn) & mask)
            v.store(durations, turn, time << tags.bits)


@helper
def _permute_all(
    table: Any, keys: Words, durations: Words, count: int, mask: int, bits: int
) -> None:
    for turn in range(count):
        v.store(durations, turn, v.permute(table, v.load(keys, turn) & mask) << bits)


@helper
def _run_stage(space: Workspace, count: int, tag: int, used: int) -> int:
    """Turn a stage's queue into the next one's, and return the largest key that came up."""
    queue, durations = space.queue, space.durations
    # Few machines fit in registers. Spare registers stand for machines that are never free.
    for slot in range(max(used, 8)):
        v.store(space.busy, slot, 0 if slot < used else _LARGEST_WORD)
    busy = v.hold(space.busy, 0)
    if used <= 3:
        return _run_in_registers(queue, durations, count, tag, used, busy[:3])
    if used <= 5:
        return _run_in_registers(queue, durations, count, tag, used, busy[:5])
    if used <= 8:
        return _run_in_registers(queue, durations, count, tag, used, busy[:8])
    return _run_in_memory(queue, durations, count, tag, used, space.busy)


@helper
def _run_in_registers(
    queue: Words, durations: Words, count: int, tag: int, used: int, busy: Any
) -> int:
    latest = busy[0]
    for turn in range(count):
        key = _leaving_key(v.load(queue, turn), busy[0], v.load(durations, turn), tag)
        v.store(queue, max(turn - used, 0), busy[0])
        busy, latest = v.displace(busy, key), v.maximum(latest, key)
    for slot in range(used):
        v.store(queue, count - used + slot, busy[slot])
    return int(v.largest(latest))


@helper
def _run_in_memory(
    queue: Words, durations: Words, count: int, tag: int, used: int, busy: Words
) -> int:
    for turn in range(count):
        key = _leaving_key(v.load(queue, turn), v.load(busy, 0), v.load(durations, turn), tag)
        v.store(queue, max(turn - used, 0), v.load(busy, 0))
        for slot in range(used - 1):
            other = v.load(busy, slot + 1)
            v.store(busy, slot, v.minimum(other, key))
            key = v.maximum(other, key)
        v.store(busy, used - 1, key)
    for slot in range(used):
        v.store(queue, count - used + slot, v.load(busy, slot))
    return int(v.largest(v.load(busy, used - 1)))


@helper
def _leaving_key(arrival: Any, first_free: Any, duration: Any, tag: int) -> Any:
    return v.maximum(arrival, first_free & ~tag | arrival & tag) + duration


@helper
def _order_ties(queue: Words, count: int) -> bool:
    steps = TIE_STEPS * count
    for turn in range(1, count):
        while turn and v.any_above(v.load(queue, turn - 1), v.load(queue, turn)):
            earlier, later = v.load(queue, turn - 1), v.load(queue, turn)
            v.store(queue, turn - 1, v.minimum(earlier, later))
            v.store(queue, turn, v.maximum(earlier, later))
            turn, steps = turn - 1, steps - 1
        if steps < 0:
            return False
    return True
