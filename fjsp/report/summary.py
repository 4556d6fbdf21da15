"""Best, mean and deviation of each algorithm on each instance."""

import statistics
from dataclasses import dataclass

import pyarrow as pa

from fjsp.report.published import has_papers_setup, published_figure
from fjsp.results.datasets import Row, stored_metrics
from fjsp.study.plan import Group


@dataclass(frozen=True)
class Summary:
    """One algorithm on one instance. A figure that the runs cannot give is None."""

    instance: str
    algorithm: str
    block: str
    family: str | None
    objective: str
    max: str
    due_dates: str
    runs: int
    failed: int
    best: float | None
    mean: float | None
    std: float | None
    evaluations: float | None
    seconds: float | None
    cpu_seconds: float | None
    published_best: float | None
    published_mean: float | None
    published_source: str | None
    published_setup: bool | None
    """Whether these runs had the paper's settings and budget."""


def best_run(group: Group, rows: pa.Table) -> Row | None:
    """By the objective's own order; among those that meet the goals equally, by value."""
    objective = group.task.problem.objective
    direction = -1 if objective.goals[0].maximised else 1
    finished = (row for batch in rows.to_batches(1000) for row in batch.to_pylist() if row["status"] == "ok")
    return min(
        finished,
        key=lambda row: (objective.key(stored_metrics(row)), direction * row["value"], row["replication"]),
        default=None,
    )


def values_of(rows: pa.Table, column: str) -> list[float]:
    """Failed runs have none."""
    return [value for value in rows[column].to_pylist() if value is not None] if column in rows.column_names else []


def summarise(group: Group, rows: pa.Table) -> Summary:
    values, figure, problem = values_of(rows, "value"), published_figure(group), group.task.problem

    def mean(column: str) -> float | None:
        return statistics.fmean(values_of(rows, column)) if values else None

    return Summary(
        instance=group.instance,
        algorithm=group.label,
        block=group.block,
        family=problem.instance.family,
        objective=str(problem.objective),
        max=problem.rule,
        due_dates=problem.due_dates,
        runs=len(values),
        failed=len(rows) - len(values),
        best=(max if problem.objective.goals[0].maximised else min)(values, default=None),
        mean=mean("value"),
        std=statistics.stdev(values) if len(values) > 1 else None,
        evaluations=mean("evaluations"),
        seconds=mean("seconds"),
        cpu_seconds=mean("cpu_seconds"),
        published_best=figure.best if figure else None,
        published_mean=figure.mean if figure else None,
        published_source=figure.source if figure else None,
        published_setup=has_papers_setup(group) if figure else None,
    )
