"""How each algorithm's schedules fare under sampled durations: the means of ME and F."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import fmean

from fjsp.analysis.run_sets import Cell
from fjsp.analysis.summary import mean_of
from fjsp.analysis.tables.columns import Placed, place_of_cell


@dataclass(frozen=True, kw_only=True)
class Robustness(Placed):
    instance: str
    algorithm: str
    runs: int
    samples: int
    expected_makespan: float
    makespan: float
    lower_bound: float
    me_percent: float
    f_percent: float | None
    f_later_percent: float | None
    bound_is_optimum: bool


def robustness(cells: Iterable[Cell], samples: int | None) -> Iterator[Robustness]:
    for cell in cells:
        if runs := cell.simulated(samples):
            yield Robustness(
                **place_of_cell(cell),
                runs=len(runs),
                samples=runs[0].samples,
                expected_makespan=fmean(cell.finished["expected_makespan"].to_pylist()),
                makespan=fmean(run.makespan for run in runs),
                lower_bound=runs[0].lower_bound,
                me_percent=fmean(run.me_percent for run in runs),
                f_percent=mean_of(run.f_percent for run in runs),
                f_later_percent=mean_of(run.f_later_percent for run in runs),
                bound_is_optimum=runs[0].bound_is_optimum,
            )
