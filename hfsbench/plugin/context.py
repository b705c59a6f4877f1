"""What a solver is given besides the instance."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hfsbench.blocks.decoding import as_schedule
from hfsbench.kernels.budget import Budget
from hfsbench.shop.instance import Instance
from hfsbench.shop.schedule import Schedule
from hfsbench.shop.verifier import verify

Params = TypeVar("Params")


class Context(Generic[Params]):
    """A run's parameters, random stream and budget. The harness makes it; solvers only use it.

    Attributes
    ----------
    params
        The checked parameters: an object of the solver's `params` model.
    budget
        How long the solver may search.
    seed
        The run's seed, as the config gave it.
    threads
        How many threads the solver may use.
    """

    params: Params
    budget: Budget
    seed: int
    threads: int

    def __init__(
        self,
        *,
        instance: Instance,
        params: Params,
        budget: Budget,
        seed: int = 1,
        threads: int = 1,
        run_other: Callable[[str, "Context[Any]", float], Schedule] | None = None,
    ) -> None:
        self.params = params
        self.budget = budget
        self.seed = seed
        self.threads = threads
        self._instance = instance
        self._run_other = run_other
        self._curve: list[tuple[float, int]] = []
        self._claimed_bound: int | None = None

    @cached_property
    def rng(self) -> np.random.Generator:
        """A random stream that depends on the seed and the instance's content alone."""
        return np.random.default_rng([self.seed, int(self._instance.digest, 16)])

    def report(self, best: int | ArrayLike | Schedule, *, seconds: float | None = None) -> None:
        """Add an improvement to the progress curve.

        Parameters
        ----------
        best
            Its makespan, or the sequence or schedule itself.
        seconds
            `budget.elapsed()` when it was found, if that was not just now.
        """
        when = self.budget.elapsed() if seconds is None else float(seconds)
        if not isinstance(best, int | float | np.number):
            best = verify(self._instance, as_schedule(self._instance, best))
        makespan = int(best)
        if not self._curve or makespan < self._curve[-1][1]:
            self._curve.append((when, makespan))

    def report_bound(self, bound: float) -> None:
        """Claim that no schedule has a makespan below `bound`."""
        self._claimed_bound = max(int(bound), self._claimed_bound or 0)

    def solve(self, solver: str, *, share: float = 0.1) -> Schedule:
        """Run the solver that a `SolverName` parameter names, and return its verified schedule.

        It gets its default parameters and `share` of this run's budget; its time counts as ours.
        """
        if self._run_other is None:
            raise RuntimeError("this context cannot run other solvers")
        return self._run_other(solver, self, share)
