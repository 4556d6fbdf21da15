"""MLflow's stores as they are met: half made, of another version, shared with others, guarded and busy."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from itertools import count
from pathlib import Path

import psutil
import pytest

from fjsp.processes import end_all, with_descendants
from fjsp.results.folder import ResultsFolder
from fjsp.tracking.location import database_uri
from fjsp.tracking.server_store import MlflowClientStore
from fjsp.tracking.sqlite_file import make_tables
from fjsp.tracking.sqlite_store import MlflowSqliteStore
from fjsp.tracking.tracker import Tracker
from tests.helpers import fjsp_command, free_port, mlflow_runs, store_study, wait_until, write_study

PASSWORD = "a p@ss/word of some length"


def track(path, uri=None):
    folder = ResultsFolder(path)
    list(Tracker(folder, MlflowClientStore(folder, uri) if uri else MlflowSqliteStore(folder)).catch_up(True))


def execute(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


@pytest.fixture
def out(tmp_path):
    return store_study(write_study(tmp_path, runs=2, algorithms=["rkga"]), tmp_path / "out").path


def downgrade(path):
    from alembic import command
    from mlflow.store.db.utils import _get_alembic_config

    command.downgrade(_get_alembic_config(database_uri(path)), "-1")


def mislabel(path):
    execute(path, "UPDATE alembic_version SET version_num = 'of the future'")


@pytest.mark.parametrize("change", [downgrade, mislabel])
def test_a_store_of_another_mlflow_is_upgraded_with_the_users_notes(out, tmp_path, change):
    track(out)
    client, (parent,), _ = mlflow_runs(out)
    client.set_tag(parent.info.run_id, "mlflow.note.content", "my note")
    client.set_experiment_tag(parent.info.experiment_id, "mine", "too")
    moved = Path(shutil.copytree(out, tmp_path / "moved"))
    change(moved / "mlflow.db")
    track(moved)
    client, (after,), children = mlflow_runs(moved)
    assert (after.info.run_id, after.data.tags["mlflow.note.content"], len(children)) == (
        parent.info.run_id,
        "my note",
        2,
    )
    assert client.get_experiment_by_name("small").tags["mine"] == "too"
    assert (moved / "mlflow.db.old").exists() == (change is mislabel)


@pytest.mark.thorough
def test_a_users_store_that_was_left_half_made_is_made_again_and_one_in_use_is_left_alone(out, tmp_path):
    make_tables(half := tmp_path / "half.db", may_upgrade=False)
    used = Path(shutil.copy(half, tmp_path / "used.db"))
    execute(half, "DELETE FROM experiments; DELETE FROM alembic_version; DROP TABLE inputs")
    track(out, database_uri(half))
    assert len(mlflow_runs(database_uri(half))[2]) == 2
    mislabel(used)
    before = used.read_bytes()
    assert "mlflow db upgrade" in fjsp_command("track", out, "--tracking-uri", database_uri(used), status=1).stderr
    assert used.read_bytes() == before


@pytest.mark.thorough
def test_a_new_store_has_no_table_until_it_has_all(out, tmp_path, monkeypatch):
    monkeypatch.setenv("FJSP_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "cache").mkdir()
    (tmp_path / f"cache/mlflow-{version('mlflow')}.db").touch()
    command, store, sizes = [sys.executable, "-m", "fjsp", "track", out, "--tracking-uri"], tmp_path / "new.db", set()
    with subprocess.Popen([*command, database_uri(store)]) as tracker:
        while tracker.poll() is None:
            with suppress(sqlite3.Error), closing(sqlite3.connect(f"{store.as_uri()}?mode=ro", uri=True)) as database:
                sizes.add(*database.execute("SELECT count(*) FROM sqlite_master").fetchone())
            with suppress(subprocess.TimeoutExpired):
                tracker.wait(0.02)
    assert tracker.returncode == 0 and len(sizes - {0}) == 1


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_renamed_experiment_is_not_logged_twice(out, tmp_path, is_shared):
    uri = database_uri(tmp_path / "shared.db") if is_shared else None
    track(out, uri)
    client, (parent,), _ = mlflow_runs(uri or out)
    client.rename_experiment(parent.info.experiment_id, "for the paper")
    track(store_study(write_study(tmp_path, algorithms=["rkga"]), out).path, uri)
    assert client.get_experiment_by_name("small") is None and len(mlflow_runs(uri or out, "for the paper")[2]) == 3


def test_another_folders_deleted_runs_stay_deleted(out, tmp_path):
    track(out, uri := database_uri(tmp_path / "shared.db"))
    client, (parent,), _ = mlflow_runs(uri)
    client.delete_experiment(parent.info.experiment_id)
    for _ in range(2):
        track(store_study(write_study(tmp_path, algorithms=["rkga"]), tmp_path / "other").path, uri)
    assert client.get_run(parent.info.run_id).info.lifecycle_stage == "deleted"
    assert len(mlflow_runs(uri, "small (2)")[2]) == 3


@pytest.mark.thorough
def test_the_artifacts_of_a_database_lie_beside_it_wherever_the_command_is_given(cli, out, tmp_path, monkeypatch):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(elsewhere)
    cli("track", out, "--tracking-uri", "sqlite:///../shared/runs.db")
    client, _, children = mlflow_runs(database_uri(tmp_path / "shared/runs.db"))
    assert [file.path for file in client.list_artifacts(children[0].info.run_id)] == ["schedule.csv"]
    assert len(list(tmp_path.glob("shared/mlartifacts/*/artifacts/schedule.csv"))) == 3 and os.listdir() == []


@pytest.fixture(scope="module")
def guarded_server(tmp_path_factory):
    """The port of a real server that wants a password."""
    port, folder = free_port(), tmp_path_factory.mktemp("server")
    command = [sys.executable, "-m", "mlflow", "server", "--app-name", "basic-auth", f"--port={port}", "--workers=1"]
    variables = {"MLFLOW_FLASK_SERVER_SECRET_KEY": "any", "MLFLOW_AUTH_ADMIN_PASSWORD": PASSWORD}
    variables |= {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_MODEL_CATALOG_URI": ""}
    make_tables(folder / "mlflow.db", may_upgrade=False)
    server = psutil.Popen(command, cwd=folder, env=os.environ | variables)

    def answers():
        assert server.poll() is None
        with suppress(OSError), closing(HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("GET", "/health")
            return connection.getresponse().status == 200

    try:
        wait_until(answers)
        yield port
    finally:
        end_all(with_descendants([server]), grace_seconds=0)


@contextmanager
def sometimes_busy(port):
    """A proxy that turns away some requests of every kind. It gives its own port, and the statuses that it has sent."""
    numbers, refusals = count(), []

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            body, status = (
                self.rfile.read(int(self.headers.get("Content-Length", 0))),
                429 if len(refusals) % 2 else 503,
            )
            if next(numbers) in (0, 1, 2) or (len(refusals) < 16 and (self.command, self.path[-9:]) not in seen):
                seen.add((self.command, self.path[-9:]))
                refusals.append(status)
                return self.send_error(status)
            with closing(HTTPConnection("127.0.0.1", port)) as connection:
                connection.request(self.command, self.path, body, dict(self.headers))
                answer = connection.getresponse()
                self.send_response(answer.status)
                self.end_headers()
                return self.wfile.write(answer.read())

        do_GET = do_POST = do_PUT = relay

    seen = set()
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield proxy.server_port, refusals
        finally:
            proxy.shutdown()


@pytest.mark.thorough
def test_a_server_that_wants_a_password_and_is_busy_gets_each_run_once(out, guarded_server, monkeypatch):
    url = f"http://127.0.0.1:{guarded_server}"
    monkeypatch.setenv("MLFLOW_TRACKING_USERNAME", "admin")
    monkeypatch.setenv("MLFLOW_TRACKING_PASSWORD", "a wrong one")
    assert "the server wants a login" in fjsp_command("track", out, "--tracking-uri", url, status=1).stderr
    monkeypatch.setenv("MLFLOW_TRACKING_PASSWORD", PASSWORD)
    monkeypatch.setenv("PYTHONIOENCODING", "latin-1")
    with sometimes_busy(guarded_server) as (port, refusals):
        fjsp_command("track", out, "--tracking-uri", f"http://127.0.0.1:{port}")
    client, parents, children = mlflow_runs(url)
    assert set(refusals) == {429, 503} and len(refusals) > 6
    assert [run.info.status for run in parents + children] == ["FINISHED"] * 3
    assert [file.path for file in client.list_artifacts(children[0].info.run_id)] == ["schedule.csv"]
