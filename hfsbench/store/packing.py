"""Integer tables as blobs: one byte for the width, then little-endian unsigned integers."""

import numpy as np

from hfsbench.shop.arrays import Ints
from hfsbench.shop.schedule import Schedule


def pack(values: Ints) -> bytes:
    width = np.min_scalar_type(int(values.max())).itemsize
    return bytes([width]) + values.astype(f"<u{width}").tobytes()


def unpack(blob: bytes, shape: tuple[int, ...]) -> Ints:
    return np.frombuffer(blob, f"<u{blob[0]}", offset=1).astype(np.int64).reshape(shape)


def pack_schedule(schedule: Schedule) -> bytes:
    return pack(np.concatenate((schedule.machine, schedule.start)))


def unpack_schedule(blob: bytes, jobs: int, stages: int) -> Schedule:
    machine, start = unpack(blob, (2, jobs, stages))
    return Schedule(machine=machine, start=start)
