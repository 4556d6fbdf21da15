"""The figures of each algorithm on each instance."""

import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pyarrow as pa

from fjsp.analysis.papers.published import paper_columns, published_figure
from fjsp.analysis.statistics.intervals import mean_interval
from fjsp.instances.catalogue.bounds import LowerBound, known_bound
from fjsp.model.objective import Goal
from fjsp.model.short_tables import ShortTable
from fjsp.results.datasets import Row, stored_metrics
from fjsp.study.plan import RunGroup

UNCHECKED_NOTE = "Unchecked: results from elsewhere, whose schedules fjsp has not seen"
_FAIR_SHARE, _CLOCK_TICK = 0.8, 0.02
_SAME_WORK, _SLOWED_RUN, _SLOWED_MEAN, _CLOCK_NOISE = 0.1, 1.5, 1.2, 0.05


@dataclass(frozen=True)
class RunSummary:
    """A row of `summary.csv`: one algorithm on one instance. A figure that the runs cannot give is None.

    For results from elsewhere, so are the counts that their file does not give.
    """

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
    """Whether these runs had the paper's settings and budget, with no stand-in of ours."""
    missing: int
    median: float | None
    worst: float | None
    interval_low: float | None
    interval_high: float | None
    published_in_interval: bool | None
    makespan_1: float | None
    makespan_2: float | None
    makespan_3: float | None
    bound: float | None
    bound_source: str | None
    best_gap_percent: float | None
    mean_gap_percent: float | None
    published_stand_in: str | None
    replication_low: float | None
    replication_high: float | None
    """Where the mean of as many runs as the paper's would lie, 95 times in 100."""
    short_of_cpu: int
    """How many runs were ended by the clock after clearly less processor time than that."""
    slowed: int
    """How many runs took far longer than their work needs, if that has clearly raised the mean of `seconds`."""
    indicator: str | None = None
    """For fronts, what the figures are of."""
    unchecked: bool = False
    source: str | None = None
    """These two are for the rows of results from elsewhere, which stand in the same table."""


def marked_unchecked(algorithm: str) -> str:
    """Return the name under which a reader sees an algorithm whose results come from elsewhere."""
    return f"{algorithm} (unchecked)"


def short_summary(caption: str, items: Sequence[Any], summary_of: Callable[[Any], Any] = lambda row: row) -> ShortTable:
    """Make a notebook's table of the items' summaries. Only those that it shows are asked for."""

    def cells(item: Any) -> list[object]:
        row = summary_of(item)
        algorithm = marked_unchecked(row.algorithm) if row.unchecked else row.algorithm
        measure = f"{row.indicator} of {row.objective}" if row.indicator else row.objective
        return [row.instance, algorithm, measure, row.max, row.runs, row.best, row.mean, row.std]

    headings = "instance", "algorithm", "objective", "max", "runs", "best", "mean", "std"
    return ShortTable.of(caption, headings, items, cells)


def best_run(group: RunGroup, rows: pa.Table) -> Row | None:
    """Return the best run by the objective's own order, and among those that meet the goals equally, by value."""
    objective = group.task.problem.objective
    direction = -1 if objective.goals[0].maximised else 1
    finished = (row for batch in rows.to_batches(1000) for row in batch.to_pylist() if row["status"] == "ok")
    return min(
        finished,
        key=lambda row: (objective.key(stored_metrics(row, objective)), direction * row["value"], row["replication"]),
        default=None,
    )


def values_of(rows: pa.Table, column: str) -> list[float]:
    """Return a column's values, without those of failed runs."""
    return [value for value in rows[column].to_pylist() if value is not None] if column in rows.column_names else []


