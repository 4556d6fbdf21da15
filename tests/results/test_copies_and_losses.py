"""A run counts once, however its files were copied, and a run that is gone is noticed."""

import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pytest

import fjsp
from fjsp import analysis
from fjsp.analysis.tables.study_tables import tabulate
from fjsp.results.folder import ResultsFolder
from fjsp.results.outcome import RunOutcome
from fjsp.results.run_record import RECORD
from fjsp.tracking.sqlite_store import MlflowSqliteStore
from fjsp.tracking.tracker import Tracker
from tests.helpers import SMALL_STUDY, mlflow_runs, outcome_of, repeatable_part, store_study, write_study
from tests.results.helpers import delete_runs

pytestmark = pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
PLAIN = SMALL_STUDY["algorithms"][0]
OUT, FIRST, SECOND = Path("out"), "part-000001.parquet", "part-000002.parquet"
DATASETS = ("runs", "schedules", "traces", "migrations")


def stored(outcome=outcome_of, **changes):
    return store_study(write_study(Path(), **{"algorithms": [PLAIN]} | changes), OUT, outcome)


def made_by(**changes):
    made = []
    stored(lambda run: made.append((run.group.label, run.replication)) or outcome_of(run), **changes)
    return made


def counts():
    return analysis.summary_table(analysis.load(OUT))[["runs", "missing"]].values.tolist()


def figures():
    results = analysis.load(OUT)
    frames = analysis.summary_table(results), results.runs, results.schedules, results.traces, results.migrations
    return [frame.to_csv() for frame in frames], tabulate(results.run_sets, samples=3), results.best().schedule


@pytest.mark.parametrize("datasets", [["runs"], ["runs", "schedules"], ["traces"], DATASETS])
@pytest.mark.parametrize("name", ["part-000000.parquet", "part-000007.parquet", "part-000001 (copy).parquet"])
def test_a_copied_file_changes_no_figure_and_is_named(cli, datasets, name):
    stored(algorithms=SMALL_STUDY["algorithms"], instances=[{"generate": "fuzzify", "from": "ft06", "count": 1}])
    before = figures()
    for dataset in datasets:
        shutil.copy(OUT / dataset / FIRST, OUT / dataset / name)
    with pytest.warns(fjsp.InputWarning, match="count.* twice"):
        assert figures() == before
    assert "6 of 6 runs done" in cli("status", OUT).out
    assert name in (faults := cli("verify", OUT, status=1).err) and "stored twice" in faults


def test_the_report_and_mlflow_count_a_copied_run_once_and_the_next_run_removes_the_copy(cli):
    before = repeatable_part(stored().path)
    shutil.copy(OUT / "runs" / FIRST, OUT / "runs/part-000000.parquet")
    cli("report", OUT, "--samples", 1)
    assert pd.read_csv(OUT / "report/summary.csv").runs.tolist() == [3]
    list(Tracker(folder := ResultsFolder(OUT), MlflowSqliteStore(folder)).catch_up(final=True))
    _, (parent,), children = mlflow_runs(OUT)
    assert (parent.data.metrics["runs"], len(children)) == (3, 3)
    assert made_by() == [] and repeatable_part(OUT) == before and "no fault" in cli("verify", OUT).out


def test_copies_within_a_file_of_format_1_and_among_runs_that_were_set_aside_count_once():
    shutil.copytree(Path(__file__).with_name("format_1"), "old")
    part = Path("old/runs", ResultsFolder(Path("old")).parts.names()[0])
    shutil.copy(part, part.with_stem(f"{part.stem} (copy)"))
    assert set(analysis.summary_table(analysis.load("old")).runs) == {1} and len(analysis.load("old").traces)

    before = repeatable_part(stored().path)
    stored(seed=8)
    rows = pd.read_parquet(aside := OUT / "superseded/runs" / FIRST)
    pd.concat([rows, rows[:2]]).to_parquet(aside, index=False)
    assert analysis.summary_table(analysis.load(OUT / "superseded")).runs.tolist() == [3]
    assert made_by() == [] and repeatable_part(OUT) == before


def test_another_attempt_at_the_same_run_is_refused_and_kept(cli):
    other = store_study(write_study(Path(), algorithms=[PLAIN]), Path("other")).path
    stored()
    shutil.copy(other / "runs" / FIRST, OUT / "runs" / SECOND)
    for command in (["report", OUT], ["status", OUT], ["run", OUT / "study.yaml"]):
        printed = cli(*command, status=2).err
        assert FIRST in printed and SECOND in printed and "the two differ" in printed
    assert len(pd.read_parquet(OUT / "runs")) == 6


