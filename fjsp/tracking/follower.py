"""Keeps MLflow in a process apart, where it can neither slow nor stop a study."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fjsp.processes import uninterrupted
from fjsp.results.folder import ResultsFolder
from fjsp.tracking.store import mlflow_environment

_GRACE_SECONDS = 5


class TrackingError(Exception):
    """MLflow could not be brought up to date. The results are not affected."""


@contextmanager
def follow(folder: ResultsFolder, uri: str | None) -> Iterator[None]:
    """Track the folder while the block runs, and wait for the rest after it. Only then is a failure raised."""
    with tempfile.TemporaryFile() as messages:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fjsp.tracking.process", str(folder.path.absolute())],
            stdin=subprocess.PIPE,
            stdout=messages,
            stderr=messages,
            bufsize=0,
            env=mlflow_environment(),
            # Ctrl-C must not reach it in the middle of a run, which would stay RUNNING.
            start_new_session=True,
        )
        try:
            _tell(process, uri or "")
            yield
            _tell(process, "complete")
            process.wait()
        finally:
            with uninterrupted():
                _dismiss(process)
        if process.returncode:
            messages.seek(0)
            lines = messages.read().decode(errors="replace").strip().splitlines()
            cause = lines[-1] if process.returncode > 0 and lines else "the tracking process was killed"
            raise TrackingError(re.sub(r"://[^/@\s]+@", "://", cause)[:400])


def _tell(process: subprocess.Popen[bytes], line: str) -> None:
    assert process.stdin
    with suppress(BrokenPipeError):
        process.stdin.write(f"{line}\n".encode())


def _dismiss(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    process.stdin.close()
    try:
        process.wait(_GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
