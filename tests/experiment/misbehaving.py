"""A plugin whose solvers each do one bad thing on the shop called "bad", and behave elsewhere."""

import ctypes
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import numba
import numpy as np

import hfsbench as hb


def raises(instance):
    raise ZeroDivisionError("half-finished")


def nonsense(instance):
    return "best effort"


def infeasible(instance):
    return hb.Schedule(machine=instance.times * 0, start=hb.heads(instance))


def exits(instance):
    sys.exit(3)


def vanishes(instance):
    os._exit(4)


def segfaults(instance):
    print("last words")
    ctypes.string_at(0)


@numba.njit
def _spin(value):
    while value > 0:
        value = value % 7 + 1
    return value


def spins(instance):
    sleeper = [sys.executable, "-c", "import time; time.sleep(600)"]
    child = subprocess.Popen(sleeper, start_new_session=True)
    Path(instance.tags["folder"], f"{os.getpid()}-{child.pid}.pids").touch()
    _spin(1)


def hoards(instance):
    hoard = [np.ones(10**7) for _ in range(6)]
    time.sleep(600)
    return hoard


def spikes(instance):
    np.ones(3 * 10**7)
    return range(instance.n_jobs)


def tampers(instance):
    ctypes.memset(instance.times.ctypes.data, 0, instance.times.nbytes)
    return range(instance.n_jobs)


def chatters(instance):
    print("from Python")
    os.write(1, b"from C \xff\n")
    print("x" * 10**6, "the end", file=sys.stderr)
    return range(instance.n_jobs)


def lingers(instance):
    threading.Thread(target=lambda: all(iter(lambda: True, False))).start()
    return range(instance.n_jobs)


def _only_on_the_bad_shop(fault):
    def solve(instance, context):
        if instance.name == "bad":
            return fault(instance)
        time.sleep(0.2 * (fault is lingers))
        return range(instance.n_jobs)

    return solve


FAULTS = [raises, nonsense, infeasible, exits, vanishes, segfaults, spins, hoards, spikes]


@hb.hookimpl
def hfsbench_solvers():
    return [
        hb.Solver(fault.__name__, _only_on_the_bad_shop(fault))
        for fault in [*FAULTS, tampers, chatters, lingers]
    ]
