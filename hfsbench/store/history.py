"""What a store remembers that bears on the next experiment in its folder."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from hfsbench.store.schema import FILE_NAME, reading


class StoredRun(NamedTuple):
    id: int
    status: str
    timeout_s: float | None
    memory_limit: int | None


@contextmanager
def open_history(folder: Path) -> Iterator["History | None"]:
    """The history of the store in `folder`, if there is one. Nothing is created."""
    if not (folder / FILE_NAME).is_file():
        yield None
        return
    with reading(folder / FILE_NAME) as connection:
        yield History(connection)


class History:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def runs(self, fingerprint: str) -> dict[tuple[str, int], StoredRun]:
        """The standing runs of one fingerprint, by instance key and seed."""
        rows = self._db.execute(
            "SELECT instance_key, seed, id, status, timeout_s, memory_limit FROM runs "
            "WHERE fingerprint = ? AND NOT superseded",
            (fingerprint,),
        )
        return {(key, seed): StoredRun(*rest) for key, seed, *rest in rows}

    def solvers(self) -> dict[str, dict[str, Any]]:
        """For each label of the latest experiment, what its fingerprint was made of."""
        rows = self._db.execute(
            "SELECT solvers.label, code, params, budget, threads "
            "FROM solvers JOIN setups USING (fingerprint)"
        )
        return {
            label: {
                "code": code,
                "params": json.loads(params),
                "budget": json.loads(budget),
                "threads": threads,
            }
            for label, code, params, budget, threads in rows
        }

    def seconds_per_operation(self, solver: str) -> float | None:
        """The pace of a solver's stored runs that had no time budget, whatever their code."""
        (pace,) = self._db.execute(
            "SELECT sum(wall_s) / sum(jobs * stages) FROM runs JOIN setups USING (fingerprint) "
            "JOIN shops ON digest = substr(instance_key, 1, 32) "
            "WHERE name = ? AND budget_s IS NULL AND status = 'ok'",
            (solver,),
        ).fetchone()
        return None if pace is None else float(pace)
