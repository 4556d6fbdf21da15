"""Starts Ray on a node, for `cluster.yaml`: `python -m fjsp.cluster.launcher ray start ...`.

It first ends the Ray that it started here before, by its process id. Ray's own way to stop would end every Ray of
this user, also one that another project is using. With no arguments, it only does that.
"""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from filelock import FileLock

from fjsp.cpus import usable_cpus
from fjsp.processes import end_all, recorded_process, with_descendants

_START_SECONDS = 180


def main(command: list[str]) -> None:
    # Lab machines often share one home.
    record = Path.home() / ".fjsp-cluster" / f"{socket.gethostname()}.json"
    record.parent.mkdir(exist_ok=True)
    # The head may be restarting this node while its user does.
    with FileLock(record.with_suffix(".lock")):
        _stop(record)
        if command:
            _start(command, record)


def _stop(record: Path) -> None:
    with suppress(OSError, ValueError, psutil.Error):
        pid, born = json.loads(record.read_text())
        end_all(with_descendants(recorded_process(pid, born)), grace_seconds=5)


def _start(command: list[str], record: Path) -> None:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"}
    # The address under which the launcher reached this node is one that the others can reach too.
    addresses = [f"--node-ip-address={each}" for each in os.environ.get("SSH_CONNECTION", "").split()[2:3]]
    log = record.with_suffix(".log")
    with log.open("wb") as output:
        streams = {"stdin": subprocess.DEVNULL, "stdout": output.fileno(), "stderr": output.fileno()}
        whole = [*command[:2], *addresses, f"--num-cpus={usable_cpus()}", *command[2:], "--block"]
        ray = subprocess.Popen(whole, env=environment, start_new_session=True, **streams)  # type: ignore[call-overload]
    record.write_text(json.dumps([ray.pid, psutil.Process(ray.pid).create_time()]))
    deadline = time.monotonic() + _START_SECONDS
    while b"Ray runtime started" not in log.read_bytes():
        if ray.poll() is not None or time.monotonic() > deadline:
            sys.exit(f"Ray did not start:\n{log.read_text(errors='replace')}")
        time.sleep(0.2)


if __name__ == "__main__":
    main(sys.argv[1:])
