"""Keeps MLflow in a process apart, where it can neither slow nor stop a study."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic, time
from typing import IO

from fjsp.processes import OWN_GROUP, lower_priority, uninterrupted
from fjsp.results.folder import ResultsFolder
from fjsp.tracking.location import is_database_server, mlflow_environment, without_password

_GRACE_SECONDS = 3
_LOCAL_WAIT_SECONDS, _SERVER_WAIT_SECONDS, _SILENCE_SECONDS = 60, 20, 5
_NO_LOGIN = re.compile(r"error code 401|UNAUTHENTICATED")
_LOGIN_ADVICE = "the server wants a login; set or correct MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD"


class TrackingError(Exception):
    """MLflow could not be brought up to date. The results are not affected."""


class TrackerProcess:
    """The driver's handle on the process in which the tracker runs."""

    def __init__(self, folder: ResultsFolder, uri: str | None, steps: IO[bytes], messages: IO[bytes]) -> None:
        self._uri, self._steps, self._messages = uri, steps, messages
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fjsp.tracking.process", str(folder.path.absolute())],
            stdin=subprocess.PIPE,
            stdout=steps,
            stderr=messages,
            bufsize=0,
            env=mlflow_environment(),
            # Ctrl-C must not reach it in the middle of a run, which would stay RUNNING.
            **OWN_GROUP,
        )
        # Ray's workers run at a low priority. Above them, logging would eat into runs that are limited by time.
        lower_priority(self._process.pid)
        self._tell(uri or "")

    def _tell(self, line: str) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.write(f"{line}\n".encode())

    def announce_end(self) -> None:
        """Tell the tracker that no more runs will come."""
        self._tell("complete")

    def finish(self, patient: bool) -> None:
        """Wait for the rest. Unless `patient`, not for long, and not at all for a server that has gone quiet."""
        self.announce_end()
        began, limit = monotonic(), _SERVER_WAIT_SECONDS if self._uri else _LOCAL_WAIT_SECONDS
        while self._process.poll() is None:
            steps, waited = os.fstat(self._steps.fileno()), monotonic() - began
            is_quiet = self._uri and steps.st_size and min(waited, time() - steps.st_mtime) > _SILENCE_SECONDS
            if not patient and (is_quiet or waited > limit):
                raise TrackingError("it does not answer in time" if is_quiet else f"it needs more than {limit} s")
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(0.2)
        if self._process.returncode:
            self._messages.seek(0)
            lines = self._messages.read().decode(errors="replace").strip().splitlines()
            cause = lines[-1] if self._process.returncode > 0 and lines else "the tracking process was killed"
            raise TrackingError(_LOGIN_ADVICE if _NO_LOGIN.search(cause) else without_password(cause)[:400])

    def dismiss(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        try:
            self._process.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            # A database server may have half of its tables now. Once it has all, the process ends by itself.
            if not (is_database_server(self._uri) and os.fstat(self._steps.fileno()).st_size == len(os.linesep)):
                self._process.kill()
                self._process.wait()


@contextmanager
def tracking(folder: ResultsFolder, uri: str | None) -> Iterator[TrackerProcess]:
    """Track the folder while the block runs."""
    with tempfile.TemporaryFile() as steps, tempfile.TemporaryFile() as messages:
        tracker = TrackerProcess(folder, uri, steps, messages)
        try:
            yield tracker
        finally:
            with uninterrupted():
                tracker.dismiss()
