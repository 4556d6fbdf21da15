"""A folder's runs, sorted into the groups of its study, and what is stored of each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from fjsp.analysis.simulation import Realisations, SimulatedRun
from fjsp.analysis.statistics.indicators import signs_of
from fjsp.inputs.errors import InputError
from fjsp.instances.catalogue.bounds import measure_bound
from fjsp.model.instance import Instance
from fjsp.model.metrics import METRIC_COLUMNS
from fjsp.model.result import FrontSnapshot, Result, TracePoint
from fjsp.model.schedule import machine_orders, orders_of, time_orders
from fjsp.results.copies import read_runs
from fjsp.results.datasets import EFFORT, SCHEMAS, stored_result
from fjsp.results.folder import ResultsFolder
from fjsp.results.parts import split
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import RunGroup, Study

_COLUMNS = ("run_id", "group_id", "replication", "status", "error", "value", *METRIC_COLUMNS, *EFFORT)
_RUNS_AT_A_TIME = 500


class StoredRuns:
    """The runs that a folder held when it was opened.

    Schedules and traces that are read later belong to these same runs, also if the study is still adding others.
    """

    def __init__(self, folder: ResultsFolder, study: Study) -> None:
        by_part = read_runs(folder.parts, _COLUMNS)
        self.folder, self.study, self._parts, tables = folder, study, list(by_part), list(by_part.values())
        self.runs = pa.concat_tables(
            table.append_column("part", pa.repeat(pa.scalar(index, pa.int32()), len(table)))
            for index, table in enumerate(tables or [SCHEMAS["runs"].empty_table().select(_COLUMNS)])
        )
        # Groups that follow each other mostly lie in the same file.
        self._read_part = lru_cache(maxsize=3)(folder.parts.read)
        run_index = RunIndex([self.runs])
        self.groups = folder.groups(study, run_index)
        self._latest: tuple[Instance, int, Realisations] | None = None
        self.known = study.groups(run_index)
        """The drafts that are not here wait for the runs behind some mean."""

    @cached_property
    def _rows(self) -> dict[str, pa.Table]:
        return split(self.runs, "group_id")

    def rows(self, group: RunGroup) -> pa.Table:
        return self._rows[group.id] if group.id in self._rows else self.runs.slice(0, 0)

    def simulate(self, group: RunGroup, samples: int) -> Iterator[SimulatedRun]:
        """Run each of the group's schedules under sampled durations, by replication."""
        instance, runs = group.task.problem.instance, self.rows(group).sort_by("replication")
        # The algorithms of a block follow each other on an instance, and share its samples and their optima.
        if not (self._latest and self._latest[0] is instance and self._latest[1] == samples):
            self._latest = instance, samples, Realisations(instance, samples, group.study_seed)
        realisations, columns = self._latest[2], ["position", "machine", "job", "operation"]
        for some in (runs.slice(first, _RUNS_AT_A_TIME) for first in range(0, len(runs), _RUNS_AT_A_TIME)):
            schedules = split(self.read("schedules", some, ["run_id", *columns]), "run_id")
            for run_id in filter(schedules.__contains__, some["run_id"].to_pylist()):
                places = schedules[run_id].select(columns).to_pydict().values()
                found = realisations.simulate(orders_of(zip(*places, strict=True)))
                shares = found.makespan_error, found.feasibility_error, found.later_feasibility_error
                names = run_id, group.instance, group.label, group.block
                figures: list[Any] = [*found[:2], *(share and 100 * share for share in shares), found.bound_is_optimum]
                yield SimulatedRun(*names, samples, *figures)

    def read(self, dataset: str, runs: pa.Table, columns: Sequence[str] | None = None) -> pa.Table:
        """A dataset's rows for some of `self.runs`. Only the files that have them are opened."""
        found = [SCHEMAS[dataset].empty_table().select(columns or SCHEMAS[dataset].names)]
        for part, each in split(runs.select(["part", "run_id", "value", "generations"]), "part").items():
            table = self._read_part(dataset, self._parts[int(part)], tuple(columns or ()))
            found.append(table.filter(pc.is_in(table["run_id"], each["run_id"].combine_chunks())))
            self.folder.parts.require_rows(dataset, self._parts[int(part)], each, found[-1])
        return pa.concat_tables(found)

    def of_each_run(self, dataset: str, runs: pa.Table, columns: Sequence[str] | None = None) -> list[pa.Table]:
        """A dataset's rows for each of some finished runs, which must all have some."""
        found, ids = split(self.read(dataset, runs, columns), "run_id"), runs["run_id"].to_pylist()
        if lacking := [run_id for run_id in ids if run_id not in found]:
            raise InputError(f"{self.folder.path / dataset}: the run {lacking[0]} is missing; see 'fjsp verify'")
        return [found[run_id] for run_id in ids]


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
