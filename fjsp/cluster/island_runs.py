"""Runs island models on Ray's actors, one segment at a time, so that hosts may come and go between segments."""

import math
import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import ray

from fjsp.cluster.backlog import PendingRun, RunBacklog
from fjsp.cluster.batches import wait_for
from fjsp.cluster.compile_notices import clear_notices
from fjsp.cluster.hosts import HostHandle, IslandHostPool
from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import RunProgress
from fjsp.results.outcome import RunOutcome, migration_rows
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands.epochs import IslandRun, IslandSegment, coordinate_epochs
from fjsp.search.running import spent_by

SEGMENT_SECONDS = 1.0
"""A segment ends with the first epoch after this, and that is all that a fault can cost."""
_SHORT_EPOCH_SECONDS = 0.05
"""Below this, the messages of an epoch cost over a twentieth of its work."""

_Calls = Generator[list[Any], list[Any], IslandSegment]


@dataclass
class _RunningSegment:
    """A segment of an island run that is under way, with its hosts and the calls that it waits for."""

    work: PendingRun
    hosts: list[HostHandle]
    coordinator: _Calls
    began: float
    calls: list[Any]
    unanswered: int = 0


class IslandRunScheduler:
    """Gives hosts to the island runs in a backlog, and passes on the calls between each run and its hosts."""

    def __init__(self, backlog: RunBacklog, most_islands: int, pool: IslandHostPool) -> None:
        self._backlog, self._most_islands = backlog, most_islands
        self._pool, self._nodes = pool, pool.nodes
        self._awaited: dict[Any, _RunningSegment] = {}
        self._running, self._has_begun = 0, False
        self._has_short_epochs: dict[tuple[str, ...], bool] = {}

    def run(self) -> Iterator[Arrivals]:
        """Run the backlog, and yield at each tick what has come back."""
        while self._backlog or self._running:
            self._nodes.refresh()
            islands = (len(self._backlog) + self._running) * self._most_islands
            self._nodes.ask_for(islands)
            self._pool.resize(min(max(1, self._nodes.cpus), islands))
            while self._backlog and (width := self._width(self._backlog.peek())):
                work = self._backlog.take()
                self._launch(work, self._pool.take(width, work.bad_nodes))
            for call in wait_for([*self._awaited, *self._pool.starting]):
                if call in self._pool.starting:
                    self._pool.note_started(call)
                elif call in self._awaited:
                    self._hear(self._awaited.pop(call))
            yield self._backlog.take_arrivals()

    def _width(self, work: PendingRun) -> int:
        """Return on how many hosts a run's next segment can start now."""
        group, pool = work.run.group, self._pool
        assert group.islands
        by_the_clock = group.task.stop.seconds is not None
        free, size = pool.available(work.bad_nodes)
        # After a fault, the hosts that answer first may be those that caused it.
        waits_for_hosts = pool.is_growing and (by_the_clock or not self._has_begun)
        if not free or waits_for_hosts or (work.failures and pool.is_checking):
            return 0
        if work.failures > 1:
            # Alone on one node, a further failure tells which to avoid.
            return 1
        # While every host has a run to itself, spreading short epochs would only add messages.
        is_crowded = len(self._backlog) + self._running >= size
        if is_crowded and not by_the_clock and self._has_short_epochs.get(group.kind):
            return 1
        # The fewest hosts on which the islands are as fast as on all.
        width = math.ceil(group.islands.count / math.ceil(group.islands.count / size))
        return width if width <= len(free) else 0

    def _launch(self, work: PendingRun, hosts: list[HostHandle]) -> None:
        group = work.run.group
        assert group.islands
        coordinator = _calls(IslandRun(group.task, group.islands, work.run.seed, work.progress.checkpoint), hosts)
        self._running, self._has_begun = self._running + 1, True
        self._await(_RunningSegment(work, hosts, coordinator, time.time(), []), next(coordinator))

    def _await(self, segment_run: _RunningSegment, calls: list[Any]) -> None:
        segment_run.calls, segment_run.unanswered = calls, len(calls)
        self._awaited.update(dict.fromkeys(calls, segment_run))

    def _hear(self, segment_run: _RunningSegment) -> None:
        segment_run.unanswered -= 1
        if segment_run.unanswered:
            return
        try:
            self._await(segment_run, segment_run.coordinator.send(ray.get(segment_run.calls)))
        except StopIteration as end:
            self._running -= 1
            self._pool.give_back(segment_run.hosts, after_fault=False)
            self._finish_segment(segment_run, end.value)
        except Exception as error:
            # Steering runs here, on what a user's search has returned. Its errors too cost only this run.
            self._running -= 1
            self._pool.give_back(segment_run.hosts, after_fault=True)
            clear_notices()
            host, *others = segment_run.hosts
            if not others:
                segment_run.work.bad_nodes |= {host.node_id}
            self._backlog.retry(segment_run.work, error, None if others else host.node)

    def _finish_segment(self, segment_run: _RunningSegment, segment: IslandSegment) -> None:
        work, group, end = segment_run.work, segment_run.work.run.group, segment.end
        assert group.islands
        self._backlog.arrivals.hosts[work.run.id] = len(segment_run.hosts)
        epochs = 1 + spent_by(end).generations // group.islands.interval
        hosts = min(group.islands.count, self._nodes.cpus or 1)
        self._has_short_epochs[group.kind] = end.cpu_seconds / epochs / hosts < _SHORT_EPOCH_SECONDS
        migration_log, nodes = (*work.progress.migration_log, migration_rows(segment.migrations)), work.progress.nodes
        nodes, started = nodes | {host.node for host in segment_run.hosts}, work.progress.started or segment_run.began
        if isinstance(end, Checkpoint):
            self._backlog.go_on(work, RunProgress(end, migration_log, nodes, started))
        else:
            began = datetime.fromtimestamp(started, UTC)
            self._backlog.end(
                work, RunOutcome(began, end, migration_log=migration_log, node=",".join(sorted(nodes)), pid=None)
            )


def _calls(island_run: IslandRun, hosts: list[HostHandle]) -> _Calls:
    """Yields the Ray calls that the segment waits for, and is sent their results."""
    if len(hosts) == 1:
        answers: list[IslandSegment] = yield [hosts[0].actor.run_alone.remote(island_run, SEGMENT_SECONDS)]
        return answers[0]
    coordinator = coordinate_epochs(island_run, len(hosts), SEGMENT_SECONDS)
    try:
        calls = next(coordinator)
        while True:
            calls = coordinator.send((yield [getattr(hosts[h].actor, name).remote(*args) for h, name, args in calls]))
    except StopIteration as end:
        segment: IslandSegment = end.value
        return segment
