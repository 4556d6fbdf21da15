import json
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pandas as pd
import psutil
import pytest
from mlflow import MlflowClient

from fjsp.model.result import TracePoint
from fjsp.results.folder import ResultsFolder
from fjsp.results.outcome import RunOutcome
from fjsp.tracking.location import database_uri
from fjsp.tracking.server_store import MlflowClientStore
from fjsp.tracking.sqlite_store import MlflowSqliteStore
from fjsp.tracking.tracker import Tracker
from fjsp.tracking.tracker_process import tracking
from tests.helpers import (
    FJSP,
    fjsp_command,
    free_port,
    mlflow_runs,
    outcome_of,
    still_alive,
    store_study,
    wait_until,
    write_study,
)
from tests.tracking.helpers import curve


def track(folder, through_client=False):
    store = MlflowSqliteStore(folder)
    list(
        Tracker(
            folder, MlflowClientStore(folder, database_uri(folder.path / "mlflow.db")) if through_client else store
        ).catch_up(True)
    )
    return mlflow_runs(folder.path)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    place = tmp_path_factory.mktemp("tracked")
    folder = store_study(write_study(place), place / "50%41 a?b#c")
    track(folder)
    return folder.path


@pytest.fixture
def out(original, tmp_path):
    """A tracked folder that has been moved."""
    return Path(shutil.copytree(original, tmp_path / "moved"))


def test_a_parent_for_each_group_and_a_child_for_each_replication(original, tmp_path):
    client, parents, children = mlflow_runs(original)
    runs = pd.read_parquet(original / "runs").set_index("run_id")
    traces = pd.read_parquet(original / "traces")
    assert sorted(parent.info.run_name for parent in parents) == ["lei01 islands", "lei01 rkga"]
    assert sorted(child.data.tags["fjsp.run_id"] for child in children) == sorted(runs.index)
    assert {run.info.status for run in parents + children} == {"FINISHED"}
    for child in children:
        row = runs.loc[child.data.tags["fjsp.run_id"]]
        assert client.get_run(child.data.tags["mlflow.parentRunId"]).data.params["algorithm"] == row.algorithm
        assert (child.data.params["seed"], child.data.params["stop.generations"]) == (str(row.seed), "12")
        assert (child.data.metrics["value"], child.data.metrics["makespan_3"]) == (row.value, row.makespan_3)
        (dataset,) = (each.dataset for each in child.inputs.dataset_inputs)
        assert (dataset.name, dataset.digest) == ("lei01", row.instance_hash)
        assert json.loads(dataset.profile) == {"jobs": 15, "machines": 10, "operations": 150}
        history = [[point.step, point.value] for point in client.get_metric_history(child.info.run_id, "best_so_far")]
        assert sorted(history) == traces[traces.run_id == row.name][["generation", "value"]].values.tolist()
        schedule = pd.read_csv(client.download_artifacts(child.info.run_id, "schedule.csv", tmp_path))
        assert len(schedule) == 150 and row.makespan_2 in set(schedule.end_2)
    for parent in parents:
        values = runs[runs.algorithm == parent.data.params["algorithm"]].value
        assert (parent.data.metrics["best"], parent.data.metrics["mean"]) == pytest.approx(
            (values.min(), values.mean())
        )
        assert Path(client.download_artifacts(parent.info.run_id, "gantt.png", tmp_path)).read_bytes()[1:4] == b"PNG"
        assert "lei01" in Path(client.download_artifacts(parent.info.run_id, "gantt.html", tmp_path)).read_text("utf-8")


def test_a_moved_folder_gets_only_its_new_runs_and_keeps_its_artifacts(original, out, tmp_path):
    _, parents, children = track(store_study(write_study(tmp_path, runs=4), out))
    assert len(parents) == 2 and len(children) == 8
    assert {run.info.run_id for run in mlflow_runs(original)[2]} < {run.info.run_id for run in children}
    assert {parent.data.metrics["runs"] for parent in parents} == {4}
    assert all(run.info.artifact_uri.startswith(out.as_uri()) for run in parents + children)


def test_a_store_of_an_earlier_version_gains_datasets_curves_and_views_and_keeps_its_notes(out):
    client, parents, children = mlflow_runs(out)
    for run in parents + children:
        client.set_tag(run.info.run_id, "mlflow.note.content", "mine")
    before = {run.info.run_id: (run.data.metrics, curve(client, run, "best_so_far")) for run in parents + children}
    with closing(sqlite3.connect(out / "mlflow.db")) as database:
        database.executescript(
            "DELETE FROM inputs; DELETE FROM datasets; DELETE FROM experiment_tags;"
            "DELETE FROM latest_metrics WHERE key GLOB 'median_*' OR key GLOB 'island*';"
            "UPDATE tags SET value = 'earlier' WHERE key = 'fjsp.summarised'"
        )
    client, parents, children = track(ResultsFolder(out))
    runs = parents + children
    assert {run.info.run_id: (run.data.metrics, curve(client, run, "best_so_far")) for run in runs} == before
    assert all(run.inputs.dataset_inputs and run.data.tags["mlflow.note.content"] == "mine" for run in runs)
    assert "mlflow.sharedViewState.fjsp-summaries" in client.get_experiment_by_name("small").tags


def test_a_changed_study_hides_the_old_runs(out, tmp_path):
    _, parents, children = track(store_study(write_study(tmp_path, stop={"generations": 3}), out))
    assert len(parents) == 2 and [child.data.params["stop.generations"] for child in children] == ["3"] * 6


