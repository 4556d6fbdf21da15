"""Checks a results folder against its instances and its seeds, for `fjsp verify`."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import pyarrow as pa

from fjsp.extend.lookup import own_parts
from fjsp.inputs.errors import InputError
from fjsp.model.fronts import front_of
from fjsp.model.metrics import FURTHER_MEASURES, measure
from fjsp.model.result import Result
from fjsp.model.schedule import ScheduleError, orders_of, time_orders
from fjsp.results.copies import stray_copies
from fjsp.results.datasets import SCHEMAS, Row, identity_of, metrics_of, migrations_table, schedule_rows
from fjsp.results.folder import ResultsFolder
from fjsp.results.outcome import migration_rows
from fjsp.results.run_index import RunIndex
from fjsp.search.islands.epochs import IslandRun
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.threads import run_islands
from fjsp.search.running import run_alone
from fjsp.study.plan import Run, RunGroup, Study, split_run_id

_NO_ROWS = {dataset: schema.empty_table() for dataset, schema in SCHEMAS.items()}


class RunToVerify(NamedTuple):
    """A stored run, with its rows from each dataset."""

    run: Run
    row: Row
    schedule: list[Row]
    trace: list[Row]
    migrations: pa.Table
    front: list[Row]
    front_schedules: pa.Table
    front_trace: list[Row]


@dataclass
class VerificationReport:
    """What `fjsp verify` has checked and passed over, and the faults that it found."""

    retimed: int = 0
    rerun: int = 0
    by_the_clock: int = 0
    """Runs that stop by seconds, which no seed repeats."""
    need_code: int = 0
    """Runs that were not checked in full, since that takes the user's code."""
    other_revisions: Counter[tuple[str, int | str]] = field(default_factory=Counter)
    """Runs that this version cannot repeat, by their algorithm and its revision."""
    lacking: int = 0
    """Runs that are not yet made, or have failed. A lost run is a fault."""
    faults: list[str] = field(default_factory=list)


def verify(
    folder: ResultsFolder, reruns: int, seed: int, with_code: bool, on_step: Callable[[str], None]
) -> VerificationReport:
    """Time every schedule again, in exact arithmetic, and repeat a random sample of the runs."""
    verdict, rng = VerificationReport(), random.Random(seed)
    sample: list[RunToVerify] = []
    repeatable = 0
    for stored in _stored_runs(folder, folder.study(with_code), verdict):
        run = stored.run
        verdict.retimed += 1
        on_step("Timing the schedules again")
        fault = _retime(stored, with_code) or _check_trace(stored) or _check_migrations(stored)
        if fault := fault or _check_front(stored, with_code):
            verdict.faults.append(f"{_title(run)}: {fault}")
        lacks_code, is_timed = (
            bool(own_parts(run.group.task) and not with_code),
            run.group.task.stop.seconds is not None,
        )
        verdict.need_code += lacks_code and bool(reruns or run.group.task.problem.objective.own)
        verdict.by_the_clock += is_timed
        if not run.group.can_repeat:
            verdict.other_revisions[run.group.task.algorithm.name, run.group.task.algorithm.revision] += 1
        if lacks_code or is_timed or not run.group.can_repeat:
            continue
        repeatable += 1
        if len(sample) < reruns:
            sample.append(stored)
        elif (place := rng.randrange(repeatable)) < reruns:
            sample[place] = stored
    for stored in sample:
        on_step("Running the sample again")
        verdict.rerun += 1
        if fault := _rerun(stored):
            verdict.faults.append(f"{_title(stored.run)}: its seed gives another result: {fault}")
    return verdict


def _title(run: Run) -> str:
    return f"{run.title} ({run.id})"


def _lost_runs(folder: ResultsFolder, groups: Mapping[str, RunGroup], run_index: RunIndex) -> list[Run]:
    """A folder from before the record shows a loss only by schedules whose file in `runs` is gone."""
    left = {run_id for _, ids in folder.parts.strays("schedules") for run_id in ids.to_pylist()}
    for run_id in left:
        with suppress(ValueError, AttributeError):
            group, replication = split_run_id(run_id)
            folder.record.add({group: {replication}})
    return folder.record.lost(groups.values(), run_index)


def _stored_runs(folder: ResultsFolder, study: Study, verdict: VerificationReport) -> Iterator[RunToVerify]:
    parts, seen = folder.parts, dict[str, str]()
    tables = {}
    for part in parts.names():
        try:
            tables[part] = parts.read("runs", part)
        except InputError as error:
            verdict.faults.append(str(error))
    run_index = RunIndex(tables.values())
    groups = {group.id: group for group in study.groups(run_index).values()}
    lost = _lost_runs(folder, groups, run_index)
    verdict.lacking = max(0, study.size - run_index.done(study, groups.values()) - len(lost))
    # The runs of a damaged file are not reported once more, as lost.
    if not verdict.faults:
        verdict.faults += [f"{_title(run)}: the folder once had this run, and it is lost" for run in lost]
    verdict.faults += [f"{path}: {count} of its runs are stored twice" for path, count in stray_copies(parts, tables)]
    for part, runs in tables.items():
        try:
            details = {dataset: parts.by_run(dataset, part) for dataset in SCHEMAS if dataset != "runs"}
        except InputError as error:
            verdict.faults.append(str(error))
            continue
        for row in runs.to_pylist():
            if row["group_id"] not in groups:
                whose = f"{row['instance']} {row['algorithm']} #{row['replication']} ({row['run_id']})"
                verdict.faults.append(
                    f"{whose}: not a run of this study; study.yaml, the instance or the code has changed"
                )
            elif (run := Run(groups[row["group_id"]], row["replication"])).id in seen:
                verdict.faults.append(f"{_title(run)}: it is stored twice, in {seen[run.id]} and {part} of runs")
            elif row["status"] == "ok":
                seen[run.id] = part
                own = {dataset: each.get(run.id, _NO_ROWS[dataset]) for dataset, each in details.items()}
                yield RunToVerify(
                    run,
                    row,
                    own["schedules"].to_pylist(),
                    own["traces"].to_pylist(),
                    own["migrations"],
                    own["fronts"].sort_by("point").to_pylist() if own["fronts"] else [],
                    own["front_schedules"],
                    own["front_traces"].to_pylist(),
                )


