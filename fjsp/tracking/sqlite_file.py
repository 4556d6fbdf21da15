"""Gives an SQLite file the tables of the installed MLflow, in one transaction, so that it is never half made."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.metadata import version
from itertools import count
from pathlib import Path

from filelock import FileLock

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically
from fjsp.kernels.cache import cache_root
from fjsp.tracking.location import NO_TELEMETRY, database_uri


def connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=30)


def make_tables(path: Path, may_upgrade: bool) -> None:
    """Make the tables if the file has none that are in use. With `may_upgrade`, replace those of another MLflow too."""
    with FileLock(path.with_name(f".{path.name}.lock")), _empty_store() as empty:
        if not path.exists():
            # SQLite would play the journal of a deleted store into the new one.
            for suffix in ("journal", "wal", "shm"):
                path.with_name(f"{path.name}-{suffix}").unlink(missing_ok=True)
        with closing(connect(path)) as store:
            if _revision(store) == _revision(empty):
                return
            if not _tables(store) or _is_half_made(store):
                empty.backup(store)
            elif may_upgrade:
                _upgrade(path, store, empty)


def _tables(store: sqlite3.Connection) -> list[str]:
    return [name for (name,) in store.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]


def _revision(store: sqlite3.Connection) -> object:
    return "alembic_version" in _tables(store) and store.execute("SELECT version_num FROM alembic_version").fetchall()


def _is_half_made(store: sqlite3.Connection) -> bool:
    # These two get their rows while the tables are being made.
    others = set(_tables(store)) - {"alembic_version", "workspaces"}
    return "experiments" in others and not any(store.execute(f"SELECT 1 FROM {_quoted(t)}").fetchone() for t in others)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _upgrade(path: Path, store: sqlite3.Connection, empty: sqlite3.Connection) -> None:
    """Let MLflow migrate a copy. If it cannot, as from a newer version, carry the rows over to new tables."""
    with tempfile.TemporaryDirectory() as folder, closing(connect(copy := Path(folder, "store.db"))) as upgraded:
        store.backup(upgraded)
        with suppress(Exception):
            os.environ.update(NO_TELEMETRY)
            from mlflow.db import commands

            commands.main(["upgrade", database_uri(copy)], standalone_mode=False)
        if _revision(upgraded) != _revision(empty):
            empty.backup(upgraded)
            try:
                _carry_rows(store, upgraded)
            except sqlite3.Error as error:
                advice = "move it away, and 'fjsp track' builds a new one without your notes"
                raise InputError(f"{path}: its tables do not fit this version of MLflow ({error}); {advice}") from None
            names = (path.with_name(f"{path.name}.old{number or ''}") for number in count())
            shutil.copyfile(path, next(name for name in names if not name.exists()))
        upgraded.backup(store)


def _carry_rows(source: sqlite3.Connection, target: sqlite3.Connection) -> None:
    def columns(store: sqlite3.Connection, table: str) -> set[str]:
        return {_quoted(name) for (name,) in store.execute("SELECT name FROM pragma_table_info(?)", [table])}

    with target:
        for table in set(_tables(source)) & set(_tables(target)) - {"alembic_version"}:
            shared = sorted(columns(source, table) & columns(target, table))
            names, marks = ", ".join(shared), ", ".join("?" * len(shared))
            rows = source.execute(f"SELECT {names} FROM {_quoted(table)}")
            target.executemany(f"INSERT OR REPLACE INTO {_quoted(table)} ({names}) VALUES ({marks})", rows)


@contextmanager
def _empty_store() -> Iterator[sqlite3.Connection]:
    """MLflow takes seconds to make its tables, so a copy of them is kept with the compiled kernels."""
    kept = cache_root() / f"mlflow-{version('mlflow')}.db"
    with closing(_opened_if_whole(kept) or _new_store(kept)) as store:
        yield store


def _opened_if_whole(path: Path) -> sqlite3.Connection | None:
    store = sqlite3.connect(":memory:")
    with suppress(OSError, sqlite3.Error):
        if content := path.read_bytes():
            store.deserialize(content)
        if _revision(store) and store.execute("PRAGMA quick_check").fetchall() == [("ok",)]:
            return store
    store.close()
    return None


def _new_store(kept: Path) -> sqlite3.Connection:
    os.environ.update(NO_TELEMETRY)
    from mlflow import MlflowClient

    store = sqlite3.connect(":memory:")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        MlflowClient(database_uri(made := Path(folder, "store.db"))).search_experiments()
        store.deserialize(made.read_bytes())
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(kept.with_suffix(".lock")):
            write_atomically(kept, store.serialize())
    return store
