"""A scheduling heuristic, as a plugin describes it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel
from pydantic_core import core_schema

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from hfsbench.plugin.context import Context
    from hfsbench.shop.instance import Instance
    from hfsbench.shop.schedule import Schedule


@dataclass(frozen=True)
class Solver:
    """A named way to schedule a shop.

    Parameters
    ----------
    name
        What configs and the command line call it.
    solve
        `solve(instance, context)` returns a job sequence, counted from 0, or a `Schedule`.
    params
        A pydantic model of its parameters. Validators find the folder that relative paths start
        from in `info.context["folder"]`.
    stochastic
        Whether its result depends on `context.rng`; if not, it runs once whatever the seeds.
        A function of the parameters, where they decide.
    budget
        Its budget where the experiment gives none, such as `{"ms_per_operation": 10}`.
    uses_budget
        False if it never looks at `context.budget`, so that a new budget does not rerun it.
    files
        A function of the parameters that names the files, besides Python code, that its results
        depend on. When one of them changes, the solver runs again.
    description
        One line for `hfsbench list`; by default the first line of `solve`'s docstring.
    """

    name: str
    solve: Callable[[Instance, Context[Any]], ArrayLike | Schedule]
    _: KW_ONLY
    params: type[BaseModel] | None = None
    stochastic: bool | Callable[[Any], bool] = False
    budget: Mapping[str, float] | None = None
    uses_budget: bool = True
    files: Callable[[Any], Iterable[Path]] | None = None
    description: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name or not callable(self.solve):
            raise TypeError("a Solver takes a name and then a function: Solver('lpt', solve)")
        is_model = isinstance(self.params, type) and issubclass(self.params, BaseModel)
        if self.params is not None and not is_model:
            raise TypeError(f'the params of solver "{self.name}" must be a pydantic model class')


class SolverName(str):
    """The type of a parameter that names another solver, to be run by `Context.solve`.

    The name is checked before anything runs, and that solver's code joins this one's fingerprint.
    """

    __slots__ = ()

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(cls, core_schema.str_schema())
