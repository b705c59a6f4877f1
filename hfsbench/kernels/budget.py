"""A run's budget, in a form that compiled loops can ask."""

import sys
import time
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import overload, overload_method
from numpy.typing import NDArray

from hfsbench.processes import children_cpu

UNLIMITED_ITERATIONS = 2**63 - 1
_LOOK_INTERVAL_S = 0.02  # Asking after living children takes about a millisecond.


class Budget(NamedTuple):
    """How long a solver may search. Its methods work in Python and in compiled code alike.

    Attributes
    ----------
    seconds
        CPU seconds; infinite under an iteration budget.
    iterations
        The solver's own iterations; 2**63 - 1 under a time budget.
    origin
        Internal: the clocks at the start, which the harness moves on past any compilation.
    """

    seconds: float
    iterations: int
    origin: NDArray[np.float64]

    def elapsed(self) -> float:
        """CPU seconds since the run began; those of child processes count only in plain Python.

        It costs a system call: mind that in tight loops.
        """
        return float(_cpu_clock() - self.origin[0] + _spent_by_children(self.origin))

    def used(self, iteration: int) -> float:
        """The share of the budget that is gone, after `iteration` iterations."""
        if self.iterations != UNLIMITED_ITERATIONS:
            return iteration / self.iterations
        return self.elapsed() / self.seconds

    def exhausted(self, iteration: int) -> bool:
        """Whether to stop, after `iteration` iterations."""
        return self.used(iteration) >= 1


def start_budget(seconds: float = np.inf, iterations: int = UNLIMITED_ITERATIONS) -> Budget:
    """A budget of either `seconds` or `iterations` that starts now."""
    return Budget(float(seconds), int(iterations), np.array([_cpu_clock(), children_cpu(), 0, 0]))


def _cpu_clock() -> float:
    return time.process_time()


def _spent_by_children(origin: NDArray[np.float64]) -> float:
    _, at_start, last_look, spent = origin.tolist()
    if (now := time.monotonic()) > last_look + _LOOK_INTERVAL_S:
        origin[2:] = now, (spent := max(0.0, children_cpu() - at_start))
    return float(spent)


def _compiled_cpu_clock() -> Callable[[], float]:
    if sys.platform == "win32":  # There, C's clock() is wall time.

        def through_python() -> float:
            with numba.objmode(now="float64"):
                now = time.process_time()
            return now  # noqa: RET504  (Numba cannot return from inside the block.)

        return through_python
    # Named, not passed as a ctypes pointer, which would keep callers out of the disk cache.
    clock = numba.types.ExternalFunction("clock", numba.types.long_())
    return lambda: clock() / 1e6


def _compile_method(method: Callable[..., Any]) -> None:
    @wraps(method)  # Numba reads the arguments from this function's signature.
    def for_budgets_only(self: Any, *_: Any) -> Callable[..., Any] | None:
        return method if self.instance_class is Budget else None

    overload_method(numba.types.BaseNamedTuple, method.__name__)(for_budgets_only)


overload(_cpu_clock, strict=False)(_compiled_cpu_clock)
overload(_spent_by_children, strict=False)(lambda origin: lambda origin: 0.0)
for _method in (Budget.elapsed, Budget.used, Budget.exhausted):
    _compile_method(_method)
