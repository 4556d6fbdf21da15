"""The figures of one results folder that need no comparison."""

from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from fjsp.analysis.stored_runs import StoredRuns
from fjsp.analysis.summary import Summary, summarise
from fjsp.analysis.tables.convergence import CurvePoint, family_curves
from fjsp.analysis.tables.csv_file import REPORT, write_table
from fjsp.analysis.tables.families import SIMULATED_MEASURES, FamilyFigure, summarise_families
from fjsp.model.objective import Objective
from fjsp.model.schedule import orders_of
from fjsp.results.folder import ResultsFolder
from fjsp.results.parts import split
from fjsp.study.plan import Group, Study

FILES = {
    "summary": "summary.csv",
    "families": "families.csv",
    "simulated": "simulation.csv",
    "curves": "convergence.csv",
}
_RUNS_AT_A_TIME = 500


@dataclass(frozen=True)
class SimulatedRun:
    run_id: str
    instance: str
    algorithm: str
    block: str
    samples: int
    makespan: float
    lower_bound: float
    me_percent: float
    f_percent: float | None
    f_later_percent: float | None
    bound_is_optimum: bool


@dataclass(frozen=True)
class Findings:
    summary: list[Summary]
    families: list[FamilyFigure]
    simulated: list[SimulatedRun]
    curves: list[CurvePoint]
    objectives: dict[str, Objective]
    """By block. Any targets are those of its first instance."""


def find(stored: StoredRuns, samples: int | None, summary: list[Summary] | None = None) -> Findings:
    """With `samples`, every stored schedule is simulated too. `summary` is for a caller that has it already."""
    rows = {group.id: stored.rows(group) for group in stored.groups}
    simulated: list[SimulatedRun] = []
    if summary is None:
        summary = [summarise(group, rows[group.id], stored.study.replications(group)) for group in stored.groups]
    for group in stored.groups if samples else ():
        assert samples
        by_id = {run.run_id: run for run in simulate_group(stored, group, samples)}
        simulated += by_id.values()
        in_rows = [by_id.get(run_id) for run_id in rows[group.id]["run_id"].to_pylist()]
        for measure in SIMULATED_MEASURES:
            column = pa.array([run and getattr(run, measure) for run in in_rows], pa.float64())
            rows[group.id] = rows[group.id].append_column(measure, column)
    curves = family_curves(stored.folder.parts, stored.groups, stored.runs)
    objectives = {group.block: group.task.problem.objective for group in reversed(stored.groups)}
    return Findings(summary, summarise_families(stored.groups, rows), simulated, curves, objectives)


def write_findings(folder: ResultsFolder, study: Study, samples: int | None) -> Findings:
    findings = find(StoredRuns(folder, study), samples)
    for field, file in FILES.items():
        write_table(folder.path / REPORT / file, getattr(findings, field))
    return findings


def simulate_group(stored: StoredRuns, group: Group, samples: int) -> Iterator[SimulatedRun]:
    """By replication. Failed runs have no schedule."""
    realisations = stored.realisations(group, samples)
    runs = stored.rows(group).sort_by("replication")
    for first in range(0, len(runs), _RUNS_AT_A_TIME):
        some = runs.slice(first, _RUNS_AT_A_TIME)
        columns = ["position", "machine", "job", "operation"]
        schedules = split(stored.read("schedules", some, ["run_id", *columns]), "run_id")
        for run_id in filter(schedules.__contains__, some["run_id"].to_pylist()):
            places = schedules[run_id].select(columns).to_pydict().values()
            found = realisations.simulate(orders_of(zip(*places, strict=True)))
            yield SimulatedRun(
                run_id=run_id,
                instance=group.instance,
                algorithm=group.label,
                block=group.block,
                samples=samples,
                makespan=found.makespan,
                lower_bound=found.lower_bound,
                me_percent=100 * found.makespan_error,
                f_percent=_percent(found.feasibility_error),
                f_later_percent=_percent(found.later_feasibility_error),
                bound_is_optimum=found.bound_is_optimum,
            )


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share
