"""Serves the MLflow UI for a results folder, on loopback."""

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPConnection, HTTPException

import psutil

from fjsp.inputs.errors import InputError
from fjsp.orphans import orphan_cleanup
from fjsp.processes import end_all, uninterrupted, with_descendants
from fjsp.results.folder import ResultsFolder
from fjsp.tracking.location import DATABASE, artifact_uri, database_uri, mlflow_environment
from fjsp.tracking.sqlite_store import MlflowSqliteStore
from fjsp.tracking.tracker_process import TrackingError, tracking

_HOST = "127.0.0.1"
# These features of MLflow start further processes, and fetch a catalogue from the internet.
_NO_LANGUAGE_MODELS = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_ENABLE_AI_GATEWAY": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",
}


def serve_ui(folder: ResultsFolder, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve the MLflow UI until it is interrupted."""
    database = folder.path / DATABASE
    if not database.exists():
        raise InputError(f"{folder.path}: there is no {DATABASE} yet; 'fjsp track' builds it from the results")
    _check_port(port)
    # The UI's front page is about language models, and hides the runs behind a switch.
    runs_page = f"#/experiments/{MlflowSqliteStore(folder).experiment}/runs?workflowType=machine_learning"
    command = [sys.executable, "-P", "-m", "mlflow", "server", "--host", _HOST, "--port", str(port), "--workers", "1"]
    command += ["--backend-store-uri", database_uri(database), "--default-artifact-root", artifact_uri(folder.path)]
    environment = mlflow_environment() | _NO_LANGUAGE_MODELS
    with tempfile.TemporaryFile() as log, orphan_cleanup() as watch, tracking(folder, None) as tracker:
        # It logs whatever a large study did not wait for.
        tracker.announce_end()
        server = subprocess.Popen([*command, "--no-serve-artifacts"], stdout=log, stderr=log, env=environment)
        family = [psutil.Process(server.pid)]
        try:
            watch(family)
            while server.poll() is None and not _answers(port):
                time.sleep(0.2)
            if server.poll() is None:
                family = with_descendants(family)
                watch(family)
                on_ready(f"http://{_HOST}:{port}/{runs_page}")
            server.wait()
        finally:
            with uninterrupted():
                end_all(with_descendants(family), grace_seconds=5)
                server.wait()
        log.seek(0)
        last_lines = log.read().decode(errors="replace").splitlines()[-10:]
        raise TrackingError("\n".join(["the MLflow server stopped:", *last_lines]))


def _check_port(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}; choose another with --port") from None


def _answers(port: int) -> bool:
    connection = HTTPConnection(_HOST, port, timeout=2)
    with suppress(OSError, HTTPException):
        connection.request("GET", "/health")
        return connection.getresponse().status == 200
    return False
