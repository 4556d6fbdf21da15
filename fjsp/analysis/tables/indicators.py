"""The tables of fronts: each run's indicators, the coverage between algorithms, and what they were measured against."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from fjsp.analysis.comparison import Comparison
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.statistics.indicators import FrontScale, coverage
from fjsp.analysis.statistics.verdicts import pairs_to_test
from fjsp.analysis.tables.columns import ComparisonColumns, comparison_columns, run_set_columns
from fjsp.study.front_reference import FRONT, IDEAL, NADIR, REFERENCE_POINT, heading_of

MOST_RUNS_PAIRED = 50


@dataclass(frozen=True, kw_only=True)
class IndicatorRow(ComparisonColumns):
    """A row of `indicators.csv`: one run's front."""

    instance: str
    algorithm: str
    replication: int
    run_id: str
    points: int
    hypervolume: float
    igd_plus: float
    epsilon: float


def indicator_rows(run_sets: Iterable[FolderRunSet]) -> Iterator[IndicatorRow]:
    for run_set in run_sets:
        if fronts := run_set.fronts:
            for place, run in enumerate(run_set.finished.select(["replication", "run_id"]).to_pylist()):
                figures: dict[str, Any] = {name: float(values[place]) for name, values in fronts.indicators.items()}
                yield IndicatorRow(**run_set_columns(run_set), **run, points=len(fronts.points[place]), **figures)


def scales_of(run_sets: Iterable[FolderRunSet]) -> dict[FrontScale, FolderRunSet]:
    """Return the scales on which some run is measured, each with the first run set that has it."""
    scales: dict[FrontScale, FolderRunSet] = {}
    for run_set in run_sets:
        if run_set.fronts and run_set.fronts.points:
            scales.setdefault(run_set.fronts.scale, run_set)
    return scales


def reference_rows(run_sets: Iterable[FolderRunSet]) -> list[SimpleNamespace]:
    """Return the rows of `front_reference.csv`, which has a column for each measure and can be read back."""
    scales, rows = scales_of(run_sets), []
    empty = dict.fromkeys(heading_of(goal) for scale in scales for goal in scale.goals)
    for scale, run_set in scales.items():
        terms = run_set.terms
        names = {"instance": run_set.instance, "max": terms.max, "due_dates": terms.due_dates}
        corners = [(IDEAL, scale.ideal), (NADIR, scale.nadir), (REFERENCE_POINT, scale.reference_point)]
        for kind, point in [*corners, *((FRONT, each) for each in scale.reference_front)]:
            values = empty | dict(zip(map(heading_of, scale.goals), point.tolist(), strict=True))
            source = "fixed" if kind in scale.fixed else "computed"
            rows.append(SimpleNamespace(**names | {"kind": kind, "source": source} | values))
    return rows


@dataclass(frozen=True, kw_only=True)
class CoverageRow(ComparisonColumns):
    """A row of `coverage.csv`: a pair of algorithms on one instance."""

    instance: str
    first: str
    second: str
    first_covers_second: float
    second_covers_first: float


def coverage_rows(comparisons: Iterable[Comparison]) -> Iterator[CoverageRow]:
    for comparison in (each for each in comparisons if each.has_fronts):
        for on_instance in comparison.finished:
            fronts, names = [each.fronts for each in on_instance.run_sets if each.fronts], on_instance.algorithms
            for first, second in pairs_to_test(len(names), best=on_instance.best_first[0]):
                ones, others = (fronts[place].points[:MOST_RUNS_PAIRED] for place in (first, second))
                yield CoverageRow(
                    **comparison_columns(comparison),
                    instance=on_instance.instance,
                    first=names[first],
                    second=names[second],
                    first_covers_second=coverage(ones, others, fronts[0].scale.goals),
                    second_covers_first=coverage(others, ones, fronts[0].scale.goals),
                )