def mean_of(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are not None."""
    present = [value for value in values if value is not None]
    return statistics.fmean(present) if present else None


def _bound_of(group: RunGroup) -> LowerBound | None:
    problem = group.task.problem
    has_bound = problem.objective.goals[0].measure == "makespan" and not problem.objective.is_front
    return known_bound(problem.instance, problem.rule) if has_bound else None


def _short_of_cpu(group: RunGroup, rows: pa.Table) -> int:
    if (limit := group.task.stop.seconds) is None:
        return 0
    times = zip(values_of(rows, "seconds"), values_of(rows, "cpu_seconds"), strict=True)
    timed = [(clock, cpu) for clock, cpu in times if clock >= _FAIR_SHARE * limit and clock]
    # How many CPUs a run's islands had is not stored, so it is held against the other runs of its group.
    cpus = max(1.0, statistics.median(cpu / clock for clock, cpu in timed)) if group.islands and timed else 1.0
    return sum(cpu < _FAIR_SHARE * cpus * clock - _CLOCK_TICK for clock, cpu in timed)


def _slowed(group: RunGroup, rows: pa.Table) -> int:
    """Hold each run's clock against its processor time, and against the quicker runs with as many evaluations."""
    clock, cpu, work = (rows[key].to_numpy().astype(float) for key in ("seconds", "cpu_seconds", "evaluations"))
    # The clock cannot have slowed a run that it ended; `_short_of_cpu` counts those.
    is_untimed = clock < _FAIR_SHARE * (group.task.stop.seconds or np.inf)
    if group.task.algorithm.solver or not is_untimed.any():
        return 0
    clock, cpu, work = clock[is_untimed], cpu[is_untimed], work[is_untimed]
    # Islands wait for each other also on an idle machine.
    needed = np.where((cpu > 0) & (not group.islands), np.minimum(cpu, clock), clock)
    if (is_alike := np.isclose(work, np.quantile(work, 0.5, method="lower"), rtol=_SAME_WORK)).any():
        needed[is_alike] = np.minimum(needed[is_alike], np.quantile(clock[is_alike], 0.25, method="lower"))
    is_slowed = clock > _SLOWED_RUN * needed + _CLOCK_NOISE
    return int(is_slowed.sum()) if clock.sum() >= _SLOWED_MEAN * np.where(is_slowed, needed, clock).sum() else 0


def _described(results: Iterable[float], goal: Goal) -> dict[str, Any]:
    """Return the columns of a summary that follow from the runs' values alone."""
    values = sorted(results, reverse=goal.maximised)
    low, high = mean_interval(values) or (None, None)
    return {
        "runs": len(values),
        "best": values[0] if values else None,
        "mean": mean_of(values),
        "std": statistics.stdev(values) if len(values) > 1 else None,
        "median": statistics.median(values) if values else None,
        "worst": values[-1] if values else None,
        "interval_low": low,
        "interval_high": high,
    }


def _shared_columns(group: RunGroup, figures: Mapping[str, Any]) -> dict[str, Any]:
    """Return the columns that need no stored runs: the names, these figures, and their gaps to the bound."""
    problem, bound = group.task.problem, _bound_of(group)
    least = float(bound.value) if bound else None
    gaps = {
        f"{key}_gap_percent": 100 * (figures[key] / least - 1) if least and figures[key] is not None else None
        for key in ("best", "mean")
    }
    names = {"instance": group.instance, "algorithm": group.label, "block": group.block}
    terms = {"objective": str(problem.objective), "max": problem.rule, "due_dates": problem.due_dates}
    known = {"family": problem.instance.family, "bound": least, "bound_source": bound.source if bound else None}
    return {**names, **terms, **known, **figures, **gaps}


def summarise(group: RunGroup, rows: pa.Table, planned: int, goal: Goal, results: Iterable[float]) -> RunSummary:
    """Summarise the finished runs' `results`, which are values of `goal`."""
    is_front, values = group.task.problem.objective.is_front, sorted(results, reverse=goal.maximised)
    # Papers' figures and the makespan are of single schedules.
    figure, parts = None if is_front else published_figure(group), ("makespan_1", "makespan_2", "makespan_3")
    means = {key: mean_of(values_of(rows, key)) for key in ("evaluations", "seconds", "cpu_seconds", *parts)}
    return RunSummary(
        **_shared_columns(group, _described(values, goal) | means | dict.fromkeys(parts if is_front else ())),
        failed=len(rows) - len(values),
        published_best=figure.best if figure else None,
        **paper_columns(figure, values),
        missing=planned - sum(number <= planned for number in rows["replication"].to_pylist()),
        short_of_cpu=_short_of_cpu(group, rows),
        slowed=_slowed(group, rows),
        indicator=goal.measure if is_front else None,
    )


def summarise_outside(group: RunGroup, values: Sequence[float], given: Mapping[str, float]) -> RunSummary:
    """Summarise results from elsewhere on the group's problem: their runs' values, or else the `given` statistics."""
    figures = _described(values, group.task.problem.objective.goals[0])
    figures |= {} if values else {**given, "runs": int(given.get("runs", 0)) or None}
    empty: dict[str, Any] = dict.fromkeys(field.name for field in fields(RunSummary))
    return RunSummary(**empty | _shared_columns(group, figures) | {"unchecked": True})
