"""What the store holds. Times in the shop are in the integer unit of their instance."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from hfsbench.shop.schedule import Schedule


class Status(StrEnum):
    OK = "ok"
    INVALID = "invalid"
    ERROR = "error"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    CRASHED = "crashed"


@dataclass(frozen=True, kw_only=True)
class View:
    """How an experiment's config wants its results shown."""

    metrics: tuple[str, ...] = ("optimal_ratio", "deviation", "time")
    reference: str = "lower_bound"
    group_by: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    per_instance: bool | None = None  # None: only if the experiment is short.


@dataclass(frozen=True, kw_only=True)
class SolverRecord:
    """One column of the comparison. Runs are reused under the same `fingerprint`."""

    label: str
    name: str
    fingerprint: str
    code: str = ""
    params: dict[str, Any] = field(default_factory=dict)
    budget: dict[str, float] = field(default_factory=dict)
    threads: int = 1
    seeds: tuple[int, ...] = (1,)


@dataclass(frozen=True, kw_only=True)
class PublishedRecord:
    """Somebody else's result, unverified. Its makespan is in the user's unit."""

    solver: str
    instance: str
    makespan: float
    time_s: float | None = None
    source: str = ""


@dataclass(kw_only=True, slots=True)
class Outcome:
    """What became of one run. Only a run that is ok has a makespan and a schedule."""

    status: Status
    message: str = ""
    makespan: int | None = None
    schedule: Schedule | None = None
    claimed_bound: int | None = None
    time_s: float = 0.0
    wall_s: float = 0.0
    budget_s: float | None = None
    curve: list[tuple[float, int]] = field(default_factory=list)
    log: str = ""
    used_rng: bool = False  # For a warning; not stored.
    environment: str = "{}"  # JSON: "cpu", "system" and "versions", of the process that ran it.


class RunRecord(NamedTuple):
    """A finished run, with the hard limits that it ran under."""

    fingerprint: str
    instance_key: str
    seed: int
    outcome: Outcome
    timeout_s: float | None = None
    memory_limit: int | None = None
