"""The built-in metrics."""

from hfsbench.plugin.hooks import hookimpl
from hfsbench.plugin.metric import Metric, Run


def optimal_ratio(run: Run) -> float:
    return 100.0 if run.makespan <= run.reference else 0.0


def deviation(run: Run) -> float:
    excess = 100 * (run.makespan - run.reference)
    if excess % 1:
        excess = round(excess, 4)  # In floating point, 12.2 - 12.1 is not 0.1.
    return excess / run.reference


def flow_time(run: Run) -> float:
    completions = run.schedule.start[:, -1] + run.instance.times[:, -1]
    return float(completions.mean()) / run.instance.time_scale


def utilisation(run: Run) -> float:
    work = run.instance.in_user_unit(int(run.instance.times.sum()))
    return 100 * work / (int(run.instance.machines.sum()) * run.makespan)


OPTIMAL_RATIO = Metric(
    "optimal_ratio",
    optimal_ratio,
    better="higher",
    heading="Optimal ratio (%)",
    decimals=2,
    on_failure=0.0,
    description="The share of runs whose makespan is at or below the reference",
)
DEVIATION = Metric(
    "deviation",
    deviation,
    heading="Deviation (%)",
    decimals=3,
    description="How far the makespan lies above the reference, in per cent",
)
TIME = Metric(
    "time",
    lambda run: run.time_s,
    heading="Time (s)",
    description="The solver's CPU time, without compilation and imports",
)
MAKESPAN = Metric(
    "makespan",
    lambda run: run.makespan,
    heading="Makespan",
    decimals=1,
    description="When the last job leaves the last stage",
)
FLOW_TIME = Metric(
    "flow_time",
    flow_time,
    heading="Flow time",
    decimals=2,
    description="The mean time that a job spends in the shop",
)
UTILISATION = Metric(
    "utilisation",
    utilisation,
    better="higher",
    heading="Utilisation (%)",
    decimals=2,
    description="The share of all machines' time, up to the makespan, that is spent working",
)

BUILT_IN = {
    metric.name: metric
    for metric in (OPTIMAL_RATIO, DEVIATION, TIME, MAKESPAN, FLOW_TIME, UTILISATION)
}


@hookimpl
def hfsbench_metrics() -> list[Metric]:
    return list(BUILT_IN.values())
