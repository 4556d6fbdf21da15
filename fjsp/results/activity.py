"""The lock that a running study holds on its folder, and what it tells `fjsp status` meanwhile."""

import json
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from fjsp.inputs.errors import InputError
from fjsp.inputs.files import write_atomically

LOCK, _NOTE = ".lock", ".activity.json"
_FRESH_NOTE_SECONDS = 60


class LongRun(NamedTuple):
    """What a run that is under way has reached."""

    title: str
    replication: int
    share: float | None
    """Of its nearest limit. A run that only a stall ends has none."""
    best: float | None


class StudyActivity(NamedTuple):
    """Where a running study's driver is, what it has to work with and is doing, and how long it expects to take."""

    host: str
    pid: int
    cpus: int
    nodes: list[str]
    seconds_left: float | None
    """Until the last run ends: the middle of the range, or its start if that is only a lower bound."""
    is_lower_bound: bool = False
    noted: float | None = None
    """When this was so, in seconds since 1970."""
    compiling: Sequence[str] = ()
    step: str | None = None
    """What it does after the last run."""
    long_runs: Sequence[LongRun] = ()
    further_long_runs: int = 0
    least_seconds_left: float | None = None
    most_seconds_left: float | None = None

    def with_time_left(self, least: float, most: float | None) -> "StudyActivity":
        middle = least if most is None else (least + most) / 2
        return self._replace(
            seconds_left=middle, is_lower_bound=most is None, least_seconds_left=least, most_seconds_left=most
        )

    def counted_down(self) -> "StudyActivity":
        """Return the activity with the time that is left by now. Compiling brings the end no nearer."""
        if self.seconds_left is None or self.noted is None or self.compiling:
            return self
        now = max(time.time(), self.noted)
        names = "seconds_left", "least_seconds_left", "most_seconds_left"
        left: dict[str, Any] = {
            name: max(0.0, seconds - (now - self.noted)) for name in names if (seconds := getattr(self, name))
        }
        return self._replace(**left, noted=now)

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"long_runs": [run._asdict() for run in self.long_runs]}


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Lock a results folder while the block runs. The system frees the lock however its holder ends."""
    try:
        # `is_running` holds it too, for an instant.
        lock = FileLock(folder / LOCK).acquire(timeout=0.5)
    except Timeout:
        other = read_activity(folder)
        who = f" (process {other.pid} on {other.host})" if other else ""
        raise InputError(f"{folder}: another 'fjsp run' is writing to this folder{who}") from None
    with lock:
        try:
            (folder / _NOTE).unlink(missing_ok=True)
            yield
        finally:
            with suppress(OSError):
                (folder / _NOTE).unlink()


def is_running(folder: Path) -> bool:
    if os.access(folder / LOCK, os.W_OK):
        try:
            FileLock(folder / LOCK).acquire(timeout=0.1).lock.release()
        except Timeout:
            return True
        return False
    # Whoever may only read the folder cannot try its lock.
    with suppress(OSError):
        return time.time() - (folder / _NOTE).stat().st_mtime < _FRESH_NOTE_SECONDS
    return False


def write_activity(folder: Path, activity: StudyActivity) -> None:
    write_atomically(folder / _NOTE, json.dumps(activity.to_dict()).encode(), durable=False)


def read_activity(folder: Path) -> StudyActivity | None:
    try:
        activity = StudyActivity(**(note := json.loads((folder / _NOTE).read_bytes())))
        return activity._replace(long_runs=[LongRun(**run) for run in note.get("long_runs", ())]).counted_down()
    except (OSError, ValueError, TypeError):
        return None
