"""What MLflow shows of a run that has a front, and of a group of such runs."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np
import pyarrow as pa

from fjsp.analysis.fronts import RunFronts, points_of
from fjsp.analysis.plots.one_front import draw_front
from fjsp.analysis.run_sets import RunSet
from fjsp.analysis.statistics.indicators import FrontScale, non_dominated
from fjsp.analysis.statistics.verdicts import Values
from fjsp.model.objective import Goal
from fjsp.results.datasets import Row
from fjsp.study.front_reference import IDEAL, NADIR, REFERENCE_POINT, heading_of
from fjsp.study.plan import RunGroup
from fjsp.tracking import records
from fjsp.tracking.protocol import Metric, MlflowRun


def run_record(
    group: RunGroup, row: Row, trace: pa.Table | None, migrations: pa.Table | None, front: pa.Table
) -> MlflowRun:
    """Describe a run by what never changes. So it has no indicator, which depends on the other runs."""
    record, goals = records.run_record(group, row, trace, migrations, None), group.task.problem.objective.goals
    assert record.end is not None
    points = points_of(front.sort_by("point"), goals)
    figures = {"points": len(points), **_extremes(points, goals)}
    metrics = [*record.metrics, *(Metric(name, value, record.end, 0) for name, value in figures.items())]
    return replace(record, metrics=metrics, files=_front_files(record.name, points, goals))


def group_summary(run_set: RunSet, fronts: RunFronts) -> MlflowRun:
    """Describe a group by its mean indicators, the scale that they are on, and the best points over its runs."""
    record, goals = records.group_summary(run_set), fronts.scale.goals
    if not fronts.points:
        return record
    merged = non_dominated(np.concatenate(fronts.points), goals)
    figures = {name: fmean(values) for name, values in fronts.indicators.items()}
    figures["points"] = fmean(map(len, fronts.points))
    for goal, of_all, mean_best in fronts.extremes():
        figures |= {f"best_{goal.column}": of_all, f"mean_best_{goal.column}": mean_best}
    _, _, now, step = record.metrics[0]
    metrics = [*record.metrics, *(Metric(name, value, now, step) for name, value in figures.items())]
    best = run_set.finished["replication"][fronts.best_place].as_py()
    tags = {**record.tags, **scale_tags(fronts.scale), "best_replication": str(best)}
    files = _front_files(f"{record.name}: the best points of all runs", merged, goals)
    runs = zip(run_set.finished["replication"].to_pylist(), *fronts.indicators.values(), strict=True)
    files["indicators.csv"] = _csv([("replication", *fronts.indicators), *runs])
    return replace(record, metrics=metrics, tags=tags, files=files)


def scale_tags(scale: FrontScale) -> dict[str, str]:
    corners = {IDEAL: scale.ideal, NADIR: scale.nadir, REFERENCE_POINT: scale.reference_point}
    return {
        kind: ", ".join(f"{heading_of(goal)} {value:.12g}" for goal, value in zip(scale.goals, point, strict=True))
        for kind, point in corners.items()
    }


def _extremes(points: Values, goals: Sequence[Goal]) -> dict[str, float]:
    columns = zip(goals, points.T.tolist(), strict=True)
    return {f"best_{goal.column}": (max if goal.maximised else min)(values) for goal, values in columns}


def _front_files(title: str, points: Values, goals: Sequence[Goal]) -> dict[str, bytes]:
    chart = io.BytesIO()
    draw_front(title, points, goals).savefig(chart, format="png", dpi=100)
    rows = [(number, *point) for number, point in enumerate(points.tolist(), 1)]
    return {"front.csv": _csv([("point", *map(heading_of, goals)), *rows]), "front.png": chart.getvalue()}


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
