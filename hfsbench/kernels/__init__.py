"""Compiled building blocks: arrays in, arrays out.

Each function can be called from plain Python and from a plugin's own compiled code.
"""

from hfsbench.kernels.compiling import compiled
from hfsbench.kernels.decoding import decode
from hfsbench.kernels.dispatching import dispatch
from hfsbench.kernels.evaluating import LANES, best_insertion, insert_jobs, makespan, makespans
from hfsbench.kernels.mirroring import mirror, mirror_schedule
from hfsbench.kernels.stage import improve_stage, releases_and_tails, retime, score_stage

__all__ = [
    "LANES",
    "best_insertion",
    "compiled",
    "decode",
    "dispatch",
    "improve_stage",
    "insert_jobs",
    "makespan",
    "makespans",
    "mirror",
    "mirror_schedule",
    "releases_and_tails",
    "retime",
    "score_stage",
]
