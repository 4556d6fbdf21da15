"""How much of one algorithm's fronts another's cover."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fjsp.analysis.comparison import Comparison
from fjsp.analysis.statistics.indicators import coverage
from fjsp.analysis.statistics.verdicts import pairs_to_test
from fjsp.analysis.tables.columns import ComparisonColumns, comparison_columns

MOST_RUNS_PAIRED = 50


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
