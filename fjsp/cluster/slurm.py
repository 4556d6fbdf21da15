"""Brings Ray up on the nodes of a Slurm job: the head in this process, and the others through `srun`."""

import ipaddress
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

import ray

from fjsp.cluster.own_ray import HeadNode, own_head
from fjsp.cpus import usable_cpus
from fjsp.inputs.errors import InputError, warn
from fjsp.processes import OWN_GROUP, uninterrupted

SLURM = "slurm"
_JOINING_SECONDS, _LEAVING_SECONDS = 180, 20
_OF_THE_JOB = re.compile(r"SLURM_(JOB_.*|JOBID|ARRAY_.*|CONF|CONF_SERVER|CLUSTER_NAME|WORKING_CLUSTER|JWT|SACK_.*)")
"""The variables that tell `srun` its job and how to reach Slurm."""


def check_allocation() -> None:
    if not (os.environ.get("SLURM_JOB_NUM_NODES") and os.environ.get("SLURMD_NODENAME")):
        raise InputError("--address slurm: this is no node of a Slurm job; 'fjsp init --slurm' writes a batch script")
    if _other_nodes() and not shutil.which("srun"):
        raise InputError("--address slurm: srun is not on the PATH")
    if _other_nodes() and os.environ.get("RAY_AUTH_MODE", "token") != "token":
        raise InputError("--address slurm: unset RAY_AUTH_MODE, since without a token any user could run code as you")


def _other_nodes() -> int:
    return int(os.environ["SLURM_JOB_NUM_NODES"]) - 1


@contextmanager
def allocation_ray() -> Iterator[None]:
    if not _other_nodes():
        with own_head(usable_cpus()):
            yield
        return
    with own_head(usable_cpus(), _own_ip_address()) as head, _worker_nodes(head):
        yield


def _srun(*command: str) -> list[str]:
    """Return the command that runs another once on each other node, with all the CPUs that the job has there."""
    count, here = _other_nodes(), os.environ["SLURMD_NODENAME"]
    shape = [
        f"--nodes={count}",
        f"--ntasks={count}",
        "--ntasks-per-node=1",
        f"--exclude={here}",
        "--whole",
        "--overlap",
    ]
    return [
        "srun",
        *shape,
        "--cpu-bind=none",
        "--export=ALL",
        "--no-kill",
        "--kill-on-bad-exit=0",
        "--wait=0",
        *command,
    ]


def _step_environment() -> dict[str, str]:
    """Leave out Slurm's other variables, which `srun` takes for options.

    They give the shape of the job, not of our step, or come from the `salloc` or `srun` in which it was submitted.
    """
    return {
        name: value
        for name, value in os.environ.items()
        if _OF_THE_JOB.fullmatch(name) or not name.startswith(("SLURM_", "SRUN_"))
    }


def _own_ip_address() -> str:
    """Ask the other nodes how they reach this one. Ray would guess it from the route to the internet."""
    command, environment = _srun("printenv", "SLURM_LAUNCH_NODE_IPADDR"), _step_environment()
    streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "capture_output": True, "errors": "replace"}
    try:
        asked = subprocess.run(command, env=environment, timeout=_JOINING_SECONDS, **streams)
    except subprocess.TimeoutExpired as error:
        asked = subprocess.CompletedProcess(command, 1, "", f"no answer in time. {os.fsdecode(error.stderr or b'')}")
    for word in asked.stdout.split():
        with suppress(ValueError):
            return str(ipaddress.ip_address(word))
    raise OSError(f"srun cannot start a command on the job's other nodes: {asked.stderr.strip()[-400:]}")


@contextmanager
def _worker_nodes(head: HeadNode) -> Iterator[None]:
    # The token goes by the environment, which other users cannot read. They can read a command line.
    environment = _step_environment() | head.variables | {"RAY_AUTH_MODE": "token"}
    command = _srun(sys.executable, "-P", "-m", "fjsp.cluster.slurm_node", head.address)
    with tempfile.TemporaryFile() as log:
        step = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log, **OWN_GROUP)
        try:
            _await_nodes(step, log)
            yield
        finally:
            with uninterrupted():
                try:
                    # The end of their input lets the nodes clean up. A signal to srun would kill them outright.
                    step.communicate(timeout=_LEAVING_SECONDS)
                except subprocess.TimeoutExpired:
                    step.terminate()
                    step.wait()


def _await_nodes(step: subprocess.Popen[bytes], log: IO[bytes]) -> None:
    deadline = time.monotonic() + _JOINING_SECONDS
    while absent := 1 + _other_nodes() - len(ray.nodes()):
        if step.poll() is not None or time.monotonic() > deadline:
            log.seek(0)
            printed = log.read().decode(errors="replace").strip()[-1000:]
            warn(f"Ray has not started on {absent} of the job's nodes, so the study begins without them:\n{printed}")
            return
        time.sleep(0.2)
