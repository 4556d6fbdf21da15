import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import outcome_of, store_study, write_study


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    place = tmp_path_factory.mktemp("verified")
    return store_study(write_study(place), place / "out").path


@pytest.fixture
def out(original, tmp_path):
    return Path(shutil.copytree(original, tmp_path / "out"))


def test_a_sound_folder(cli, out):
    assert "Timed 6 schedules again, and ran 6 again from their seeds: no fault" in cli("verify", out, "--rerun", 9).out
    assert "finished, with 6 of 6 runs done" in cli("status", out).out


def changed(column, change):
    return lambda rows: rows.assign(**{column: rows[column].where(rows.index != 0, change(rows[column][0]))})


@pytest.mark.parametrize(
    ("dataset", "tamper", "message"),
    [
        ("runs", changed("value", lambda value: value - 0.25), "value is stored as"),
        ("runs", changed("ai_avg", lambda value: value + 1e-9), "ai_avg is stored as"),
        ("runs", changed("seed", lambda seed: seed + 1), "seed is stored as"),
        ("runs", changed("algorithm", lambda _: "islands"), "algorithm is stored as"),
        ("runs", changed("evaluations", lambda count: count - 1), "evaluations is stored as"),
        ("runs", lambda rows: pd.concat([rows, rows[:1]]), "stored twice"),
        ("schedules", changed("end_3", lambda end: end + 1), "job 1 operation 1: end_3 is stored as"),
        ("schedules", changed("machine", lambda machine: machine % 10 + 1), "cannot run on machine"),
        ("schedules", changed("position", lambda _: 99), "#1"),
        ("schedules", lambda rows: rows[1:], "job 1 operation 1 is missing"),
        ("traces", lambda rows: rows[rows.run_id != rows.run_id[0]], "its trace is missing"),
    ],
)
def test_any_change_to_a_stored_figure_is_found(cli, out, dataset, tamper, message):
    (path,) = (out / dataset).glob("part-*")
    tamper(pd.read_parquet(path)).to_parquet(path, index=False)
    printed = cli("verify", out, status=1)
    assert message in printed.err and "lei01 rkga #1" in printed.err and "1 fault(s)" in printed.out


def test_a_damaged_file_and_a_changed_instance_are_faults(cli, out):
    (instance,) = (out / "instances").iterdir()
    instance.write_text(instance.read_text().replace('"release": 0', '"release": 1', 1))
    assert "the instance or the code has changed" in cli("verify", out, status=1).err
    (out / "schedules/part-000001.parquet").write_text("PAR1")
    assert "part-000001.parquet: the file is damaged" in cli("verify", out, status=1).err


def test_only_a_rerun_shows_a_sound_schedule_under_the_wrong_seed(cli, tmp_path):
    study = write_study(tmp_path, runs=1, algorithms=["rkga"])
    out = store_study(study, tmp_path / "out", lambda run: outcome_of(type(run)(run.group, 2))).path
    assert "no fault" in cli("verify", out).out
    assert "its seed gives another result" in cli("verify", out, "--rerun", 1, status=1).err


def test_migrations_are_checked_too(cli, out):
    path = out / "migrations/part-000001.parquet"
    changed("value", lambda value: value + 1)(pd.read_parquet(path)).to_parquet(path, index=False)
    assert "the migrations differ" in cli("verify", out, "--rerun", 6, status=1).err
    path.unlink()
    assert "its migrations are missing" in cli("verify", out, status=1).err
