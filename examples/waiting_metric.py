"""A metric: how long jobs wait between stages."""

import hfsbench as hb


def waiting(run: hb.Run) -> float:
    start = run.schedule.start
    end = start + run.instance.times
    waits = (start[:, 1:] - end[:, :-1]).sum(axis=1)
    return float(waits.mean()) / run.instance.time_scale


@hb.hookimpl
def hfsbench_metrics() -> list[hb.Metric]:
    description = "The mean time that a job waits between stages"
    return [hb.Metric("waiting", waiting, heading="Waiting", decimals=1, description=description)]