@pytest.mark.parametrize("dataset", ["schedules", "traces"])
def test_a_file_that_was_copied_over_another_is_named(dataset):
    stored(runs=1)
    stored(runs=3)
    shutil.copy(OUT / dataset / FIRST, OUT / dataset / SECOND)
    with pytest.raises(fjsp.InputError, match=f"{dataset}/{SECOND}: the run .*-2 is missing"):
        figures()
    (OUT / "runs" / SECOND).unlink()
    assert made_by(runs=3) == [("rkga", 2), ("rkga", 3)] and counts() == [[3, 0]]


def test_fewer_runs_in_the_study_file_leave_the_folder_with_all_that_it_has(cli):
    stored(runs=5)
    stored(runs=10)
    assert made_by(runs=5) == [] and "\nruns: 10\n" in (OUT / "study.yaml").read_text()
    assert "finished, with 10 of 10 runs done" in cli("status", OUT).out and counts() == [[10, 0]]

    (OUT / "runs" / SECOND).unlink()
    assert "stopped, with 5 of 10 runs done, 5 lost" in cli("status", OUT).out
    assert "lei01 rkga #10 (" in cli("verify", OUT, status=1).err
    with pytest.warns(fjsp.InputWarning, match="5 run.s. that the folder once had are lost"):
        assert counts() == [[5, 5]]
    assert "10 runs, 5 to do" in cli("run", "input.yaml", "--out", OUT, "--dry-run").out
    assert made_by(runs=5) == [("rkga", number) for number in range(6, 11)] and "no fault" in cli("verify", OUT).out


def test_only_the_groups_that_had_further_runs_keep_them(cli):
    stored(runs=4)
    both = {"algorithms": [PLAIN | {"label": "renamed"}, PLAIN | {"label": "new", "population": 4}], "runs": 2}
    assert made_by(**both) == [("new", 1), ("new", 2)]
    delete_runs(OUT, "replication == 4")
    assert counts() == [[3, 1], [2, 0]] and "1 fault(s)" in cli("verify", OUT, status=1).out
    assert made_by(**both) == [("renamed", 4)]


def test_a_lost_run_behind_a_mean_is_named_and_made_again_alone(cli):
    blocks = [{"name": "first", "stop": {"stall": 2}}, {"name": "second", "stop": {"evaluations": "mean(first)"}}]
    before = repeatable_part(stored(blocks=blocks, runs=4).path)
    assert made_by(blocks=blocks, runs=2) == []
    delete_runs(OUT, "block == 'first' and replication == 4")
    assert "lost, such as first lei01 rkga #4" in cli("report", OUT, status=2).err
    assert made_by(blocks=blocks, runs=2) == [("rkga", 4)] and repeatable_part(OUT) == before
    assert "\nruns: 4\n" in (OUT / "study.yaml").read_text()


def test_runs_that_are_not_yet_made_have_failed_or_were_set_aside_are_not_lost(cli):
    stored(seed=1)
    stored(lambda run: RunOutcome(datetime.now(UTC), error="broken") if run.replication == 2 else outcome_of(run))
    delete_runs(OUT, "status == 'failed'")
    (OUT / "study.yaml").write_text((OUT / "study.yaml").read_text().replace("runs: 3", "runs: 5"))
    printed = cli("verify", OUT).out
    assert "no fault" in printed and "3 runs of the study are not yet made or have failed" in printed


def test_a_folder_from_before_the_record_shows_a_loss_by_its_schedules_and_gets_a_record(cli):
    stored(runs=1)
    stored(runs=3)
    (OUT / RECORD).unlink()
    assert "no fault" in cli("verify", OUT).out
    shutil.copytree(OUT, "damaged")
    Path("damaged/runs", SECOND).unlink()
    assert "2 fault(s)" in cli("verify", "damaged", status=1).out
    assert made_by(runs=1) == [] and list(json.loads((OUT / RECORD).read_text())["groups"].values()) == [[[1, 3]]]


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1, "groups": {"a": [[1, 1e18]]}}', '{"format": 2}'])
def test_a_damaged_or_newer_record_is_named(cli, text):
    stored()
    (OUT / RECORD).write_text(text)
    assert f"{RECORD}: {'format 2 is from a newer' if '2' in text else 'damaged'}" in cli("verify", OUT, status=2).err
