"""The tables that need no comparison. The report, the printed summary and `--no-report` all take them from here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fjsp.analysis.run_sets import Cell
from fjsp.analysis.simulation import SimulatedRun
from fjsp.analysis.summary import Summary
from fjsp.analysis.tables.convergence import CurvePoint, family_curves
from fjsp.analysis.tables.csv_file import REPORT, write_table
from fjsp.analysis.tables.families import FamilyFigure, summarise_families
from fjsp.analysis.tables.robustness import Robustness, robustness
from fjsp.model.objective import Objective

FILES = ("summary.csv", "families.csv", "simulation.csv", "convergence.csv")


@dataclass(frozen=True)
class Findings:
    summary: list[Summary]
    families: dict[tuple[str, str], list[FamilyFigure]]
    """By folder and block."""
    simulated: list[SimulatedRun]
    robustness: list[Robustness]
    curves: list[CurvePoint]
    objectives: dict[str, Objective]
    """By block. Any targets are those of its first instance."""

    @property
    def family_rows(self) -> list[FamilyFigure]:
        return [row for rows in self.families.values() for row in rows]

    @property
    def by_file(self) -> dict[str, Iterable[Any]]:
        return dict(zip(FILES, (self.summary, self.family_rows, self.simulated, self.curves), strict=True))

    def write(self, results_folder: Path) -> None:
        for file, rows in self.by_file.items():
            write_table(results_folder / REPORT / file, rows)


def tabulate(cells: Sequence[Cell], samples: int | None) -> Findings:
    """Work out the tables of one folder or several. With `samples`, every stored schedule is simulated too."""
    cells = [cell for cell in cells if not cell.is_waiting]
    families, curves = defaultdict(list), []
    folders = {cell.folder: cell.stored for cell in cells}
    for folder, stored in folders.items():
        own, is_alone = [cell for cell in cells if cell.folder == folder], len(folders) == 1
        # These two tables have no column for the objective, and their deviations would be from one folder's best.
        labels = {
            c.group.label: c.algorithm + f" ({folder})" * (not is_alone and c.algorithm == c.group.label) for c in own
        }
        for row in summarise_families(own, {cell: cell.simulated(samples) for cell in own}):
            row = row if is_alone else replace(row, diff_mean=None, diff_sd=None, relative_percent=None)
            families[folder, row.block].append(replace(row, algorithm=labels[row.algorithm]))
        curves += [replace(point, algorithm=labels[point.algorithm]) for point in family_curves(stored)]
    simulated = [run for cell in cells for run in cell.simulated(samples)]
    objectives = {cell.group.block: cell.group.task.problem.objective for cell in reversed(cells)}
    means = list(robustness(cells, samples))
    return Findings([cell.summary for cell in cells], dict(families), simulated, means, curves, objectives)
