"""`format_1` is a results folder as the first release wrote it. It must never be written again."""

import shutil
from pathlib import Path

import pytest

import fjsp
from fjsp.results.folder import ResultsFolder
from fjsp.study.plan import Run
from tests.helpers import mlflow_runs, outcome_of, repeatable_part

STORED = Path(__file__).with_name("format_1")


@pytest.fixture
def out(tmp_path):
    return Path(shutil.copytree(STORED, tmp_path / "out"))


def test_it_opens_whole_and_needs_no_run(out):
    result = fjsp.run_study(out / "study.yaml")
    assert [summary.runs for summary in result.summary] == [1] * 9 and result.failures == []
    assert repeatable_part(out) == repeatable_part(STORED)
    assert len(mlflow_runs(out, "format-1")[2]) == 9


def test_a_seed_gives_what_it_gave_unless_the_algorithms_revision_has_risen():
    folder = ResultsFolder(STORED)
    rows = {row["run_id"]: row for row in folder.runs()}
    runs = [Run(group, 1) for group in folder.study().groups(rows.values()).values()]
    for run in (run for run in runs if run.group.task.algorithm.revision == 1):
        metrics = outcome_of(run).result.metrics
        assert (run.seed, metrics["expected_makespan"], metrics["ai_avg"]) == tuple(
            rows[run.id][column] for column in ("seed", "expected_makespan", "ai_avg")
        )
