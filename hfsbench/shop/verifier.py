"""Check a schedule against the rules of the shop. It shares no code with any decoder."""

import numpy as np

from hfsbench import limits
from hfsbench.shop.arrays import Ints
from hfsbench.shop.instance import Instance
from hfsbench.shop.schedule import InvalidSchedule, Schedule


def verify(instance: Instance, schedule: Schedule) -> int:
    """Return the makespan of a feasible schedule, in the integer unit of `instance.times`.

    Raises
    ------
    InvalidSchedule
        With the first broken rule, counting jobs, stages and machines from 1.
    """
    _check_shape(instance, schedule)
    _check_machines_exist(instance, schedule.machine)
    _check_start_range(instance, schedule.start)
    end = schedule.start + instance.times
    _check_stage_order(instance, schedule.start, end)
    _check_no_overlap(instance, schedule, end)
    return int(end.max())


def _check_shape(instance: Instance, schedule: Schedule) -> None:
    expected = instance.times.shape
    for name, table in (("machine", schedule.machine), ("start", schedule.start)):
        if table.shape != expected:
            hint = " (is it transposed?)" if table.shape == expected[::-1] else ""
            raise InvalidSchedule(
                f"{name} has the shape {table.shape}, not jobs x stages, {expected}{hint}"
            )


def _check_machines_exist(instance: Instance, machine: Ints) -> None:
    missing = (machine < 0) | (machine >= instance.machines)
    if not np.count_nonzero(missing):  # On a small table, several times quicker than `any`.
        return
    job, stage = np.argwhere(missing)[0]
    hint = ""
    if machine.min() == 1 and (machine <= instance.machines).all():
        hint = " (a Schedule counts machines from 0: subtract 1)"
    elif machine.min() >= 0 and (np.diff(machine, axis=1) > 0).all() and stage > 0:
        hint = " (machines are counted within each stage, not across the shop)"
    raise InvalidSchedule(
        f"job {instance.job_names[job]} is on machine {int(machine[job, stage]) + 1} of stage "
        f"{instance.stage_names[stage]}, which has {instance.machines[stage]}{hint}"
    )


def _check_start_range(instance: Instance, start: Ints) -> None:
    # The upper end keeps start + time from wrapping round.
    outside = (start < 0) | (start > limits.TOTAL_TIME)
    if np.count_nonzero(outside):
        job, stage = np.argwhere(outside)[0]
        raise InvalidSchedule(
            f"job {instance.job_names[job]} starts stage {instance.stage_names[stage]} at "
            f"{instance.in_user_unit(start[job, stage])}, "
            + ("before time 0" if start[job, stage] < 0 else "which is out of range")
        )


def _check_stage_order(instance: Instance, start: Ints, end: Ints) -> None:
    early = start[:, 1:] < end[:, :-1]
    if np.count_nonzero(early):
        job, stage = np.argwhere(early)[0]
        raise InvalidSchedule(
            f"job {instance.job_names[job]} starts stage {instance.stage_names[stage + 1]} at "
            f"{instance.in_user_unit(start[job, stage + 1])}, before it leaves stage "
            f"{instance.stage_names[stage]} at {instance.in_user_unit(end[job, stage])}"
        )


def _check_no_overlap(instance: Instance, schedule: Schedule, end: Ints) -> None:
    resource = (schedule.machine + np.arange(instance.n_stages) * instance.machines.max()).ravel()
    starts, ends = schedule.start.ravel(), end.ravel()
    # Sorting by end too lets an operation of no length precede one that starts with it.
    order = np.lexsort((ends, starts, resource))
    before, after = order[:-1], order[1:]
    clashes = (resource[before] == resource[after]) & (starts[after] < ends[before])
    if not np.count_nonzero(clashes):
        return
    first, second = before[clashes][0], after[clashes][0]
    job, stage = divmod(int(first), instance.n_stages)
    one, other = (instance.job_names[j] for j in sorted((job, second // instance.n_stages)))
    since = instance.in_user_unit(starts[second])
    until = instance.in_user_unit(min(ends[first], ends[second]))
    span = f"from {since} to {until}"
    if since == until:
        span = f"at {since} (an operation of no length may not lie inside another)"
    raise InvalidSchedule(
        f"jobs {one} and {other} overlap on stage {instance.stage_names[stage]}, "
        f"machine {schedule.machine[job, stage] + 1}, {span}"
    )
