"""The algorithms' ranks over the instances."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fjsp.analysis.comparison import Comparison, League, has_one_number
from fjsp.analysis.statistics.deviation import deviations, relative_to_best
from fjsp.analysis.tables.columns import Placed, place_of


@dataclass(frozen=True, kw_only=True)
class Ranking(Placed):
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


def rankings(comparison: Comparison, league: League) -> Iterator[Ranking]:
    """The best first."""
    names = league.algorithms
    values = {
        name: {str(row): value for row, value in enumerate(own)}
        for name, own in zip(names, league.values.T.tolist(), strict=True)
    }
    behind = deviations(values, comparison.goal.maximised) if has_one_number(comparison.objective) else {}
    relative = relative_to_best(values, comparison.goal) if behind else {}
    for place in league.best_first:
        deviation = behind.get(names[place])
        yield Ranking(
            **place_of(comparison),
            family=league.family,
            algorithm=names[place],
            instances=len(league.contests),
            mean=float(league.values[:, place].mean()),
            mean_rank=float(league.ranks[place]),
            times_best=int((league.losses[:, place] == league.losses.min(axis=1)).sum()),
            diff_mean=deviation.mean if deviation else None,
            diff_sd=deviation.sd if deviation else None,
            relative_percent=relative.get(names[place]),
            counted=len(league.units),
        )


def ranking_rows(comparisons: Iterable[Comparison]) -> Iterator[Ranking]:
    return (row for own in comparisons for league in own.leagues for row in rankings(own, league))
