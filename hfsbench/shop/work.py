"""How a shop's work is spread over its stages."""

import numpy as np
from numpy.typing import NDArray

from hfsbench.shop.arrays import Ints
from hfsbench.shop.instance import Instance


def heads(instance: Instance) -> Ints:
    """Each job's total time before each stage, jobs x stages."""
    before: Ints = instance.times.cumsum(axis=1) - instance.times
    return before


def tails(instance: Instance) -> Ints:
    """Each job's total time after each stage, jobs x stages."""
    after: Ints = instance.times.sum(axis=1, keepdims=True) - instance.times.cumsum(axis=1)
    return after


def stage_loads(instance: Instance) -> NDArray[np.float64]:
    """Each stage's work per machine."""
    loads: NDArray[np.float64] = instance.times.sum(axis=0) / instance.machines
    return loads
