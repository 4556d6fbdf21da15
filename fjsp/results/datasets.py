"""The columns of the Parquet datasets, and a run's rows in each."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import pyarrow as pa

from fjsp.model.metrics import MEASURES, Metrics
from fjsp.model.schedule import ScheduledOperation
from fjsp.model.tfn import TFN
from fjsp.results.outcome import Outcome
from fjsp.study.plan import Run
from fjsp.version import __version__

FORMAT = 1
Row = dict[str, Any]
METRIC_COLUMNS = ("makespan_1", "makespan_2", "makespan_3", "expected_makespan", *MEASURES[1:])


def _schema(*groups: tuple[Any, str]) -> pa.Schema:
    fields = [(name, kind) for kind, names in groups for name in names.split()]
    return pa.schema([("run_id", pa.string()), *fields], metadata={"fjsp.format": str(FORMAT)})


SCHEMAS = {
    "schedules": _schema(
        (pa.int32(), "job operation"),
        (pa.int64(), "machine"),
        (pa.int32(), "position"),
        (pa.float64(), "start_1 start_2 start_3 end_1 end_2 end_3"),
    ),
    "traces": _schema((pa.int64(), "generation evaluations"), (pa.float64(), "seconds value")),
    "migrations": _schema(
        (pa.int64(), "generation"),
        (pa.int32(), "source target"),
        (pa.float64(), "value replaced_value"),
        (pa.bool_(), "accepted"),
    ),
    # Last, because a run counts as stored once it is here.
    "runs": _schema(
        (pa.string(), "instance algorithm block family objective max due_dates"),
        (pa.int64(), "replication seed"),
        (pa.string(), "status"),
        (pa.float64(), " ".join(("value", *METRIC_COLUMNS))),
        (pa.int64(), "generations evaluations"),
        (pa.float64(), "seconds cpu_seconds"),
        (pa.timestamp("us", tz="UTC"), "started"),
        (pa.string(), "node"),
        (pa.int64(), "pid"),
        (pa.string(), "error group_id instance_hash method parameters version"),
    ),
}


def rows_of(run: Run, outcome: Outcome) -> dict[str, list[Row]]:
    result = outcome.result
    rows = {
        "schedules": [_schedule_row(row) for row in result.schedule] if result else [],
        "traces": [point._asdict() for point in result.trace] if result else [],
        "migrations": [trip._asdict() | {"accepted": trip.replaced_value is not None} for trip in outcome.migrations],
        "runs": [_run_row(run, outcome)],
    }
    key = {"run_id": run.id}
    return {dataset: [key | row for row in own_rows] for dataset, own_rows in rows.items()}


def _run_row(run: Run, outcome: Outcome) -> Row:
    group, problem, result = run.group, run.group.task.problem, outcome.result
    row = {
        "instance": group.instance,
        "algorithm": group.label,
        "block": group.block,
        "family": problem.instance.family,
        "objective": str(problem.objective),
        "max": problem.rule,
        "due_dates": problem.due_dates,
        "replication": run.replication,
        "seed": run.seed,
        "status": "ok" if result else "failed",
        "started": outcome.started,
        "node": outcome.node,
        "pid": outcome.pid,
        "error": outcome.error,
        "group_id": group.id,
        "instance_hash": group.instance_fingerprint[:8],
        "method": group.task.algorithm.name,
        "parameters": json.dumps(group.parameters),
        "version": __version__,
    }
    if result is None:
        return row
    return row | {
        "value": result.value,
        **_spread("makespan", result.makespan),
        **{name: value for name, value in result.metrics.items() if name in METRIC_COLUMNS},
        "generations": result.generations,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "cpu_seconds": result.cpu_seconds,
    }


def _schedule_row(row: ScheduledOperation) -> Row:
    place = {"job": row.job, "operation": row.operation, "machine": row.machine, "position": row.position}
    return place | _spread("start", row.start) | _spread("end", row.end)


def _spread(name: str, time: TFN) -> Row:
    return {f"{name}_{number}": float(part) for number, part in enumerate(time, 1)}


def stored_metrics(row: Mapping[str, Any]) -> Metrics:
    """The metrics in a row of `runs`, to the precision at which they are stored."""
    makespan = TFN(*(Fraction(str(row[f"makespan_{number}"])) for number in (1, 2, 3)))
    values = {name: Fraction(str(row[name])) for name in MEASURES[1:] if row[name] is not None}
    return Metrics(makespan, {"makespan": makespan.expected, **values})
