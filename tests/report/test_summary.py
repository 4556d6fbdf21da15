from dataclasses import replace

import pandas as pd
import pytest

import fjsp
from fjsp.report.published import published_figure
from fjsp.report.summary import summarise, write_summary
from tests.helpers import store_study, task_of, write_study

STOP = {"generations": 500}


@pytest.mark.parametrize(("objective", "best"), [("makespan", "min"), ("ai_avg", "max")])
def test_the_summary_agrees_with_pandas_and_keeps_names_as_text(tmp_path, objective, best):
    algorithms = [{"name": "rkga", "label": "=1+1"}]
    folder = store_study(write_study(tmp_path, objective=objective, algorithms=algorithms), tmp_path / "out")
    write_summary(folder, summarise(folder.study().groups, folder.runs()))
    row = pd.read_csv(folder.path / "report/summary.csv").iloc[0]
    expected = pd.read_parquet(folder.path / "runs").value.agg(["count", best, "mean", "std"])
    assert row[["runs", "best", "mean", "std"]].tolist() == pytest.approx(expected.tolist())
    assert row.algorithm == "'=1+1"


def test_a_papers_figure_stands_only_beside_the_same_problem_and_method():
    lei01 = fjsp.load_instance("lei01")
    assert published_figure(task_of(replace(lei01, name="mine"), STOP)).mean == 210.45
    assert published_figure(task_of(lei01, STOP, "ai_min")).mean == 0.693155
    assert published_figure(task_of(lei01.with_due_dates("doublet"), STOP, "ai_min")).mean == 0.883247
    assert published_figure(task_of(lei01.with_due_dates("total-work"), STOP, "ai_min")) is None
    assert published_figure(task_of(lei01, STOP, rule="componentwise")) is None
    assert published_figure(task_of(lei01, STOP, crossover="tpx")) is None
    assert published_figure(task_of(replace(lei01, jobs=lei01.jobs[1:]), STOP)) is None
