"""What the coordinator and a worker process say to each other, and how it is framed."""

import pickle
from dataclasses import dataclass
from enum import Enum, auto
from typing import IO, Any, NamedTuple

from hfsbench.experiment.code.bundle import Bundle
from hfsbench.store.records import Outcome

# Runs this quick are sent several at a time, since waking a process costs more than they do.
QUICK_S = 0.005


@dataclass(frozen=True, kw_only=True)
class Parcel:
    """A setup, packed for a worker. Parcels of one `family` may share a process."""

    fingerprint: str
    family: str
    threads: int
    bundle: Bundle
    libraries: tuple[str, ...]
    pickled_setup: bytes


@dataclass(frozen=True, kw_only=True, slots=True)
class Task:
    """One run, with its hard limits."""

    parcel: Parcel
    pickled_instance: bytes
    seed: int
    timeout_s: float | None
    memory_limit: int | None


class Request(Enum):
    LOAD = auto()
    WARM_UP = auto()
    RUN = auto()


class Reply(NamedTuple):
    """The answer to a request; of several runs, all but the last say that `more` follow.

    A worker that a run has `tainted` is not used again.
    """

    outcome: Outcome
    tainted: bool = False
    new_peak_memory: int = 0
    more: bool = False


def send(pipe: IO[bytes], message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(len(data).to_bytes(8) + data)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """The next message, or EOFError if the other side has gone."""
    size = int.from_bytes(pipe.read(8))
    data = pipe.read(size)
    if not data or len(data) < size:
        raise EOFError
    return pickle.loads(data)
