"""The experiment on misbehaving solvers, shared by the tests of each way to run it."""

from dataclasses import replace
from pathlib import Path

import psutil

from tests.shops import worked_example

PLUGIN = Path(__file__).with_name("misbehaving.py")
EXPECTED = {
    "raises": ("error", "ZeroDivisionError: half-finished"),
    "nonsense": ("invalid", "expected a job sequence"),
    "infeasible": ("invalid", "overlap on stage 1"),
    "exits": ("crashed", "exit(3)"),
    "vanishes": ("crashed", "exited with code 4"),
    "segfaults": ("crashed", "SIGSEGV"),
    "spins": ("timeout", "timeout of 3 s"),
    "hoards": ("memory", "memory_limit of 150 MB"),
    "spikes": ("memory", "memory_limit of 150 MB"),
    "tampers": ("invalid", "before it leaves"),
}


def faulty_config(folder, solvers):
    shop = replace(worked_example(), tags={"folder": str(folder)})
    return {
        "plugins": [PLUGIN],
        "instances": [replace(shop, name="bad"), replace(shop, name="good")],
        "solvers": solvers,
        "timeout": 3,
        "memory_limit": "150 MB",
    }


def spinners(folder):
    """The processes that `spins` has announced: its own and its child's."""
    return [int(pid) for path in folder.glob("*.pids") for pid in path.stem.split("-")]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