def _retime(stored: RunToVerify, with_code: bool) -> str | None:
    run, row, schedule, *_ = stored
    try:
        result = _timed(run, row, schedule, with_code)
    except (ScheduleError, TypeError) as error:
        return f"its schedule is not feasible: {error}"
    return _difference(row, {"run_id": run.id, **identity_of(run)}) or _differs_from(row, schedule, result)


def _timed(run: Run, row: Row, schedule: list[Row], with_code: bool) -> Result:
    problem = run.group.task.problem
    orders = orders_of((op["position"], op["machine"], op["job"], op["operation"]) for op in schedule)
    timed = time_orders(problem.instance, orders, problem.rule)
    if (own := problem.objective.own) and not with_code:
        metrics = measure(problem.instance, timed, problem.rule)
        metrics.values[own.name] = Fraction(row["value"])
    else:
        metrics = problem.measure(timed)
    return Result(problem, timed, metrics, "")


def _check_front(stored: RunToVerify, with_code: bool) -> str | None:
    objective, points = stored.run.group.task.problem.objective, []
    if not objective.is_front:
        return None
    for row, schedule in _points(stored):
        try:
            points.append(_timed(stored.run, row, schedule, with_code))
        except (ScheduleError, TypeError) as error:
            return f"point {row['point']} of its front is not feasible: {error}"
        if fault := _differs_from(row, schedule, points[-1]):
            return f"point {row['point']} of its front: {fault}"
    keys = [objective.key(point.exact) for point in points]
    if not keys or front_of(keys, key=tuple) != keys or _differs_from(stored.row, stored.schedule, points[0]):
        return "its front is missing or out of order, or has a point that another dominates"
    columns = [f"measure_{place}" for place, _ in enumerate(objective.goals, 1)]
    last = [[row[c] for c in columns] for row in stored.front_trace if row["generation"] == stored.row["generations"]]
    is_whole = last == [[row[goal.column] for goal in objective.goals] for row in stored.front]
    return None if is_whole else "its front is not the one with which its trace ends"


def _points(stored: RunToVerify) -> Iterator[tuple[Row, list[Row]]]:
    schedules: dict[int, list[Row]] = defaultdict(list)
    for operation in stored.front_schedules.to_pylist():
        schedules[operation["point"]].append(operation)
    return ((row, schedules[row["point"]]) for row in stored.front)


def _check_trace(stored: RunToVerify) -> str | None:
    row, points = stored.row, stored.trace
    if not stored.run.group.task.algorithm.counts_evaluations:
        return _difference(row, {"generations": None, "evaluations": None})
    if not points or any(first["generation"] >= second["generation"] for first, second in pairwise(points)):
        return "its trace is missing or out of order"
    last = points[-1]
    if abs(last["value"] - row["value"]) > 1e-9 * max(1.0, abs(row["value"])):
        return f"its trace ends at {last['value']}, and its value is {row['value']}"
    return _difference(row, {"generations": last["generation"], "evaluations": last["evaluations"]})


def _check_migrations(stored: RunToVerify) -> str | None:
    islands = stored.run.group.islands
    migrates = islands and islands.count > 1 and islands.migrants
    due = range(islands.interval, stored.row["generations"], islands.interval) if islands and migrates else ()
    is_right = set(stored.migrations["generation"].unique().to_pylist()) == set(due)
    return None if is_right else "its migrations are missing, or at the wrong generations"


def _rerun(stored: RunToVerify) -> str | None:
    run, group = stored.run, stored.run.group
    try:
        if group.islands:
            result, migrations = run_islands(IslandRun(group.task, group.islands, run.seed), [IslandHost()])
            assert isinstance(result, Result)
        else:
            result, migrations = run_alone(group.task, run.seed), []
    except ScheduleError as error:
        return str(error)
    if fault := _differs_from(stored.row, stored.schedule, result):
        return fault
    pairs = zip(_points(stored), result.front, strict=False)
    if len(stored.front) != len(result.front) or any(_differs_from(*rows, point) for rows, point in pairs):
        return "the front differs"
    steps = [(point["generation"], point["evaluations"], point["value"]) for point in stored.trace]
    if steps != [(point.generation, point.evaluations, point.value) for point in result.trace]:
        return "the trace differs"
    repeated = migrations_table(run, [migration_rows(migrations)])
    return None if stored.migrations.equals(repeated) else "the migrations differ"


def _differs_from(row: Row, schedule: list[Row], result: Result) -> str | None:
    in_order = sorted(schedule, key=lambda one: (one["job"], one["operation"]))
    for one, right in zip(in_order, schedule_rows(result), strict=False):
        if fault := _difference(one, right):
            return f"job {right['job']} operation {right['operation']}: {fault}"
    # A folder of format 1 or 2 has no columns for the further measures.
    absent = {name for name in FURTHER_MEASURES if row[name] is None}
    return _difference(row, {name: value for name, value in metrics_of(result).items() if name not in absent})


def _difference(stored: Row, right: Row) -> str | None:
    wrong = (
        f"{key} is stored as {stored[key]}, but is {value}" for key, value in right.items() if stored[key] != value
    )
    return next(wrong, None)
