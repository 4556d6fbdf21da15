"""What MLflow shows of a run, of a group and of a family."""

import csv
import io
import json
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.analysis.plots.gantt.figure import plot_gantt
from fjsp.analysis.plots.gantt.html import gantt_html
from fjsp.analysis.run_sets import RunSet
from fjsp.analysis.tables.families import FamilySummary
from fjsp.inputs.spreadsheets import inert
from fjsp.model.metrics import METRIC_COLUMNS
from fjsp.results.checkpoints import RunProgress
from fjsp.results.datasets import EFFORT, Row, migrations_table, stored_result
from fjsp.study.plan import Run, RunGroup
from fjsp.tracking import curves
from fjsp.tracking.protocol import PROGRESS_TAG, RUN_TAG, RUNNING, InstanceDataset, Metric, MlflowRun

STATUS = {"ok": "FINISHED", "failed": "FAILED"}
_FINAL_METRICS = ("value", *METRIC_COLUMNS, "generations", "evaluations", "seconds", "cpu_seconds")
_SHARED_METRICS = ("runs", "best", "mean", "worst", "published_mean")
_SUMMARY_METRICS = ("failed", "std", "median", "interval_low", "interval_high", "mean_gap_percent", "published_best")
_FAMILY_METRICS = ("instances", "diff_mean", "diff_sd", "relative_percent")
_LONGEST_VALUE, _LONGEST_NAME = 6000, 250


def milliseconds(row: Row, seconds_in: float = 0.0) -> int:
    return int(1000 * (row["started"].timestamp() + seconds_in))


def run_record(
    group: RunGroup, row: Row, trace: pa.Table | None, migrations: pa.Table | None, schedule: pa.Table | None
) -> MlflowRun:
    """Describe a run that has ended: its final metrics, and its curves with the generation as the step."""
    record, end = _replication(group, row), milliseconds(row, row["seconds"] or 0.0)
    # The other columns of a front's run are those of its first point alone.
    names = EFFORT if group.task.problem.objective.is_front else _FINAL_METRICS
    metrics = [Metric(name, row[name], end, 0) for name in names if row[name] is not None]
    metrics += curves.best_so_far(group, row["started"].timestamp(), trace.to_pylist() if trace else ())
    metrics += curves.island_curves(group, migrations, record.start, has_ended=True) if migrations else ()
    return replace(
        record,
        end=end,
        status=STATUS[row["status"]],
        tags={**record.tags, **{key: row[key][:_LONGEST_VALUE] for key in ("node", "error") if row[key]}},
        metrics=metrics,
        files={"schedule.csv": _schedule_csv(group, schedule)} if schedule else {},
    )


def live_record(run: Run, progress: RunProgress) -> MlflowRun:
    """Describe a run that is under way by its curves so far."""
    assert progress.started
    started, tally = datetime.fromtimestamp(progress.started, UTC), progress.checkpoint.tally
    row = {"run_id": run.id, "replication": run.replication, "seed": run.seed, "started": started}
    record, spent = _replication(run.group, row), tally.spent
    # A last point that is no improvement will not be in the stored trace.
    improvements = tally.trace[:-1] if spent.stall else tally.trace
    metrics = curves.best_so_far(run.group, started.timestamp(), (point._asdict() for point in improvements))
    migrations = migrations_table(run, progress.migration_log)
    metrics += curves.island_curves(run.group, migrations, record.start, has_ended=False)
    reached = f"generation {spent.generations}, {spent.evaluations} evaluations, {spent.seconds:.0f} s"
    return replace(record, tags={**record.tags, PROGRESS_TAG: reached}, metrics=metrics)


def _replication(group: RunGroup, row: Row) -> MlflowRun:
    """Describe a run by what is known at its start."""
    return MlflowRun(
        name=f"{group.title} #{row['replication']}"[:_LONGEST_NAME],
        start=milliseconds(row),
        end=None,
        status=RUNNING,
        tags={RUN_TAG: row["run_id"], **_tags(group, "replication")},
        parameters=_parameters(group, replication=row["replication"], seed=row["seed"]),
        datasets=[_dataset(group)],
    )


