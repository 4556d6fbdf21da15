"""A report's figures in full, as CSV."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fjsp.analysis.report.folder import Place
from fjsp.analysis.results import Results
from fjsp.analysis.run_sets import Cell
from fjsp.analysis.simulation import is_small_job_shop
from fjsp.analysis.tables.csv_file import write_table
from fjsp.analysis.tables.families import FamilyFigure
from fjsp.analysis.tables.frames import DEFAULT_SAMPLES, absences, rankings, robustness
from fjsp.analysis.tables.significance import tests_on, tests_over
from fjsp.analysis.tables.study_tables import FILES, Findings, SimulatedRun, find

_MOST_OPERATIONS_UNASKED, _MOST_SOLVED_UNASKED = 200_000, 40


class Figures:
    """Each folder's findings, under the names that they have in `results`."""

    def __init__(self, results: Results, samples: int | None) -> None:
        self.results, self.findings = results, Findings([], [], [], [], {})
        self.simulated: dict[Cell, list[SimulatedRun]] = defaultdict(list)
        self.families: dict[tuple[str, str], list[FamilyFigure]] = defaultdict(list)
        """By folder and block."""
        self.samples = samples or _usual_samples(results)
        for folder in results.folders:
            self._add(folder, [cell for cell in results.cells if cell.folder == folder and not cell.is_waiting])

    def _add(self, folder: str, cells: list[Cell]) -> None:
        found = find(self.results.folders[folder], self.samples, [cell.summary for cell in cells])
        by_names = {(cell.group.block, cell.group.instance, cell.group.label): cell for cell in cells}
        self.findings.summary.extend(found.summary)
        self.findings.objectives.update(found.objectives)
        # These tables have no column for the objective, and their deviations would be from one folder's best.
        is_alone = len(self.results.folders) == 1
        labels = {
            cell.group.label: cell.algorithm
            if is_alone or cell.algorithm != cell.group.label
            else f"{cell.algorithm} ({folder})"
            for cell in cells
        }
        self.findings.curves.extend(replace(point, algorithm=labels[point.algorithm]) for point in found.curves)
        for figure in found.families:
            figure = figure if is_alone else replace(figure, diff_mean=None, diff_sd=None, relative_percent=None)
            self.findings.families.append(replace(figure, algorithm=labels[figure.algorithm]))
            self.families[folder, figure.block].append(self.findings.families[-1])
        for run in found.simulated:
            cell = by_names[run.block, run.instance, run.algorithm]
            self.findings.simulated.append(replace(run, instance=cell.instance, algorithm=cell.algorithm))
            self.simulated[cell].append(run)

    def write(self, place: Place) -> list[str]:
        """Returns the files that have rows."""
        comparisons = self.results.comparisons
        tables: dict[str, Iterable[Any]] = {file: getattr(self.findings, field) for field, file in FILES.items()} | {
            "ranking.csv": (row for own in comparisons for league in own.leagues for row in rankings(own, league)),
            "instance_tests.csv": (
                r for own in comparisons for contest in own.contests.values() for r in tests_on(own, contest)
            ),
            "overall_tests.csv": (
                row for own in comparisons for league in own.leagues for row in tests_over(own, league)
            ),
            "robustness.csv": (row for own in comparisons for row in robustness(own, self.simulated)),
            "missing.csv": (row for own in comparisons for row in absences(own)),
        }
        return [file for file, rows in tables.items() if write_table(place.claim(file), rows)]


def _usual_samples(results: Results) -> int | None:
    """The study's own number; or, where that takes a few seconds at most, a default."""
    if asked := max(stored.study.samples or 0 for stored in results.folders.values()):
        return asked
    shops = [(cell.group.task.problem.instance, len(cell.values)) for cell in results.cells]
    operations = sum(runs * shop.operation_count for shop, runs in shops)
    is_worth_it = operations <= _MOST_OPERATIONS_UNASKED and not all(shop.is_crisp for shop, _ in shops)
    solved = len({id(shop) for shop, _ in shops if is_small_job_shop(shop) and not shop.is_crisp})
    return DEFAULT_SAMPLES if is_worth_it and solved <= _MOST_SOLVED_UNASKED else None
