import json
from datetime import UTC, datetime

import pandas as pd
import pyarrow.parquet as pq
import pytest

import fjsp
from fjsp.results import parts
from fjsp.results.claiming import lock_folder
from fjsp.results.folder import ResultsFolder
from fjsp.results.outcome import RunOutcome
from fjsp.results.run_index import RunIndex
from fjsp.study.loading import load_study
from tests.helpers import outcome_of, repeatable_part, runs_of, store_study, tied_shop, write_study


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def test_a_stored_run_is_the_run_that_its_seed_gives(tmp_path, out):
    store_study(write_study(tmp_path), out)
    runs, schedules = pd.read_parquet(out / "runs"), pd.read_parquet(out / "schedules")
    row = runs.query("algorithm == 'rkga' and replication == 2").iloc[0]
    again = fjsp.solve("lei01", "rkga", settings={"population": 20}, seed=int(row.seed), generations=12, max="rank")
    assert [row.makespan_1, row.makespan_2, row.makespan_3] == again.metrics["makespan"]
    assert (row.value, row.ai_avg, row.evaluations, row.status) == (again.value, again.metrics["ai_avg"], 260, "ok")
    assert schedules[schedules.run_id == row.run_id].end_3.tolist() == [op.end.high for op in again.schedule]
    assert set(pd.read_parquet(out / "migrations").run_id) == set(runs[runs.algorithm == "islands"].run_id)
    assert {pq.read_schema(path).metadata[b"fjsp.format"] for path in out.glob("*/*.parquet")} == {b"2"}


def test_empty_datasets_open_with_their_columns(tmp_path, out):
    store_study(write_study(tmp_path, algorithms=["rkga"]), out)
    migrations = pd.read_parquet(out / "migrations")
    assert migrations.empty and "source" in migrations


def test_the_folder_holds_a_study_that_gives_the_same_runs_after_a_move(tmp_path, out):
    (tmp_path / "shop.json").write_text(json.dumps(tied_shop(3, 0.1) | {"name": "../<b>: #1"}))
    algorithms = [{"name": "RKGA", "label": "1e5", "mutation_probability": 1e-5, "stop": {"stall": 2}}]
    path = write_study(tmp_path, name="no", instances=["shop.json"], due_dates="total-work", algorithms=algorithms)
    planned = [(run.id, run.seed) for run in runs_of(load_study(path))]
    store_study(path, out)
    (tmp_path / "shop.json").unlink()
    moved = ResultsFolder(out.rename(tmp_path / "moved"))
    assert [(run.id, run.seed) for run in runs_of(moved.study())] == planned


def test_runs_of_a_changed_study_are_set_aside_and_come_back(tmp_path, out):
    store_study(write_study(tmp_path), out)
    before = repeatable_part(out)
    store_study(write_study(tmp_path, stop={"generations": 6}), out)
    assert pd.read_parquet(out / "runs").generations.tolist() == [6] * 6
    assert repeatable_part(out / "superseded") == before
    store_study(write_study(tmp_path), out, outcome=None)
    assert repeatable_part(out) == before


def test_a_retry_takes_the_place_of_a_failed_run(tmp_path, out):
    def second_fails(run):
        return RunOutcome(datetime.now(UTC), error="broken") if run.replication == 2 else outcome_of(run)

    store_study(write_study(tmp_path), out, second_fails)
    failed = pd.read_parquet(out / "runs").query("status == 'failed'")
    assert failed.error.tolist() == ["broken"] * 2 and failed.value.isna().all()
    store_study(write_study(tmp_path), out)
    assert pd.read_parquet(out / "runs").status.tolist() == ["ok"] * 6


def test_a_crash_between_datasets_leaves_nothing_doubled(tmp_path, out, monkeypatch):
    write = parts.write_atomically

    def crash_on_runs(path, content):
        if path.name.startswith("runs.part-"):
            raise OSError("disk full")
        write(path, content)

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(parts, "write_atomically", crash_on_runs)
        store_study(write_study(tmp_path, runs=2), out)
    store_study(write_study(tmp_path), out)
    store_study(write_study(tmp_path), tmp_path / "undisturbed")
    assert repeatable_part(out) == repeatable_part(tmp_path / "undisturbed")


@pytest.mark.parametrize("name", ["thesis.tex", "manifest.json", "study.yaml"])
def test_a_folder_with_other_things_is_left_untouched(tmp_path, out, name):
    out.mkdir()
    (out / name).write_text("{}")
    with pytest.raises(fjsp.InputError, match=name):
        store_study(write_study(tmp_path), out)
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [(name, "{}")]


def test_another_study_a_second_writer_and_a_newer_format_are_refused(tmp_path, out):
    with (
        lock_folder(out, load_study(write_study(tmp_path))),
        pytest.raises(fjsp.InputError, match="another 'fjsp run'"),
    ):
        store_study(write_study(tmp_path), out)
    with pytest.raises(fjsp.InputError, match="results of the study 'small'"):
        store_study(write_study(tmp_path, name="other"), out)
    manifest = out / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"fjsp_format": 5}))
    with pytest.raises(fjsp.InputError, match="newer fjsp"):
        store_study(write_study(tmp_path), out)


def test_an_edited_copy_of_an_instance_is_noticed_and_mended(tmp_path, out):
    folder = store_study(write_study(tmp_path), out)
    (copy,) = (out / "instances").iterdir()
    copy.write_text(copy.read_text().replace('"release": 0', '"release": 1', 1))
    with pytest.raises(fjsp.InputError, match="has changed since the runs"):
        folder.groups(folder.study(), RunIndex.of(folder.parts))
    store_study(write_study(tmp_path), out, outcome=None)
    assert len(folder.groups(folder.study(), RunIndex.of(folder.parts))) == 2


def test_a_damaged_file_is_named(tmp_path, out):
    batch = store_study(write_study(tmp_path), out).parts.names()[0]
    (out / "runs" / batch).write_text("")
    with pytest.raises(fjsp.InputError, match=f"{batch}: the file is damaged"):
        store_study(write_study(tmp_path, seed=1), out)
