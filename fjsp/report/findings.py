"""The tables of a results folder."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fjsp.model.schedule import orders_of
from fjsp.report.families import FamilyFigure, summarise_families
from fjsp.report.simulation import Realisations
from fjsp.report.summary import Summary, summarise
from fjsp.report.tables import write_table
from fjsp.results.datasets import Row
from fjsp.results.folder import ResultsFolder, group_of
from fjsp.study.plan import Group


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


def write_findings(folder: ResultsFolder, groups: Sequence[Group], samples: int | None) -> Findings:
    """With `samples`, every stored schedule is simulated too."""
    simulated = list(_simulate(folder, groups, samples)) if samples else []
    errors = {run.run_id: {"me_percent": run.me_percent, "f_percent": run.f_percent} for run in simulated}
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in folder.runs():
        rows[row["group_id"]].append(row | errors.get(row["run_id"], {}))
    summary = [summarise(group, rows[group.id]) for group in groups]
    findings = Findings(summary, summarise_families(groups, rows), simulated)
    write_table(folder, "summary.csv", findings.summary)
    write_table(folder, "families.csv", findings.families)
    write_table(folder, "simulation.csv", findings.simulated)
    return findings


def _simulate(folder: ResultsFolder, groups: Sequence[Group], samples: int) -> Iterator[SimulatedRun]:
    batches = defaultdict(list)
    for batch in folder.batches():
        batches[group_of(batch)].append(batch)
    for group in groups:
        realisations = Realisations(group.task.problem.instance, samples, group.study_seed)
        for batch in batches[group.id]:
            for run_id, rows in folder.by_run("schedules", batch, ["job", "operation", "machine", "position"]).items():
                orders = orders_of((row["position"], row["machine"], row["job"], row["operation"]) for row in rows)
                makespan, bound, me, f = realisations.simulate(orders)
                names = run_id, group.instance, group.label, group.block
                yield SimulatedRun(*names, samples, makespan, bound, 100 * me, None if f is None else 100 * f)
