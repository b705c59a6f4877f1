"""Execute runs in worker processes on this machine."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice

from hfsbench.experiment.plan import Deliver, PlannedRun
from hfsbench.experiment.workers.messages import QUICK_S, Parcel, Task
from hfsbench.experiment.workers.packing import with_tasks
from hfsbench.experiment.workers.worker import Abandoned, Worker

BATCH = 32

Batch = deque[tuple[PlannedRun, Task]]


class _Queue:
    def __init__(self, tasks: Iterator[tuple[PlannedRun, Task]]) -> None:
        self._tasks = tasks
        self._ahead: Batch = deque()

    def take(self, quick: Parcel | None) -> Batch:
        """The next task; and those like it that follow, if its parcel has just been `quick`."""
        self._ahead.extend(islice(self._tasks, max(0, (BATCH if quick else 1) - len(self._ahead))))
        if not self._ahead:
            return deque()
        batch = deque([self._ahead.popleft()])
        _, first = batch[0]
        # Memory is watched from outside, which must know what run is under way.
        while self._ahead and first.parcel is quick and not first.memory_limit:
            _, task = self._ahead[0]
            if len(batch) == BATCH or task.parcel is not quick or task.timeout_s != first.timeout_s:
                break
            batch.append(self._ahead.popleft())
        return batch

    def give_back(self, batch: Batch) -> None:
        self._ahead.extendleft(reversed(batch))


def run_locally(runs: Iterable[PlannedRun], deliver: Deliver, jobs: int) -> None:
    """One thread tends each worker. `deliver` is called by one of them at a time."""
    queue = _Queue(with_tasks(runs))
    turn = threading.Lock()

    def tend(worker: Worker) -> None:
        quick: Parcel | None = None
        with worker, suppress(Abandoned):
            while True:
                with turn:
                    batch = queue.take(quick)
                if not batch:
                    return
                for outcome in worker.run_some([task for _, task in batch]):
                    run, task = batch.popleft()
                    quick = task.parcel if outcome.wall_s < QUICK_S and not outcome.log else None
                    with turn:
                        deliver(run, outcome)
                with turn:
                    queue.give_back(batch)

    workers = [Worker() for _ in range(jobs)]
    with ThreadPoolExecutor(jobs) as threads:
        try:
            tending = {threads.submit(tend, worker) for worker in workers}
            while tending:  # In short waits, since a long one hides Ctrl-C on Windows.
                finished, tending = wait(tending, timeout=0.5, return_when=FIRST_EXCEPTION)
                for thread in finished:
                    thread.result()
        finally:
            for worker in workers:
                worker.abandon()
