"""Execute runs in worker processes on this machine."""

import threading
from collections.abc import Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress

from hfsbench.experiment.plan import Deliver, PlannedRun
from hfsbench.experiment.workers.packing import with_tasks
from hfsbench.experiment.workers.worker import Abandoned, Worker


def run_locally(runs: Iterable[PlannedRun], deliver: Deliver, jobs: int) -> None:
    """One thread tends each worker. `deliver` is called by one of them at a time."""
    tasks = with_tasks(runs)
    turn = threading.Lock()

    def tend(worker: Worker) -> None:
        with worker, suppress(Abandoned):
            while True:
                with turn:
                    run, task = next(tasks, (None, None))
                if run is None or task is None:
                    return
                outcome = worker.run(task)
                with turn:
                    deliver(run, outcome)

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
