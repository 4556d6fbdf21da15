"""The tables of a report: as rows for its files, and as data frames for users."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from statistics import fmean
from typing import Any

import pandas as pd

from fjsp.analysis.comparison import Comparison, League, has_one_number
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.run_sets import Cell
from fjsp.analysis.statistics.deviation import deviations, relative_to_best
from fjsp.analysis.summary import Summary, mean_of
from fjsp.analysis.tables.significance import InstanceTest, OverallTest, Placed, place_of, tests_on, tests_over
from fjsp.analysis.tables.study_tables import SimulatedRun, simulate_group
from fjsp.inputs.settings import Settings
from fjsp.study.schema import SampleCount, Seed

DEFAULT_SAMPLES = 1000


class Sampling(Settings):
    samples: SampleCount | None
    seed: Seed = 0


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


@dataclass(frozen=True, kw_only=True)
class Absence(Placed):
    instance: str
    algorithm: str
    finished: int
    failed: int
    missing: int
    cause: str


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


def _place_of_cell(cell: Cell) -> dict[str, Any]:
    """As in its summary, so that the tables can be joined."""
    return {
        key: getattr(cell.summary, key) for key in ("block", "objective", "max", "due_dates", "instance", "algorithm")
    }


def robustness(comparison: Comparison, simulated: Mapping[Cell, Sequence[SimulatedRun]]) -> Iterator[Robustness]:
    for cell in comparison.cells:
        if runs := simulated.get(cell):
            yield Robustness(
                **_place_of_cell(cell),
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


def absences(comparison: Comparison) -> Iterator[Absence]:
    for cell in comparison.cells:
        summary = cell.summary
        if summary.failed or summary.missing:
            errors = Counter(
                error.strip().rpartition("\n")[2][:300] for error in cell.rows["error"].to_pylist() if error
            )
            unrun = "waits for the runs behind a mean" if cell.is_waiting else "not run yet"
            yield Absence(
                **_place_of_cell(cell),
                finished=summary.runs,
                failed=summary.failed,
                missing=summary.missing,
                cause=errors.most_common(1)[0][0] if errors else unrun,
            )


def _frame(kind: Any, rows: Iterable[Any]) -> pd.DataFrame:
    frame = pd.DataFrame(map(vars, rows), columns=[field.name for field in fields(kind)])
    return frame.astype({field.name: float for field in fields(kind) if field.type == float | None})


@takes_results
def summary_table(results: Results) -> pd.DataFrame:
    """The figures of each algorithm on each instance, with the paper's and the bound."""
    return _frame(Summary, (cell.summary for cell in results.cells if not cell.is_waiting))


@takes_results
def ranking_table(results: Results) -> pd.DataFrame:
    """Mean ranks over the instances, and the deviation from the best method."""
    return _frame(
        Ranking, (row for own in results.comparisons for league in own.leagues for row in rankings(own, league))
    )


@takes_results
def robustness_table(results: Results, samples: int = DEFAULT_SAMPLES) -> pd.DataFrame:
    """ME and F: how the stored schedules fare under sampled durations."""
    count = Sampling.parse({"samples": samples}).samples or DEFAULT_SAMPLES
    simulated = {
        cell: list(simulate_group(cell.stored, cell.group, count)) for cell in results.cells if len(cell.values)
    }
    return _frame(Robustness, (row for own in results.comparisons for row in robustness(own, simulated)))


@takes_results
def missing_table(results: Results) -> pd.DataFrame:
    """Where runs have failed or are yet to run."""
    return _frame(Absence, (row for own in results.comparisons for row in absences(own)))


@takes_results
def instance_tests(results: Results) -> pd.DataFrame:
    """On each instance: Kruskal-Wallis, then Mann-Whitney for each pair, with Holm's correction and the effect."""
    contests = ((own, contest) for own in results.comparisons for contest in own.contests.values())
    return _frame(InstanceTest, (row for own, contest in contests for row in tests_on(own, contest)))


@takes_results
def overall_tests(results: Results) -> pd.DataFrame:
    """Over the instances: Friedman, then Wilcoxon for each pair, with Holm's correction and wins, ties and losses."""
    leagues = ((own, league) for own in results.comparisons for league in own.leagues)
    return _frame(OverallTest, (row for own, league in leagues for row in tests_over(own, league)))
