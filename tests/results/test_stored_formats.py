"""Each `format_N` is a results folder as the first release with that format wrote it. None may be written again."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import fjsp
from fjsp import analysis
from fjsp.results.folder import ResultsFolder
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import Run
from tests.helpers import mlflow_runs, outcome_of, repeatable_part, store_study, thorough

FORMAT_1, FORMAT_2 = (Path(__file__).with_name(f"format_{number}") for number in (1, 2))
OWN_CODE = Path(__file__).with_name("format_2_own_code")
REVISION_1 = Path(__file__).with_name("format_1_revision_1")
STUDY_3 = Path(__file__).with_name("format_3_study")


@pytest.mark.parametrize(
    ("stored", "runs", "in_mlflow"),
    [thorough(FORMAT_1, 9, [9, 9]), (FORMAT_2, 12, [6, 0]), (OWN_CODE, 2, [2, 2]), (STUDY_3, 2, [2, 2])],
)
def test_it_opens_whole_and_needs_no_run(tmp_path, cli, stored, runs, in_mlflow):
    out = shutil.copytree(stored, tmp_path / "out")
    assert "no fault" in cli("verify", out).out and "finished" in cli("status", out).out
    result = fjsp.run_study(out / "study.yaml", report=stored == FORMAT_1)
    assert [summary.runs for summary in result.summary] == [1] * runs and result.failures == []
    assert repeatable_part(out) == repeatable_part(stored) and not (out / "superseded").exists()
    assert list(map(len, mlflow_runs(out, stored.name.replace("_", "-").removesuffix("-study"))[1:])) == in_mlflow


def test_a_folder_of_format_1_takes_more_runs_and_keeps_its_own(tmp_path, cli):
    out = shutil.copytree(FORMAT_1, tmp_path / "out")
    (out / "study.yaml").write_text((out / "study.yaml").read_text().replace("runs: 1", "runs: 2"))
    assert store_study(out / "study.yaml", out).manifest["fjsp_format"] == 2
    kept = {
        run_id
        for place in (out, out / "superseded")
        if place.exists()
        for run_id in pd.read_parquet(place / "runs").run_id
    }
    assert kept > set(pd.read_parquet(FORMAT_1 / "runs").run_id)
    assert "Timed 18 schedules again: no fault" in cli("verify", out).out


@pytest.mark.parametrize("stored", [FORMAT_1, FORMAT_2])
def test_a_seed_gives_what_it_gave_unless_the_algorithms_revision_has_risen(stored):
    folder = ResultsFolder(stored)
    rows = {row["run_id"]: row for row in pd.read_parquet(stored / "runs").to_dict("records")}
    runs = [Run(group, 1) for group in folder.study().groups(RunIndex.of(folder.parts)).values()]
    for run in (run for run in runs if run.group.task.algorithm.revision == 1):
        metrics = outcome_of(run).result.metrics
        assert (run.seed, metrics["expected_makespan"], metrics["ai_avg"]) == tuple(
            rows[run.id][column] for column in ("seed", "expected_makespan", "ai_avg")
        )


def test_stored_own_code_gets_from_a_seed_what_it_got(cli):
    assert "ran 2 again from their seeds: no fault" in cli("verify", OWN_CODE, "--rerun", 2, "--run-code").out


def test_runs_of_an_earlier_revision_open_verify_and_report_but_are_not_repeated(tmp_path, cli):
    out = shutil.copytree(REVISION_1, tmp_path / "out")
    printed = cli("verify", out, "--rerun", 3).out
    assert "Timed 3 schedules again, and ran 1 again from their seeds: no fault" in printed
    assert "2 runs are from revision 1 of tabu-memetic" in printed and "finished" in cli("status", out).out
    assert analysis.summary_table(analysis.load(out)).runs.tolist() == [1, 1, 1]
    cli("report", out)
    assert "revision 1 of tabu-memetic" in (out / "report/latex/method.tex").read_text()
    assert repeatable_part(out) == repeatable_part(REVISION_1)


def test_a_new_revision_sets_the_earlier_runs_aside_and_says_why(tmp_path, cli):
    out = shutil.copytree(REVISION_1, tmp_path / "out")
    with pytest.warns(
        fjsp.InputWarning, match="tabu-memetic are from revision 1, and this version of fjsp has revision"
    ):
        store_study(out / "study.yaml", out)
    before, now, aside = (set(pd.read_parquet(each / "runs").run_id) for each in (REVISION_1, out, out / "superseded"))
    assert len(now) == 3 and len(aside) == 2 and aside == before - now
    assert "format: 3" in (out / "study.yaml").read_text()
    assert cli("verify", out, "--rerun", 3).out.strip().endswith("ran 3 again from their seeds: no fault(s).")
    labels = analysis.load(REVISION_1, out).algorithms
    assert len({label for label in labels if label.startswith("tabu-memetic")}) == 2


def test_a_folder_that_records_a_revision_opens_whole(tmp_path, cli):
    out = shutil.copytree(Path(__file__).with_name("format_3_revision_2"), tmp_path / "out")
    assert "Timed 3 schedules again: no fault" in cli("verify", out).out and "finished" in cli("status", out).out
    assert "runs are from revision 2 of tabu-memetic" in cli("verify", out, "--rerun", 3).out


def test_fronts_of_an_earlier_revision_open_verify_and_report(tmp_path, cli):
    out = shutil.copytree(Path(__file__).with_name("format_4_revision_1"), tmp_path / "out")
    printed = cli("verify", out, "--rerun", 2).out
    assert "no fault" in printed and "2 runs are from revision 1 of pareto-memetic" in printed
    cli("report", out)
    assert analysis.summary_table(analysis.load(out)).runs.tolist() == [2]


@pytest.mark.parametrize(("number", "runs"), [(3, 1), (4, 2)])
def test_folders_with_set_ups_and_with_fronts_open_whole_and_repeat(tmp_path, cli, number, runs):
    out = shutil.copytree(Path(__file__).with_name(f"format_{number}"), tmp_path / "out")
    assert f"ran {runs} again from their seeds: no fault" in cli("verify", out, "--rerun", runs).out
    assert analysis.summary_table(analysis.load(out)).runs.tolist() == [1] * runs
    assert store_study(out / "study.yaml", out, outcome=None).manifest["fjsp_format"] == number


def test_a_folder_with_a_record_plans_its_further_runs_and_notices_their_loss(tmp_path, cli):
    out = shutil.copytree(Path(__file__).with_name("format_2_record"), tmp_path / "out")
    assert "no fault" in cli("verify", out).out and "finished, with 3 of 3 runs done" in cli("status", out).out
    for file in out.glob("*/part-000002.parquet"):
        file.unlink()
    assert "ft06 rkga #2" in cli("verify", out, status=1).err


def test_a_tunings_folder_opens_whole_with_each_candidates_own_number_of_runs(tmp_path, cli):
    out = shutil.copytree(Path(__file__).with_name("format_5_tuning"), tmp_path / "out")
    assert "no fault" in cli("verify", out, "--rerun", 2).out and "finished" in cli("status", out).out
    summary = analysis.summary_table(analysis.load(out))
    raced = ResultsFolder(out).study().document["raced"]
    assert summary.groupby("algorithm").runs.sum().to_dict() == raced and len(set(raced.values())) > 1
    assert summary.missing.sum() == 0 and store_study(out / "tuned.yaml", tmp_path / "test").study().size == 2
