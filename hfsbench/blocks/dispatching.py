"""From a dispatching rule to its schedule."""

import numpy as np
from numpy.typing import ArrayLike

from hfsbench import kernels
from hfsbench.shop.arrays import Ints
from hfsbench.shop.instance import Instance
from hfsbench.shop.schedule import Schedule


def dispatch(instance: Instance, priority: ArrayLike) -> Schedule:
    """The non-delay schedule in which the waiting job of highest priority goes first.

    At each stage the machine that is free first (ties: lowest number) chooses among the jobs that
    wait for it or, if none does, among the next to arrive. Equal priorities go to the lower job.

    Parameters
    ----------
    priority
        Numbers, jobs x stages, or one per job for all stages. Floats and infinities are fine.

    Raises
    ------
    ValueError
        If `priority` has another shape, or holds NaN or anything but numbers.

    Examples
    --------
    Shortest operation first is ``dispatch(instance, -instance.times)``, and most work still to
    come is ``dispatch(instance, tails(instance))``.
    """
    ranks = _ranks(instance, priority)
    machine, start = kernels.dispatch(instance.times, instance.machines, ranks)
    return Schedule(machine=machine, start=start)


def _ranks(instance: Instance, priority: ArrayLike) -> Ints:
    """Whole numbers, jobs x stages, that compare as the priorities do."""
    values, shape = np.asarray(priority), instance.times.shape
    if values.dtype.kind not in "biuf":
        raise ValueError(f"priority must hold numbers, not values of type {values.dtype}")
    if values.shape not in (shape, shape[:1], (shape[0], 1)):
        hint = " (is it transposed?)" if values.shape == shape[::-1] else ""
        raise ValueError(
            f"priority has the shape {values.shape}, not jobs x stages, {shape}, "
            f"or one value per job{hint}"
        )
    values = values.reshape(instance.n_jobs, -1)
    if np.isnan(values).any():
        job = np.argwhere(np.isnan(values))[0, 0]
        raise ValueError(f"the priority of job {instance.job_names[job]} is NaN (0 divided by 0?)")
    ranks = values if values.dtype.kind == "i" else np.unique(values, return_inverse=True)[1]
    return np.broadcast_to(ranks.reshape(values.shape), shape)
