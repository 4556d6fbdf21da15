"""What MLflow shows of a run and of a group."""

import csv
import io
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from mlflow.entities import Metric, Param

from fjsp.model.result import Result
from fjsp.model.schedule import ScheduledOperation
from fjsp.model.tfn import TFN
from fjsp.report.summary import Summary
from fjsp.results.datasets import METRIC_COLUMNS, Row, stored_metrics
from fjsp.study.plan import Group

_FINAL_METRICS = ("value", *METRIC_COLUMNS, "generations", "evaluations", "seconds", "cpu_seconds")
_SUMMARY_METRICS = ("runs", "failed", "best", "mean", "std", "published_best", "published_mean")
_LONGEST_VALUE = 6000


def parameters(group: Group, **extra: object) -> list[Any]:
    problem = group.task.problem
    values: dict[str, object] = {
        "instance": group.instance,
        "algorithm": group.label,
        **{key: value for key, value in (("block", group.block), ("family", problem.instance.family)) if value},
        "method": group.task.algorithm.name,
        "objective": problem.objective,
        "max": problem.rule,
        "due_dates": problem.due_dates,
    }
    for key, value in group.parameters.items():
        values |= {f"{key}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {key: value}
    return [Param(key, clipped(value)) for key, value in (values | extra).items()]


def clipped(value: object) -> str:
    return str(value)[:_LONGEST_VALUE]


def milliseconds(row: Row, seconds_in: float = 0.0) -> int:
    return int(1000 * (row["started"].timestamp() + seconds_in))


def end_time(row: Row) -> int:
    return milliseconds(row, row["seconds"] or 0.0)


def run_metrics(row: Row, trace: Sequence[Row]) -> list[Any]:
    """The final metrics, and the convergence with the generation as its step."""
    metrics = [Metric(name, row[name], end_time(row), 0) for name in _FINAL_METRICS if row[name] is not None]
    return metrics + [
        Metric("best_so_far", point["value"], milliseconds(row, point["seconds"]), point["generation"])
        for point in trace
    ]


def group_metrics(summary: Summary, now: int) -> list[Any]:
    """The step is the number of runs, so a study that grows shows its latest figures."""
    values = {name: getattr(summary, name) for name in _SUMMARY_METRICS}
    return [Metric(name, value, now, summary.runs) for name, value in values.items() if value is not None]


def schedule_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    columns = [column for column in rows[0] if column != "run_id"]
    table = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    table.writeheader()
    table.writerows(rows)
    return text.getvalue()


def stored_result(group: Group, row: Row, schedule: Sequence[Row]) -> Result:
    """Enough of a stored run to draw it."""

    def time(operation: Mapping[str, Any], side: str) -> TFN:
        return TFN(*(Fraction(str(operation[f"{side}_{part}"])) for part in (1, 2, 3)))

    operations = tuple(
        ScheduledOperation(
            op["job"], op["operation"], op["machine"], op["position"], time(op, "start"), time(op, "end")
        )
        for op in schedule
    )
    return Result(group.task.problem, operations, stored_metrics(row), group.label)
