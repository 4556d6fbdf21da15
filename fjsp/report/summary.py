"""Best, mean and deviation of each algorithm on each instance."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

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


def best_run(group: Group, rows: Iterable[Row]) -> Row | None:
    """By the objective's own order; among those that meet the goals equally, by value."""
    objective = group.task.problem.objective
    direction = -1 if objective.goals[0].maximised else 1
    finished = (row for row in rows if row["status"] == "ok")
    return min(
        finished,
        key=lambda row: (objective.key(stored_metrics(row)), direction * row["value"], row["replication"]),
        default=None,
    )


def summarise(group: Group, rows: Sequence[Row]) -> Summary:
    finished = [row for row in rows if row["status"] == "ok"]
    values, figure, problem = [row["value"] for row in finished], published_figure(group), group.task.problem

    def mean(column: str) -> float | None:
        return statistics.fmean(row[column] for row in finished) if finished else None

    return Summary(
        instance=group.instance,
        algorithm=group.label,
        block=group.block,
        family=problem.instance.family,
        objective=str(problem.objective),
        max=problem.rule,
        due_dates=problem.due_dates,
        runs=len(finished),
        failed=len(rows) - len(finished),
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
