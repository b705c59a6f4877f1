"""This process's descendants, and the CPU time that they have used."""

import os
import sys
from contextlib import suppress

import psutil


def descendants() -> list[psutil.Process]:
    """This process's children, theirs, and so on."""
    if sys.platform == "linux":
        try:  # One system call, where the full search reads every process of the machine.
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return []
    return psutil.Process().children(recursive=True)


def children_cpu() -> float:
    """The CPU seconds of all descendants, living or not."""
    seconds = 0.0
    if sys.platform != "win32":
        import resource

        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    for child in descendants():
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:4])
    return seconds
