"""Finds the grid of settings that a comparison's algorithms form."""

from collections import Counter
from typing import NamedTuple

from fjsp.analysis.comparison import OverallComparison
from fjsp.analysis.tables.designs import numbered
from fjsp.inputs.errors import InputError, unknown
from fjsp.study.orthogonal_arrays import are_orthogonal


class SettingsGrid(NamedTuple):
    """The variants of one method, laid out in rows and columns by their settings."""

    method: str
    across: str
    down: list[str]
    places: dict[tuple[str, str], int]
    """For a row's and a column's values, the algorithm's index in the comparison."""

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for row, _ in self.places))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for _, column in self.places))

    @property
    def is_dense(self) -> bool:
        """Whether enough combinations have run for this to be a grid, and not just a few variants."""
        return len(self.places) >= max(4, 0.75 * len(self.rows) * len(self.columns))


def grid_of(overall: OverallComparison, across: str | None = None) -> SettingsGrid:
    """Return the grid of the method that has the most variants.

    By default, the setting with the most values goes across.
    """
    run_sets = {run_set.algorithm: run_set for first in overall.by_instance[:1] for run_set in first.run_sets}
    methods = Counter(run_set.group.task.algorithm.name for run_set in run_sets.values())
    method = max(methods, key=methods.__getitem__, default="")
    variants = {
        overall.algorithms.index(name): {key: str(value) for key, value in run_set.group.flat_parameters.items()}
        for name, run_set in run_sets.items()
        if run_set.group.task.algorithm.name == method
    }
    keys = dict.fromkeys(key for each in variants.values() for key in each)
    values = {key: [each.get(key, "-") for each in variants.values()] for key in keys}
    varying = sorted((key for key in keys if len(set(values[key])) > 1), key=lambda key: -len(set(values[key])))
    if not varying:
        raise InputError("a heat map needs runs of one method with different settings, on the same instances")
    if across is not None and across not in varying:
        raise unknown("varying setting", across, varying)
    chosen = [across or varying[0]]
    for key in varying:
        # A setting that only follows the others, as a budget may follow the population, adds no row. In an orthogonal
        # array, two settings may decide a third, and yet it has an effect of its own.
        is_factor = all(are_orthogonal(numbered(values[key]), numbered(values[other])) for other in chosen)
        before, after = (set(zip(*(values[k] for k in each), strict=True)) for each in (chosen, [*chosen, key]))
        if is_factor or len(after) > len(before):
            chosen.append(key)
    places: dict[tuple[str, str], int] = {}
    for index, place in enumerate(variants):
        column, *row = (values[key][index] for key in chosen)
        twin = (", ".join(row), column) in places
        places[", ".join(row + [overall.algorithms[place]] * twin), column] = place
    return SettingsGrid(method, chosen[0], chosen[1:], places)
