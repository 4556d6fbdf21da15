"""Ends processes that this one started, and no others."""

import signal
import subprocess
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
OWN_GROUP: dict[str, Any] = (
    {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    if hasattr(subprocess, "CREATE_NEW_PROCESS_GROUP")
    else {"process_group": 0}
)
"""The options of `Popen` for a process that the terminal's Ctrl-C must not reach."""


def lower_priority(pid: int) -> None:
    with suppress(psutil.Error):
        psutil.Process(pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))


def recorded_process(pid: int, born: float) -> list[psutil.Process]:
    """The process that had this id and creation time; nothing if it is gone, or another has taken its id."""
    with suppress(psutil.Error):
        if abs((process := psutil.Process(pid)).create_time() - born) < 2:
            return [process]
    return []


def with_descendants(processes: Iterable[psutil.Process]) -> list[psutil.Process]:
    family = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            family += [process, *process.children(recursive=True)]
    return family


def end_all(processes: list[psutil.Process], grace_seconds: float) -> None:
    """End these processes. psutil checks that an id still means the same process before it sends a signal."""
    for end, patience in ((psutil.Process.terminate, grace_seconds), (psutil.Process.kill, 5.0)):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                end(process)
        deadline = time.monotonic() + patience
        while any(map(_alive, processes)) and time.monotonic() < deadline:
            time.sleep(0.02)


def _alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextmanager
def _handling(handler: Any, *numbers: signal.Signals) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # What is ignored, as under nohup, stays so.
    before = {n: signal.signal(n, handler) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, signal.SIG_DFL if earlier is None else earlier)


@contextmanager
def sigterm_interrupts() -> Iterator[None]:
    """While the block runs, take SIGTERM and a closed terminal as Ctrl-C, so that they clean up in the same way."""
    with _handling(signal.default_int_handler, *_ENDING_SIGNALS):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM until the block is over."""
    received: list[int] = []
    with _handling(lambda number, _: received.append(number), signal.SIGINT, *_ENDING_SIGNALS):
        yield
    if received:
        raise KeyboardInterrupt
