"""What runs on Ray's workers: a task for a plain run, and an actor that hosts islands."""

import socket
from datetime import UTC, datetime

import ray

from fjsp.algorithms.registry import Task
from fjsp.algorithms.running import run_alone
from fjsp.islands.host import IslandHost
from fjsp.results.outcome import Outcome, describe


def _plain_run(task: Task, seed: int) -> Outcome:
    started = datetime.now(UTC)
    try:
        result = run_alone(task, seed)
    except Exception as error:
        return Outcome(started, error=describe(error))
    return Outcome(started, result)


class _HostActor(IslandHost):
    def node(self) -> str:
        return socket.gethostname()


plain_run = ray.remote(num_cpus=1)(_plain_run)
# An actor that dies comes back empty: its run fails, and the next run finds a working host.
HostActor = ray.remote(num_cpus=1, max_restarts=-1)(_HostActor)
