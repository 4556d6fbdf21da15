"""A stored run as a `Result`."""

from dataclasses import replace

import pyarrow as pa

from fjsp.analysis.statistics.indicators import signs_of
from fjsp.analysis.stored_runs import StoredRuns
from fjsp.instances.catalogue.bounds import measure_bound
from fjsp.model.result import FrontSnapshot, Result, TracePoint
from fjsp.model.schedule import machine_orders, time_orders
from fjsp.results.datasets import stored_result
from fjsp.results.parts import split
from fjsp.study.plan import RunGroup


def read_result(stored: StoredRuns, group: RunGroup, run: pa.Table, label: str) -> Result:
    """Read the run in this one row of `stored.runs`, with its trace and any front."""
    (row,) = run.to_pylist()
    found = stored_result(group, row, stored.read("schedules", run))
    trace = stored.read("traces", run).sort_by("generation").drop_columns("run_id").to_pylist()
    found = replace(found, algorithm=label, trace=tuple(TracePoint(**point) for point in trace))
    problem, goal = found.problem, found.problem.objective.goals[0]
    if problem.objective.is_front:
        schedules = split(stored.read("front_schedules", run), "point")
        points = stored.read("fronts", run).sort_by("point").to_pylist()
        front = (
            replace(stored_result(group, row | each, schedules[each["point"]]), algorithm=label) for each in points
        )
        return replace(found, front=tuple(front), front_trace=read_snapshots(stored, group, run)[0])
    if goal.own:
        return found
    # The stored figures are floats, and only exact ones can be held against a bound.
    schedule = time_orders(problem.instance, machine_orders(found.schedule), problem.rule)
    exact = replace(found, schedule=schedule, exact=problem.measure(schedule))
    return exact.with_bound(measure_bound(problem, goal.measure))


def read_snapshots(stored: StoredRuns, group: RunGroup, runs: pa.Table) -> list[tuple[FrontSnapshot, ...]]:
    """Read how each of these runs' fronts grew."""
    signs = signs_of(group.task.problem.objective.goals)

    def snapshot(rows: pa.Table) -> FrontSnapshot:
        moment = [rows[column][0].as_py() for column in ("generation", "evaluations", "seconds")]
        columns = [sign * rows[f"measure_{place}"].to_numpy() + 0.0 for place, sign in enumerate(signs, 1)]
        return FrontSnapshot._make([*moment, [list(map(float, key)) for key in zip(*columns, strict=True)]])

    traces = stored.of_each_run("front_traces", runs)
    return [tuple(map(snapshot, split(rows.sort_by("generation"), "generation").values())) for rows in traces]
