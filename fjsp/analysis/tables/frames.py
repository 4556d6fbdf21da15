"""The report's tables as data frames, for `fjsp.analysis`."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import pandas as pd

from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.simulation import DEFAULT_SAMPLES, SamplingSettings
from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.csv_file import OUTSIDE_COLUMNS
from fjsp.analysis.tables.indicators import CoverageRow, IndicatorRow, coverage_rows, indicator_rows, reference_rows
from fjsp.analysis.tables.main_effects import MainEffectRow, main_effect_rows, main_effects
from fjsp.analysis.tables.missing import MissingRunsRow, missing_rows
from fjsp.analysis.tables.rankings import RankingRow, ranking_rows
from fjsp.analysis.tables.robustness import RobustnessRow, robustness
from fjsp.analysis.tables.significance import InstanceTestRow, OverallTestRow, instance_test_rows, overall_test_rows


def _frame(kind: Any, rows: Iterable[Any], has_outside: bool = False) -> pd.DataFrame:
    frame = pd.DataFrame(map(vars, rows), columns=[field.name for field in fields(kind)])
    if "indicator" in frame and frame["indicator"].isna().all():
        frame = frame.drop(columns="indicator")
    if not has_outside:
        frame = frame.drop(columns=list(OUTSIDE_COLUMNS), errors="ignore")
    return frame.astype({field.name: float for field in fields(kind) if field.type == float | None})


@takes_results
def summary_table(results: Results) -> pd.DataFrame:
    """Summarise the runs of each algorithm on each instance.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `summary.csv`: the best, mean, median and worst value, the mean's interval, the effort, the
        bound, and a paper's figures where there are any. Results from elsewhere are `unchecked`.

    Raises:
        InputError: `results` is no `Results`.
    """
    stored = (run_set.summary for run_set in results.run_sets if not run_set.is_waiting)
    return _frame(RunSummary, [*stored, *(run_set.summary for run_set in results.outside)], bool(results.outside))


@takes_results
def ranking_table(results: Results) -> pd.DataFrame:
    """Rank the algorithms over the instances.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `ranking.csv`, with a row for each algorithm in each comparison and family, the best first.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(RankingRow, ranking_rows(results.comparisons), bool(results.outside))


@takes_results
def main_effects_table(results: Results) -> pd.DataFrame:
    """Give the main effects of the settings that an orthogonal array or a full grid varies.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `main_effects.csv`, with the mean response and the signal-to-noise ratio at each level of each
        factor. Without such a design it is empty.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(MainEffectRow, main_effect_rows(main_effects(*results.comparisons)))


@takes_results
def robustness_table(results: Results, samples: int = DEFAULT_SAMPLES) -> pd.DataFrame:
    """Simulate every stored schedule under sampled durations.

    Args:
        results: What `load` returns, or a part of it from `only`.
        samples: How many sets of durations are drawn.

    Returns:
        A data frame as `robustness.csv`, with the means of ME and F for each algorithm on each instance.

    Raises:
        InputError: `results` is no `Results`, or `samples` is out of range.
    """
    count = SamplingSettings.parse({"samples": samples}).samples or DEFAULT_SAMPLES
    return _frame(RobustnessRow, robustness(results.by_comparison, count))


@takes_results
def missing_table(results: Results) -> pd.DataFrame:
    """List the runs that have failed or are yet to run.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `missing.csv`, with the counts and the commonest cause. It is empty if the study is whole.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(MissingRunsRow, missing_rows(results.by_comparison))


@takes_results
def instance_tests(results: Results) -> pd.DataFrame:
    """Test on each instance whether the algorithms differ, with the runs as the sample.

    Of over 50 algorithms, only the pairs with the best are tested. With one run each, no pair is.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `instance_tests.csv`: the Kruskal-Wallis test, and a test of each pair with Holm's correction.
        Each row has a sentence that says what it shows.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(InstanceTestRow, instance_test_rows(results.comparisons), bool(results.outside))


@takes_results
def overall_tests(results: Results) -> pd.DataFrame:
    """Test over the instances whether the algorithms differ.

    Instances that derive from one shop count once. The exception is the test within a family that is drawn from a
    single shop, in which each different version counts. Of over 50 algorithms, only the pairs with the best are tested.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `overall_tests.csv`: Friedman's test for three or more algorithms, and Wilcoxon's test of each
        pair with Holm's correction. Each row has a sentence that says what it shows.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(OverallTestRow, overall_test_rows(results.comparisons), bool(results.outside))


@takes_results
def indicator_table(results: Results) -> pd.DataFrame:
    """Give the quality indicators of each run's front.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `indicators.csv`, with `hypervolume`, `igd_plus` and `epsilon`. Without fronts it is empty.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(IndicatorRow, indicator_rows(results.run_sets))


@takes_results
def coverage_table(results: Results) -> pd.DataFrame:
    """Tell on each instance how much of one algorithm's fronts another's cover.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `coverage.csv`, with a row for each pair of algorithms. Without fronts it is empty.

    Raises:
        InputError: `results` is no `Results`.
    """
    return _frame(CoverageRow, coverage_rows(results.comparisons))


@takes_results
def reference_table(results: Results) -> pd.DataFrame:
    """State what the fronts on each instance are measured against.

    Args:
        results: What `load` returns, or a part of it from `only`.

    Returns:
        A data frame as `front_reference.csv`: the ideal, nadir and reference points, and the reference front.

    Raises:
        InputError: `results` is no `Results`.
    """
    return pd.DataFrame(map(vars, reference_rows(results.run_sets)))
