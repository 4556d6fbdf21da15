"""Where MLflow keeps its data: a server, or SQLite in the results folder. MLflow itself is not imported here."""

import os
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from fjsp.inputs.errors import InputError

DATABASE = "mlflow.db"
ARTIFACTS = "mlartifacts"


def mlflow_environment() -> dict[str, str]:
    """Return the variables that stop MLflow from reporting its use and from repeating requests, which can log a run
    twice.
    """
    defaults = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "MLFLOW_HTTP_REQUEST_TIMEOUT": "30"}
    return defaults | dict(os.environ) | {"MLFLOW_DISABLE_TELEMETRY": "true"}


def check_tracking_uri(uri: str) -> None:
    if not re.match(r"(https?|sqlite|postgresql|mysql|mssql)(\+\w+)?://.|databricks", uri):
        raise InputError(f"--tracking-uri: expected a server such as http://HOST:5000, or a database URI, got {uri!r}")


def without_password(text: str) -> str:
    return re.sub(r"://[^/]+@", "://", text)


def database_uri(path: Path) -> str:
    return "sqlite:///" + quote(str(path.absolute()))


def artifact_uri(folder: Path) -> str:
    return (folder / ARTIFACTS).absolute().as_uri()


def follow_move(folder: Path) -> None:
    """MLflow stores absolute paths of artifacts. Point them at where the folder is now."""
    here = artifact_uri(folder)
    try:
        with closing(sqlite3.connect(folder / DATABASE, timeout=30)) as database, database:
            for (before,) in database.execute("SELECT artifact_location FROM experiments").fetchall():
                if before != here and before.endswith(f"/{ARTIFACTS}"):
                    for table, column in (("experiments", "artifact_location"), ("runs", "artifact_uri")):
                        database.execute(
                            f"UPDATE {table} SET {column} = :here || substr({column}, length(:before) + 1)"
                            f" WHERE substr({column}, 1, length(:before)) = :before",
                            {"here": here, "before": before},
                        )
    except sqlite3.Error as error:
        raise InputError(f"{folder / DATABASE}: {error}; if it is damaged, delete it and run 'fjsp track'") from None
