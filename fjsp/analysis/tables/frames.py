"""The report's tables as data frames, for `fjsp.analysis`."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import pandas as pd

from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.simulation import DEFAULT_SAMPLES, Sampling
from fjsp.analysis.summary import Summary
from fjsp.analysis.tables.missing import Absence, absences
from fjsp.analysis.tables.rankings import Ranking, ranking_rows
from fjsp.analysis.tables.robustness import Robustness, robustness
from fjsp.analysis.tables.significance import InstanceTest, OverallTest, instance_test_rows, overall_test_rows


def _frame(kind: Any, rows: Iterable[Any]) -> pd.DataFrame:
    frame = pd.DataFrame(map(vars, rows), columns=[field.name for field in fields(kind)])
    return frame.astype({field.name: float for field in fields(kind) if field.type == float | None})


@takes_results
def summary_table(results: Results) -> pd.DataFrame:
    """The figures of each algorithm on each instance, with the paper's and the bound."""
    return _frame(Summary, (cell.summary for cell in results.cells if not cell.is_waiting))


@takes_results
def ranking_table(results: Results) -> pd.DataFrame:
    return _frame(Ranking, ranking_rows(results.comparisons))


@takes_results
def robustness_table(results: Results, samples: int = DEFAULT_SAMPLES) -> pd.DataFrame:
    count = Sampling.parse({"samples": samples}).samples or DEFAULT_SAMPLES
    return _frame(Robustness, robustness(results.by_comparison, count))


@takes_results
def missing_table(results: Results) -> pd.DataFrame:
    return _frame(Absence, absences(results.by_comparison))


@takes_results
def instance_tests(results: Results) -> pd.DataFrame:
    return _frame(InstanceTest, instance_test_rows(results.comparisons))


@takes_results
def overall_tests(results: Results) -> pd.DataFrame:
    return _frame(OverallTest, overall_test_rows(results.comparisons))
