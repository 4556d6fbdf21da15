"""A pool of island hosts. There are never more than CPUs, because the rest would wait for ever."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, NamedTuple

import ray

from fjsp.algorithms.registry import Task
from fjsp.algorithms.running import OnProgress
from fjsp.cluster.workers import HostActor
from fjsp.islands.archipelago import run_islands
from fjsp.islands.settings import Islands
from fjsp.results.outcome import Outcome

Job = Generator[list[Any], list[Any], Outcome]
"""A run in flight. It yields the Ray calls that it waits for, and is sent their results."""

_STRAGGLER_SECONDS = 60


class _Host(NamedTuple):
    actor: Any
    node: str


class HostPool:
    """A run has its hosts to itself, so its clock measures that run alone."""

    def __init__(self, hosts: list[_Host]) -> None:
        self._size, self._free = len(hosts), hosts

    def _width(self, islands: Islands) -> int:
        """The fewest hosts that are as fast as all of them."""
        islands_per_host = -(-islands.count // self._size)
        return -(-islands.count // islands_per_host)

    def has_room(self, islands: Islands) -> bool:
        return len(self._free) >= self._width(islands)

    def job(self, task: Task, islands: Islands, seed: int, on_progress: OnProgress | None = None) -> Job:
        hosts = [self._free.pop() for _ in range(self._width(islands))]
        started = datetime.now(UTC)
        try:
            steering = run_islands(task, islands, seed, len(hosts), on_progress)
            calls = next(steering)
            while True:
                calls = steering.send((yield [getattr(hosts[h].actor, name).remote(*args) for h, name, args in calls]))
        except StopIteration as end:
            result, migrations = end.value
            nodes = ",".join(sorted({host.node for host in hosts}))
            return Outcome(started, result, migrations=migrations, node=nodes, pid=None)
        finally:
            self._free += hosts


@contextmanager
def host_pool(size: int) -> Iterator[HostPool]:
    actors = [HostActor.remote() for _ in range(size)]
    try:
        greetings = {actor.node.remote(): actor for actor in actors}
        ray.wait(list(greetings))
        # On a shared cluster, others may hold some CPUs for days.
        ready, waiting = ray.wait(list(greetings), num_returns=size, timeout=_STRAGGLER_SECONDS)
        for greeting in waiting:
            ray.kill(greetings[greeting])
        yield HostPool([_Host(greetings[greeting], ray.get(greeting)) for greeting in ready])
    finally:
        for actor in actors:
            ray.kill(actor)
