"""Cleans up after a command that is killed outright: `python -m fjsp.orphans [FOLDER]`.

Its standard input lists the processes that the command has started. When that input closes, the command is gone.
"""

import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

import psutil

from fjsp.processes import OWN_GROUP, end_all, recorded_process, with_descendants


@contextmanager
def orphan_cleanup(*folders: str) -> Iterator[Callable[[Iterable[psutil.Process]], None]]:
    """Start the process that cleans up, and yield a function that puts processes in its care.

    The block must end them itself, if it can.
    """
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", __name__, *folders]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, bufsize=0, **OWN_GROUP)

    def watch(processes: Iterable[psutil.Process]) -> None:
        assert process.stdin
        for each in processes:
            with suppress(psutil.Error, BrokenPipeError):
                process.stdin.write(f"{each.pid} {each.create_time()}\n".encode())

    with process:
        try:
            yield watch
        finally:
            process.kill()


def _clean_up(folders: list[str]) -> None:
    entrusted = []
    for pid, born in map(str.split, sys.stdin):
        entrusted += recorded_process(int(pid), float(born))
    end_all(with_descendants(entrusted), grace_seconds=0)
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _clean_up(sys.argv[1:])
