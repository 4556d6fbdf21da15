"""The tables that need no comparison. The report, the printed summary and `--no-report` all take them from here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.simulation import SimulatedRun
from fjsp.analysis.statistics.relative import NO_DEVIATION
from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.convergence import ConvergencePoint, family_curves
from fjsp.analysis.tables.csv_file import REPORT, write_table
from fjsp.analysis.tables.effort import effort_cautions
from fjsp.analysis.tables.families import FamilySummary, summarise_families
from fjsp.analysis.tables.indicators import IndicatorRow, indicator_rows, reference_rows
from fjsp.analysis.tables.robustness import RobustnessRow, robustness
from fjsp.model.objective import Goals
from fjsp.study.front_reference import REFERENCE_FILE

FILES = ("summary.csv", "families.csv", "simulation.csv", "convergence.csv")
FRONT_FILES = ("indicators.csv", REFERENCE_FILE)


@dataclass(frozen=True)
class StudyTables:
    """The rows of a study's tables that need no test: the summary, the families, simulations and curves."""

    summary: list[RunSummary]
    families: dict[tuple[str, str], list[FamilySummary]]
    """By folder and block."""
    simulated: list[SimulatedRun]
    robustness: list[RobustnessRow]
    curves: list[ConvergencePoint]
    objectives: dict[str, Goals]
    """What each block is judged by. Any targets are those of its first instance."""
    indicators: list[IndicatorRow]
    reference: list[SimpleNamespace]
    cautions: dict[str, list[str]]
    """By block, where its evaluations or times do not compare."""

    @property
    def has_fronts(self) -> bool:
        return any(summary.indicator for summary in self.summary)

    @property
    def family_rows(self) -> list[FamilySummary]:
        return [row for rows in self.families.values() for row in rows]

    @property
    def by_file(self) -> dict[str, Iterable[Any]]:
        rows: list[Iterable[Any]] = [self.summary, self.family_rows, self.simulated, self.curves]
        rows += [self.indicators, self.reference] if self.has_fronts else []
        return dict(zip((*FILES, *FRONT_FILES), rows, strict=False))

    def write(self, results_folder: Path) -> None:
        for file, rows in self.by_file.items():
            write_table(results_folder / REPORT / file, rows, self.has_fronts)


def tabulate(run_sets: Sequence[FolderRunSet], samples: int | None) -> StudyTables:
    """Work out the tables of one folder or several. With `samples`, every stored schedule is simulated too."""
    run_sets = [run_set for run_set in run_sets if not run_set.is_waiting]
    families, curves = defaultdict(list), []
    folders = {run_set.folder: run_set.stored for run_set in run_sets}
    for folder, stored in folders.items():
        inside, is_alone = [run_set for run_set in run_sets if run_set.folder == folder], len(folders) == 1
        # These two tables have no column for the objective, and their deviations would be from one folder's best.
        labels = {run_set.group.label: run_set.algorithm for run_set in inside}
        labels |= {label: f"{label} ({folder})" for label, name in labels.items() if name == label and not is_alone}
        for row in summarise_families(inside, {run_set: run_set.simulated(samples) for run_set in inside}):
            row = row if is_alone else replace(row, **NO_DEVIATION)
            families[folder, row.block].append(replace(row, algorithm=labels[row.algorithm]))
        curves += [replace(point, algorithm=labels[point.algorithm]) for point in family_curves(stored)]
    simulated = [run for run_set in run_sets for run in run_set.simulated(samples)]
    objectives = {run_set.group.block: run_set.judged_by for run_set in reversed(run_sets)}
    means = list(robustness(run_sets, samples))
    summary, indicators = [run_set.summary for run_set in run_sets], list(indicator_rows(run_sets))
    cautions = {name: effort_cautions([each for each in run_sets if each.group.block == name]) for name in objectives}
    reference = reference_rows(run_sets)
    return StudyTables(summary, dict(families), simulated, means, curves, objectives, indicators, reference, cautions)
