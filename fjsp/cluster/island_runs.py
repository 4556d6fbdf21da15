"""Island runs on Ray's actors, a leg at a time. Each leg is placed anew, so hosts may come and go between them."""

import time
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Protocol

import ray

from fjsp.cluster.backlog import Backlog, Work
from fjsp.cluster.batches import wait_for
from fjsp.cluster.hosts import Host, HostPool
from fjsp.cluster.nodes import Nodes
from fjsp.results.checkpoints import Progress
from fjsp.results.outcome import Outcome, as_trips
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands.epochs import Leg, Voyage, steer
from fjsp.study.plan import Run

LEG_SECONDS = 1.0
"""A leg ends with the first epoch after this, and that is all that a fault can cost."""
_SHORT_EPOCH_SECONDS = 0.05
"""Below this, the messages of an epoch cost over a twentieth of its work."""

_Calls = Generator[list[Any], list[Any], Leg]


class Harbour(Protocol):
    def arrived(self, run: Run, outcome: Outcome) -> None: ...

    def tick(self, nodes: Nodes) -> None: ...


@dataclass
class _Flight:
    work: Work
    hosts: list[Host]
    steering: _Calls
    began: float
    calls: list[Any]
    unanswered: int = 0


class Fleet:
    def __init__(self, backlog: Backlog, most_islands: int, nodes: Nodes, harbour: Harbour) -> None:
        self._backlog, self._most_islands, self._nodes, self._harbour = backlog, most_islands, nodes, harbour
        self._pool = HostPool(nodes)
        self._awaited: dict[Any, _Flight] = {}
        self._flying, self._has_begun = 0, False
        self._has_short_epochs: dict[tuple[str, ...], bool] = {}

    def run(self) -> None:
        with closing(self._pool):
            while self._backlog or self._flying:
                self._nodes.refresh()
                self._pool.resize(
                    min(max(1, self._nodes.cpus), (len(self._backlog) + self._flying) * self._most_islands)
                )
                while self._backlog and (width := self._width(self._backlog.peek())):
                    work = self._backlog.take()
                    self._launch(work, self._pool.take(width, work.bad_nodes))
                for call in wait_for([*self._awaited, *self._pool.greetings]):
                    if call in self._pool.greetings:
                        self._pool.hear(call)
                    elif call in self._awaited:
                        self._hear(self._awaited.pop(call))
                self._harbour.tick(self._nodes)

    def _width(self, work: Work) -> int:
        """On how many hosts its next leg can start now."""
        group, pool = work.run.group, self._pool
        assert group.islands
        by_the_clock = group.task.stop.seconds is not None
        free, size = pool.room(work.bad_nodes)
        # After a fault, the hosts that answer first may be those that caused it.
        if (
            not free
            or (pool.is_growing and (by_the_clock or not self._has_begun))
            or (work.failures and pool.is_checking)
        ):
            return 0
        if work.failures > 1:
            # Alone on one node, a further failure tells which to avoid.
            return 1
        # While every host has a run to itself, spreading short epochs would only add messages.
        is_crowded = len(self._backlog) + self._flying >= size
        if is_crowded and not by_the_clock and self._has_short_epochs.get(group.kind):
            return 1
        # The fewest hosts that are as fast as all of them.
        islands_per_host = -(-group.islands.count // size)
        width = -(-group.islands.count // islands_per_host)
        return width if width <= len(free) else 0

    def _launch(self, work: Work, hosts: list[Host]) -> None:
        group = work.run.group
        assert group.islands
        steering = _calls(Voyage(group.task, group.islands, work.run.seed, work.progress.checkpoint), hosts)
        self._flying, self._has_begun = self._flying + 1, True
        self._await(_Flight(work, hosts, steering, time.time(), []), next(steering))

    def _await(self, flight: _Flight, calls: list[Any]) -> None:
        flight.calls, flight.unanswered = calls, len(calls)
        self._awaited.update(dict.fromkeys(calls, flight))

    def _hear(self, flight: _Flight) -> None:
        flight.unanswered -= 1
        if flight.unanswered:
            return
        try:
            self._await(flight, flight.steering.send(ray.get(flight.calls)))
        except StopIteration as end:
            self._flying -= 1
            self._pool.give_back(flight.hosts, after_fault=False)
            self._land(flight, end.value)
        except Exception as error:
            # Steering runs here, on what a user's search has returned. Its errors too cost only this run.
            self._flying -= 1
            self._pool.give_back(flight.hosts, after_fault=True)
            host, *others = flight.hosts
            if not others:
                flight.work.bad_nodes |= {host.node_id}
            self._backlog.retry(flight.work, error, None if others else host.node)

    def _land(self, flight: _Flight, leg: Leg) -> None:
        work, group, end = flight.work, flight.work.run.group, leg.end
        assert group.islands
        generations = end.tally.spent.generations if isinstance(end, Checkpoint) else end.generations
        epochs = 1 + generations // group.islands.interval
        hosts = min(group.islands.count, self._nodes.cpus or 1)
        self._has_short_epochs[group.kind] = end.cpu_seconds / epochs / hosts < _SHORT_EPOCH_SECONDS
        trips, nodes = (*work.progress.trips, as_trips(leg.migrations)), work.progress.nodes
        nodes, started = nodes | {host.node for host in flight.hosts}, work.progress.started or flight.began
        if isinstance(end, Checkpoint):
            self._backlog.go_on(work, Progress(end, trips, nodes, started))
        else:
            began = datetime.fromtimestamp(started, UTC)
            self._harbour.arrived(work.run, Outcome(began, end, trips=trips, node=",".join(sorted(nodes)), pid=None))


def _calls(voyage: Voyage, hosts: list[Host]) -> _Calls:
    """Yields the Ray calls that the leg waits for, and is sent their results."""
    if len(hosts) == 1:
        answers: list[Leg] = yield [hosts[0].actor.sail_alone.remote(voyage, LEG_SECONDS)]
        return answers[0]
    steering = steer(voyage, len(hosts), LEG_SECONDS)
    try:
        calls = next(steering)
        while True:
            calls = steering.send((yield [getattr(hosts[h].actor, name).remote(*args) for h, name, args in calls]))
    except StopIteration as end:
        leg: Leg = end.value
        return leg