def parent_record(group: RunGroup, start: int) -> MlflowRun:
    name, tags = group.title[:_LONGEST_NAME], _tags(group, "summary")
    return MlflowRun(name, start, start, tags=tags, parameters=_parameters(group), datasets=[_dataset(group)])


def _tags(group: RunGroup, level: str) -> dict[str, str]:
    return {"level": level, "instance": group.instance[:200], "algorithm": group.label}


def _dataset(group: RunGroup) -> InstanceDataset:
    shop = group.task.problem.instance
    profile = {"jobs": len(shop.jobs), "machines": shop.machines, "operations": shop.operation_count}
    name, digest = group.instance[:_LONGEST_NAME], group.instance_fingerprint[:8]
    return InstanceDataset(name, digest, "local", '{"uri": "instances"}', json.dumps(profile))


def group_summary(run_set: RunSet) -> MlflowRun:
    names = ("runs", "failed") if run_set.fronts else (*_SHARED_METRICS, *_SUMMARY_METRICS)
    return _with_figures(parent_record(run_set.group, 0), run_set.summary, names, [run_set.rows])


def family_summary(members: Sequence[RunSet], figure: FamilySummary) -> MlflowRun:
    first, datasets = members[0].group, [_dataset(member.group) for member in members]
    parameters = {key: value for key, value in _parameters(first).items() if key != "instance"}
    if first.aims_at_mean:
        parameters["objective"] = "targets that differ by instance"
    tags = {"level": "summary", "family": figure.family, "algorithm": first.label}
    tags |= {"indicator": figure.measure} if first.task.problem.objective.is_front else {}
    record = MlflowRun(first.kind_title[:_LONGEST_NAME], 0, 0, tags=tags, parameters=parameters, datasets=datasets)
    return _with_figures(record, figure, (*_SHARED_METRICS, *_FAMILY_METRICS), [member.rows for member in members])


def _with_figures(record: MlflowRun, figures: Any, names: Iterable[str], rows: Sequence[pa.Table]) -> MlflowRun:
    """Add a summary's figures. Their step is the number of runs, so a study that grows shows its latest ones."""
    now, values = int(1000 * time.time()), {name: getattr(figures, name) for name in names}
    runs = pa.concat_tables(rows)
    starts = pc.divide(runs["started"].cast(pa.int64()), 1000)
    end = pc.max(pc.add(starts, pc.multiply(pc.fill_null(runs["seconds"], 0.0), 1000))).as_py()
    metrics = [Metric(name, value, now, figures.runs) for name, value in values.items() if value is not None]
    tags = {**record.tags}
    if figures.published_source:
        tags |= {"published_source": figures.published_source, "published_setup": str(figures.published_setup).lower()}
        tags |= {"published_stand_in": figures.published_stand_in} if figures.published_stand_in else {}
    return replace(record, tags=tags, start=pc.min(starts).as_py(), end=int(end), metrics=metrics)


def best_files(group: RunGroup, row: Row, schedule: pa.Table) -> dict[str, bytes]:
    chart, result = io.BytesIO(), stored_result(group, row, schedule)
    plot_gantt(result).savefig(chart, format="png", dpi=130)
    page = gantt_html(result).encode()
    return {"gantt.png": chart.getvalue(), "gantt.html": page, "schedule.csv": _schedule_csv(group, schedule)}


def _parameters(group: RunGroup, **extra: object) -> dict[str, str]:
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
    return {key: str(value)[:_LONGEST_VALUE] for key, value in (values | group.flat_parameters | extra).items()}


def _schedule_csv(group: RunGroup, schedule: pa.Table) -> bytes:
    text, columns = io.StringIO(), schedule.drop_columns("run_id").to_pydict()
    shop = group.task.problem.instance
    for column, names in (("job", shop.job_names), ("machine", shop.machine_names)):
        if names:
            columns[f"{column}_name"] = [inert(names[number - 1]) for number in columns[column]]
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue().encode()
