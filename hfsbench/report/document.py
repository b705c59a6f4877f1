"""A whole report, before it is given a format."""

from dataclasses import dataclass

from hfsbench.report.analysis import Analysis
from hfsbench.report.contest_tables import pairs_table, ranking_table, seeds_table
from hfsbench.report.metric_tables import group_table, instance_table, overall_table
from hfsbench.report.notes import notes
from hfsbench.report.study import Study
from hfsbench.report.table import Table
from hfsbench.report.verdict import verdict
from hfsbench.text import counted

# What a brief report, one that is read by scrolling, still has room for.
BRIEF_INSTANCES = 30
BRIEF_PAIRS = 28


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    extent: str
    tables: list[Table]
    notes: list[str]
    verdict: list[str]


def compose(analysis: Analysis, per_instance: bool | None = None, brief: bool = False) -> Document:
    """With `per_instance` None, only a brief report may leave out the table of instances."""
    study, contest = analysis.study, analysis.contest
    hints = []
    if per_instance is None and brief:
        per_instance = study.sources[0].view.per_instance
        if per_instance is None:
            per_instance = len(study.instances) <= BRIEF_INSTANCES
        if not per_instance:
            hints.append("--per-instance adds a table with a row for each instance.")
    tables = [] if per_instance is False else [instance_table(analysis)]
    tables += [group_table(analysis, tag) for tag in analysis.choices.group_by]
    tables.append(overall_table(analysis))
    tables += filter(None, [seeds_table(analysis)])
    if contest.standings and (contest.instances > 1 or len(contest.standings) > 1):
        tables.append(ranking_table(analysis))
    if contest.pairs and contest.instances > 1:
        tables.append(pairs_table(analysis, brief and len(contest.pairs) > BRIEF_PAIRS))
    return Document(
        title=study.name,
        extent=extent(study),
        tables=tables,
        notes=[*notes(analysis), *hints],
        verdict=verdict(analysis),
    )


def extent(study: Study) -> str:
    parts = [
        counted(len(study.instances), "instance"),
        counted(len(study.solvers), "solver"),
        counted(len(study.published), "published column") if study.published else "",
        counted(len(study.own_runs), "run"),
        f"{len(study.failures):,} failed" if len(study.failures) else "",
        f"{len(study.pending):,} not yet done" if len(study.pending) else "",
    ]
    return ", ".join(filter(None, parts))