@pytest.mark.parametrize("through_client", [False, True])
def test_failed_and_half_logged_runs_are_replaced(out, tmp_path, monkeypatch, through_client):
    study = write_study(tmp_path, runs=4)
    _, _, children = track(store_study(study, out, lambda run: RunOutcome(datetime.now(UTC), error="x" * 20_000)))
    assert [child.info.status for child in children].count("FAILED") == 2
    folder = store_study(study, out)
    with monkeypatch.context() as patch, pytest.raises(TypeError):
        patch.setattr(MlflowClient, "log_artifact", None)
        track(folder, through_client=True)
    assert [child.info.status for child in track(folder, through_client)[2]] == ["FINISHED"] * 8


def test_writing_the_database_directly_gives_what_mlflows_client_gives(original, out):
    def view(client, *kinds):
        def one(run):
            tags = {key: value for key, value in run.data.tags.items() if key != "mlflow.parentRunId"}
            files = sorted((file.path, file.file_size) for file in client.list_artifacts(run.info.run_id))
            history = {key: curve(client, run, key) for key in run.data.metrics}
            (dataset,) = (each.to_dictionary() for each in run.inputs.dataset_inputs)
            info = run.info.status, run.info.start_time, run.info.end_time, run.info.user_id
            return tags, run.data.params, run.data.metrics, files, history, info, dataset

        return {run.info.run_name: one(run) for runs in kinds for run in runs}

    (out / "mlflow.db").unlink()
    assert view(*track(ResultsFolder(out), through_client=True)) == view(*mlflow_runs(original))


def test_a_study_can_track_summaries_only_and_a_family_has_one_for_each_algorithm(tmp_path):
    instances = ["lei01", {"generate": "fuzzify", "from": "ft06", "count": 3}]
    folder = store_study(write_study(tmp_path, tracking="summaries", instances=instances), tmp_path / "out")
    track(folder)
    _, parents, children = track(folder)
    by_name = {parent.info.run_name: parent.data.metrics for parent in parents}
    assert children == [] and len(parents) == 4 and by_name["lei01 islands"]["runs"] == 3
    values = pd.read_parquet(folder.path / "runs").query("family == 'ft06-fuzzy' and algorithm == 'rkga'").value
    assert (by_name["ft06-fuzzy rkga"]["mean"], by_name["ft06-fuzzy rkga"]["runs"]) == (pytest.approx(values.mean()), 9)


@pytest.mark.thorough
def test_a_tracker_outlasts_a_store_that_is_down_for_a_while(out, tmp_path):
    folder = store_study(write_study(tmp_path, runs=4), out)
    (out / "mlflow.db").rename(out / "away")
    (out / "mlflow.db").write_text("not a database, for now" * 99)
    with tracking(folder, None) as tracker:
        wait_until((out / ".tracking-lock").exists)
        time.sleep(1)
        (out / "away").replace(out / "mlflow.db")
        wait_until(lambda: len(list(out.glob("mlartifacts/*"))) == 2 + 8)
        tracker.finish(patient=True)
    assert list(map(len, mlflow_runs(out)[1:])) == [2, 8]


def test_runs_that_were_done_again_are_logged_again(out, tmp_path):
    before = {child.info.run_id for child in mlflow_runs(out)[2]}
    for batch in (out / "runs").glob("part-*"):
        batch.unlink()
    after = {child.info.run_id for child in track(store_study(write_study(tmp_path), out))[2]}
    assert len(after) == 6 and not before & after


@pytest.mark.parametrize("through_client", [False, True])
def test_a_long_trace_is_logged_whole(out, tmp_path, through_client):
    def with_long_trace(run):
        outcome = outcome_of(run)
        object.__setattr__(outcome.result, "trace", [TracePoint(step, step, 0.0, -step) for step in range(2500)])
        return outcome

    client, _, children = track(
        store_study(write_study(tmp_path, runs=1, algorithms=["rkga"]), out, with_long_trace), through_client
    )
    assert len(client.get_metric_history(children[0].info.run_id, "best_so_far")) == 2500


@pytest.mark.thorough
def test_the_ui_serves_on_loopback_takes_runs_as_a_server_and_leaves_no_process(out, tmp_path):
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    with subprocess.Popen([*FJSP, "ui", out, "--port", str(port)], stdout=subprocess.PIPE, text=True) as ui:
        try:
            assert url in ui.stdout.readline()
            family = psutil.Process(ui.pid).children(recursive=True)
            listening = {c.laddr.ip for process in family for c in process.net_connections() if c.status == "LISTEN"}
            assert listening == {"127.0.0.1"}
            parent = mlflow_runs(url)[1][0]
            chart = build_opener(ProxyHandler({})).open(
                f"{url}/get-artifact?path=gantt.png&run_uuid={parent.info.run_id}"
            )
            assert chart.read()[1:4] == b"PNG"
            assert "choose another with --port" in fjsp_command("ui", out, "--port", port, status=2).stderr

            other = store_study(write_study(tmp_path, name='it\'s "50%"', runs=1), tmp_path / "other").path
            printed = fjsp_command("track", other, "--tracking-uri", url).stdout
            assert f"{url}/#/experiments/2/runs?" in printed and "viewStateShareKey=fjsp-summaries" in printed
            assert len(mlflow_runs(url, json.loads((other / "manifest.json").read_text())["study"])[2]) == 2
            assert not (other / "mlflow.db").exists()
        finally:
            ui.terminate()
    assert ui.returncode == 130 and still_alive(family) == []
