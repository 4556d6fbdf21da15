"""The report's tables as data frames, for `fjsp.analysis`."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import pandas as pd

from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.simulation import DEFAULT_SAMPLES, SamplingSettings
from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.missing import MissingRunsRow, missing_rows
from fjsp.analysis.tables.rankings import RankingRow, ranking_rows
from fjsp.analysis.tables.robustness import RobustnessRow, robustness
from fjsp.analysis.tables.significance import InstanceTestRow, OverallTestRow, instance_test_rows, overall_test_rows


def _frame(kind: Any, rows: Iterable[Any]) -> pd.DataFrame:
    frame = pd.DataFrame(map(vars, rows), columns=[field.name for field in fields(kind)])
    return frame.astype({field.name: float for field in fields(kind) if field.type == float | None})


@takes_results
def summary_table(results: Results) -> pd.DataFrame:
    """The figures of each algorithm on each instance, with the paper's and the bound."""
    return _frame(RunSummary, (run_set.summary for run_set in results.run_sets if not run_set.is_waiting))


@takes_results
def ranking_table(results: Results) -> pd.DataFrame:
    return _frame(RankingRow, ranking_rows(results.comparisons))


@takes_results
def robustness_table(results: Results, samples: int = DEFAULT_SAMPLES) -> pd.DataFrame:
    count = SamplingSettings.parse({"samples": samples}).samples or DEFAULT_SAMPLES
    return _frame(RobustnessRow, robustness(results.by_comparison, count))


@takes_results
def missing_table(results: Results) -> pd.DataFrame:
    return _frame(MissingRunsRow, missing_rows(results.by_comparison))


@takes_results
def instance_tests(results: Results) -> pd.DataFrame:
    return _frame(InstanceTestRow, instance_test_rows(results.comparisons))


@takes_results
def overall_tests(results: Results) -> pd.DataFrame:
    return _frame(OverallTestRow, overall_test_rows(results.comparisons))
