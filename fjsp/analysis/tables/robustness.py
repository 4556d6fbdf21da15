"""How each algorithm's schedules fare under sampled durations: the means of ME and F."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import fmean

from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.summary import mean_of
from fjsp.analysis.tables.columns import ComparisonColumns, run_set_columns


@dataclass(frozen=True, kw_only=True)
class RobustnessRow(ComparisonColumns):
    """A row of `robustness.csv`: the means of one algorithm's simulated runs on one instance."""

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


def robustness(run_sets: Iterable[FolderRunSet], samples: int | None) -> Iterator[RobustnessRow]:
    for run_set in run_sets:
        if runs := run_set.simulated(samples):
            yield RobustnessRow(
                **run_set_columns(run_set),
                runs=len(runs),
                samples=runs[0].samples,
                expected_makespan=fmean(run_set.finished["expected_makespan"].to_pylist()),
                makespan=fmean(run.makespan for run in runs),
                lower_bound=runs[0].lower_bound,
                me_percent=fmean(run.me_percent for run in runs),
                f_percent=mean_of(run.f_percent for run in runs),
                f_later_percent=mean_of(run.f_later_percent for run in runs),
                bound_is_optimum=runs[0].bound_is_optimum,
            )
