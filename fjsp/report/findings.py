"""The tables of a results folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from fjsp.model.schedule import orders_of
from fjsp.report.convergence import family_curves
from fjsp.report.families import SIMULATED_MEASURES, FamilyFigure, summarise_families
from fjsp.report.simulation import Realisations
from fjsp.report.summary import Summary, summarise
from fjsp.report.tables import write_table
from fjsp.results import ledger
from fjsp.results.folder import ResultsFolder
from fjsp.results.parts import split
from fjsp.study.plan import Group, Study, split_run_id

_CURVES = "convergence.csv"
_FILES = {"summary": "summary.csv", "families": "families.csv", "simulated": "simulation.csv"}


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


@dataclass(frozen=True)
class Findings:
    summary: list[Summary]
    families: list[FamilyFigure]
    simulated: list[SimulatedRun]


def write_findings(folder: ResultsFolder, study: Study, samples: int | None) -> Findings:
    """With `samples`, every stored schedule is simulated too."""
    runs = folder.parts.runs([*ledger.COLUMNS, "value", "cpu_seconds", *["run_id"] * bool(samples)])
    groups = folder.groups(study, ledger.Ledger([runs]))
    simulated = []
    if samples:
        by_id = {run.run_id: run for run in _simulate(folder, groups, samples)}
        in_rows = [by_id.get(run_id) for run_id in runs["run_id"].to_pylist()]
        for measure in SIMULATED_MEASURES:
            runs = runs.append_column(
                measure, pa.array([run and getattr(run, measure) for run in in_rows], pa.float64())
            )
        places = {group.id: place for place, group in enumerate(groups)}
        order = sorted(map(split_run_id, by_id), key=lambda run: (places[run[0]], run[1]))
        simulated = [by_id[f"{group}-{replication}"] for group, replication in order]
    rows, none = split(runs, "group_id"), runs.slice(0, 0)
    summary = [summarise(group, rows.get(group.id, none)) for group in groups]
    findings = Findings(summary, summarise_families(groups, rows), simulated)
    write_table(folder, _CURVES, family_curves(folder.parts, groups, runs))
    for field, file in _FILES.items():
        write_table(folder, file, getattr(findings, field))
    return findings


def remove_tables(folder: ResultsFolder) -> None:
    for file in (*_FILES.values(), _CURVES):
        write_table(folder, file, [])


def _simulate(folder: ResultsFolder, groups: Sequence[Group], samples: int) -> Iterator[SimulatedRun]:
    by_id = {group.id: group for group in groups}
    for part in folder.parts.names():
        runs = split(folder.parts.read("runs", part, ["group_id", "run_id"]), "group_id")
        schedules = folder.parts.by_run("schedules", part)
        # While the study runs, the part may have gained groups.
        for group in (by_id[key] for key in runs if key in by_id):
            realisations = Realisations(group.task.problem.instance, samples, group.study_seed)
            for run_id in schedules.keys() & runs[group.id]["run_id"].to_pylist():
                places = schedules[run_id].select(["position", "machine", "job", "operation"]).to_pydict().values()
                makespan, bound, me, f = realisations.simulate(orders_of(zip(*places, strict=True)))
                names = run_id, group.instance, group.label, group.block
                yield SimulatedRun(*names, samples, makespan, bound, 100 * me, None if f is None else 100 * f)
