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

UNLIMITED_ITERATIONS = 2**63 - 1


class Budget(NamedTuple):
    """How long a solver may search. Its methods work in Python and in compiled code alike.

    Attributes
    ----------
    seconds
        CPU seconds; infinite under an iteration budget.
    iterations
        The solver's own iterations; 2**63 - 1 under a time budget.
    origin
        Internal: the CPU clock at the start, which the harness moves on past any compilation.
    """

    seconds: float
    iterations: int
    origin: NDArray[np.float64]

    def elapsed(self) -> float:
        """CPU seconds since the run began. It costs a system call: mind that in tight loops."""
        return float(_cpu_clock() - self.origin[0])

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
    return Budget(float(seconds), int(iterations), np.array([_cpu_clock()]))


def _cpu_clock() -> float:
    return time.process_time()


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
for _method in (Budget.elapsed, Budget.used, Budget.exhausted):
    _compile_method(_method)
