"""The hard limits of one request to a worker."""

import time

from hfsbench.store.records import Outcome, Status

COMPILATION_LIMIT_S = 600  # How long a hard stop waits for Numba.


class Watch:
    """The limits of the request under way. Its clock stands still while Numba compiles."""

    def __init__(self, timeout_s: float | None, memory_limit: int | None) -> None:
        self.timeout_s = timeout_s
        self.memory_limit = memory_limit
        self.breach: Outcome | None = None
        self._started = time.monotonic()
        self._paused: float | None = None

    def pause(self, compiling: bool) -> None:
        if compiling:
            self._paused = time.monotonic()
        elif self._paused is not None:
            self._started += time.monotonic() - self._paused
            self._paused = None

    def forgive(self, seconds: float) -> None:
        """Leave out time in which we were not watching, as after Ctrl-Z."""
        self._started = min(self._started + seconds, time.monotonic())

    def elapsed(self) -> float:
        now, paused = time.monotonic(), self._paused
        return (now if paused is None else max(paused, now - COMPILATION_LIMIT_S)) - self._started

    def over_time(self) -> Outcome:
        return self.ended(Status.TIMEOUT, f"stopped at the timeout of {self.timeout_s:g} s")

    def over_memory(self) -> Outcome:
        megabytes = (self.memory_limit or 0) / 1e6
        return self.ended(Status.MEMORY, f"passed the memory_limit of {megabytes:,.0f} MB")

    def ended(self, status: Status, message: str) -> Outcome:
        # The process took its CPU clock with it; the wall time is the nearest figure left.
        return Outcome(status=status, message=message, time_s=self.elapsed(), wall_s=self.elapsed())
