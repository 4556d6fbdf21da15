"""The algorithms' ranks over the instances."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fjsp.analysis.comparison import Comparison, OverallComparison, has_one_number
from fjsp.analysis.statistics.relative import NO_DEVIATION, deviation_columns
from fjsp.analysis.tables.columns import JudgedColumns, judged_columns


@dataclass(frozen=True, kw_only=True)
class RankingRow(JudgedColumns):
    """A row of `ranking.csv`: one algorithm over the instances."""

    family: str
    algorithm: str
    instances: int
    mean: float
    mean_rank: float
    times_best: int
    diff_mean: float | None
    diff_sd: float | None
    relative_percent: float | None
    counted: int
    unchecked: bool
    ranked_with: str
    """The algorithms from elsewhere in this ranking, which tell it from others of the same family."""


def rankings(comparison: Comparison, overall: OverallComparison) -> Iterator[RankingRow]:
    """Yield a row for each algorithm, the best first."""
    names = overall.algorithms
    values = {
        name: {str(row): value for row, value in enumerate(each)}
        for name, each in zip(names, overall.values.T.tolist(), strict=True)
    }
    behind = deviation_columns(values, comparison.goal) if has_one_number(comparison.objective) else {}
    for place in overall.best_first:
        yield RankingRow(
            **judged_columns(comparison),
            family=overall.family,
            algorithm=names[place],
            instances=len(overall.by_instance),
            mean=float(overall.values[:, place].mean()),
            mean_rank=float(overall.ranks[place]),
            times_best=int((overall.losses[:, place] == overall.losses.min(axis=1)).sum()),
            **behind.get(names[place], NO_DEVIATION),
            counted=len(overall.units),
            unchecked=names[place] in overall.outside,
            ranked_with=", ".join(overall.outside),
        )


def ranking_rows(comparisons: Iterable[Comparison]) -> Iterator[RankingRow]:
    return (row for each in comparisons for overall in each.overall for row in rankings(each, overall))
