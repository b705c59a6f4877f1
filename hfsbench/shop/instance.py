"""A hybrid flow shop."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hfsbench import limits
from hfsbench.errors import InputError
from hfsbench.shop.arrays import Ints, frozen_integers, reduce_frozen
from hfsbench.text import counted

Tag = str | int | float


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """What is known of an instance's optimum, in the integer unit of its `times`.

    Attributes
    ----------
    lower
        A proven lower bound.
    published
        The value that the instance's literature compares with.
    best_known
        The best makespan known.
    """

    lower: int | None = None
    published: int | None = None
    best_known: int | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is None:
                continue
            if not isinstance(value, int | np.integer) or not 0 < value < limits.TOTAL_TIME:
                raise InputError(f'the bound "{field.name}" must be a positive whole number.')
            object.__setattr__(self, field.name, int(value))
        if self.lower and self.best_known and self.lower > self.best_known:
            raise InputError("the lower bound lies above the best known makespan.")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """Jobs that pass through stages of identical parallel machines.

    Two instances are equal when their times, machines and time scale are.

    Parameters
    ----------
    times
        Whole processing times, jobs x stages. Held as a read-only int64 array.
    machines
        The number of machines at each stage. Held likewise.
    name, job_names, stage_names
        For output. Jobs and stages are named "1", "2", ... by default.
    tags
        Values that reports can group by.
    bounds
        What is known of the optimum.
    time_scale
        How many units of `times` make one of the user's: 1, 10, 100 or 1000.
    """

    times: Ints
    machines: Ints
    name: str
    job_names: tuple[str, ...]
    stage_names: tuple[str, ...]
    tags: Mapping[str, Tag]
    bounds: Bounds
    time_scale: int

    def __init__(
        self,
        *,
        times: ArrayLike,
        machines: ArrayLike,
        name: str = "shop",
        job_names: Sequence[str] | None = None,
        stage_names: Sequence[str] | None = None,
        tags: Mapping[str, Tag] | None = None,
        bounds: Bounds | None = None,
        time_scale: int = 1,
    ) -> None:
        try:
            times = frozen_integers(times, "times")
            machines = frozen_integers(machines, "machines")
        except ValueError as error:
            raise InputError(f"{error}.") from None
        _check_times(times)
        _check_machines(machines, times.shape[1])
        if time_scale not in (10**places for places in range(limits.DECIMAL_PLACES + 1)):
            raise InputError(f"time_scale must be 1, 10, 100 or 1000, not {time_scale!r}.")
        if not isinstance(bounds, Bounds | None):
            raise InputError("bounds must be given as Bounds(lower=..., best_known=...).")
        vars(self).update(
            times=times,
            machines=machines,
            name=str(name),
            job_names=_names(job_names, times.shape[0], "job"),
            stage_names=_names(stage_names, times.shape[1], "stage"),
            tags={str(key): _tag(value) for key, value in (tags or {}).items()},
            bounds=bounds or Bounds(),
            time_scale=int(time_scale),
        )

    @property
    def n_jobs(self) -> int:
        return int(self.times.shape[0])

    @property
    def n_stages(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def digest(self) -> str:
        """A hash of the times, machines and time scale: the instance's identity."""
        header = [*self.times.shape, self.time_scale, *self.machines]
        content = hashlib.sha256(np.array(header, "<i8").tobytes())
        content.update(self.times.astype("<i8", copy=False).tobytes())
        return content.hexdigest()[:32]

    def in_user_unit(self, time: int) -> int | float:
        """Convert a time from the integer unit of `times` to the unit that the user gave."""
        return int(time) if self.time_scale == 1 else int(time) / self.time_scale

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        machines = " ".join(map(str, self.machines))
        return f"<Instance {self.name}: {self.n_jobs} x {self.n_stages}, machines {machines}>"

    __reduce__ = reduce_frozen


def check_size(jobs: int, stages: int) -> None:
    """Refuse a shop that is empty or past the limits. Readers call it before they allocate."""
    if jobs < 1 or stages < 1:
        raise InputError("a shop needs at least one job and one stage.")
    for count, limit, noun in (
        (jobs, limits.JOBS, "jobs"),
        (stages, limits.STAGES, "stages"),
        (jobs * stages, limits.OPERATIONS, "operations"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {noun} are past the limit of {limit:,}.")


def _check_times(times: Ints) -> None:
    if times.ndim != 2:
        raise InputError("times must be a table with one row per job and one column per stage.")
    check_size(*times.shape)
    if times.min() < 0:
        job, stage = np.argwhere(times < 0)[0] + 1
        raise InputError(f"job {job} has a negative time at stage {stage}.")
    total = times.sum(dtype=np.float64)
    if total == 0:
        raise InputError("every time is 0, so there is nothing to schedule.")
    if total >= limits.TOTAL_TIME:
        raise InputError(f"the times add up to more than the limit of {limits.TOTAL_TIME:,}.")


def _check_machines(machines: Ints, stages: int) -> None:
    if machines.shape != (stages,):
        raise InputError(
            f"expected {counted(stages, 'machine count')}, one per stage, found {machines.size}."
        )
    if machines.min() < 1:
        raise InputError(f"stage {machines.argmin() + 1} has no machine.")
    if machines.max() > limits.MACHINES_PER_STAGE:
        raise InputError(
            f"stage {machines.argmax() + 1} has more machines than the limit of "
            f"{limits.MACHINES_PER_STAGE:,}."
        )


def _names(given: Sequence[str] | None, count: int, noun: str) -> tuple[str, ...]:
    names = tuple(map(str, range(1, count + 1) if given is None else given))
    if len(names) != count:
        raise InputError(f"expected {counted(count, noun + ' name')}, found {len(names)}.")
    return names


def _tag(value: object) -> Tag:
    plain = value.item() if isinstance(value, np.generic) else value
    return plain if isinstance(plain, Tag) else str(plain)
