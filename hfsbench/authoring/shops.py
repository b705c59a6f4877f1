"""The shops that solvers are checked on, and the search for a smallest one that fails."""

import time
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hfsbench.shop.instance import Instance

Fault = TypeVar("Fault")
SHRINKING_S = 15


def edge_cases() -> list[Instance]:
    """Shops that break careless solvers, roughly from small to large."""
    return [
        _shop([[5]], [1]),
        _shop([[4, 2, 7]], [2, 1, 3]),
        _shop([[3], [8]], [1]),
        _shop([[3, 6], [5, 2]], [1, 1]),
        _drawn(jobs=5, machines=[2]),
        _drawn(jobs=2, machines=[5, 3, 4]),
        _drawn(jobs=3, machines=[1, 2, 1, 2, 1, 2, 1]),
        _shop(np.full((5, 3), 4), [2, 1, 2]),
        _shop([[0, 3, 2], [4, 0, 0], [0, 0, 0], [2, 5, 0], [1, 0, 6]], [1, 2, 1]),
        _shop([[2, 0, 4], [3, 0, 1], [1, 0, 2]], [2, 1, 1]),
        _drawn(jobs=6, machines=[1, 1, 1]),
        _drawn(jobs=7, machines=[3, 1, 2], longest=3),
        _drawn(jobs=5, machines=[2, 1, 2], longest=2**33),
        _drawn(jobs=7, machines=[2, 3, 2]),
    ]


def open_cases() -> list[Instance]:
    """Shops that a short search does not settle, so that chance shows in its result."""
    return [_drawn(jobs=12, machines=[2, 2, 2]), _drawn(jobs=20, machines=[3, 2, 3, 3])]


def large_case() -> Instance:
    """A shop on which a search takes all the time that it is given."""
    return _drawn(jobs=30, machines=[3, 3, 3, 3, 3])


def shrunk(
    shop: Instance, fault: Fault, fault_on: Callable[[Instance], Fault | None]
) -> tuple[Instance, Fault]:
    """Simplify `shop` for as long as it has a fault, or until the time is up."""
    deadline = time.monotonic() + SHRINKING_S
    tried = {shop}
    candidates = _simpler(shop)
    while time.monotonic() < deadline and (candidate := next(candidates, None)):
        if candidate not in tried and (found := fault_on(candidate)):
            shop, fault, candidates = candidate, found, _simpler(candidate)
        tried.add(candidate)
    return shop, fault


def _simpler(shop: Instance) -> Iterator[Instance]:
    """Shops that are one step simpler, the boldest steps first."""
    for times, machines in _steps(shop):
        if np.any(times):
            yield _shop(times, machines)


def _steps(shop: Instance) -> Iterator[tuple[ArrayLike, ArrayLike]]:
    times, machines = shop.times, shop.machines
    for half in np.array_split(times, 2):
        yield half, machines
    for stage in range(shop.n_stages):
        yield np.delete(times, stage, axis=1), np.delete(machines, stage)
    for job in range(shop.n_jobs):
        yield np.delete(times, job, axis=0), machines
    for one_less in machines - np.eye(shop.n_stages, dtype=np.int64):
        yield times, np.maximum(one_less, 1)
    # No step makes a time 0, so that a 0 in the result is part of the cause.
    halved = (times + 1) // 2
    yield np.ones_like(times), machines
    yield halved, machines
    for operation in np.arange(times.size):
        chosen = np.arange(times.size).reshape(times.shape) == operation
        yield np.where(chosen, 1, times), machines
        yield np.where(chosen, halved, times), machines


def _drawn(jobs: int, machines: list[int], longest: int = 99) -> Instance:
    # Raw bits, whose stream NumPy never changes.
    bits = np.random.PCG64([jobs, *machines]).random_raw((jobs, len(machines)))
    return _shop(bits % longest + 1, machines)


def _shop(times: ArrayLike, machines: ArrayLike) -> Instance:
    return Instance(times=times, machines=machines)
