"""Makes a study's runs on Ray, and gives back what comes of them. It stores nothing."""

import math
import os
import socket
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

from fjsp.cluster.backlog import PendingRun, RunBacklog
from fjsp.cluster.batches import run_plain
from fjsp.cluster.compile_notices import read_notices
from fjsp.cluster.connection import ray_session
from fjsp.cluster.hosts import IslandHostPool
from fjsp.cluster.island_runs import IslandRunScheduler
from fjsp.results.activity import LongRun, StudyActivity
from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import RunProgress
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import Run, RunGroup, Study

_LONG_RUN_SECONDS, _LONG_RUNS_SHOWN = 5.0, 8


class RayRunner:
    """Makes runs on a Ray that is connected."""

    def __init__(self, hosts: IslandHostPool) -> None:
        self._hosts, self.nodes = hosts, hosts.nodes
        self._backlog = RunBacklog(iter(()), 0)

    def make(self, study: Study, stored: RunIndex, begun: Mapping[str, RunProgress]) -> Iterator[Arrivals]:
        """Make the runs that are not stored and wait for no mean: first the plain ones, then those on islands."""

        def backlog_of(groups: list[RunGroup]) -> RunBacklog:
            runs = (PendingRun(run, begun.get(run.id, RunProgress())) for run in _in_order(study, groups, stored))
            return RunBacklog(runs, sum(1 for _ in stored.lacking(study, groups)))

        groups = study.groups(stored).values()
        self._backlog = backlog_of([group for group in groups if not group.islands])
        if self._backlog:
            # Hosts hold their CPUs, so there are none while tasks run.
            self._hosts.resize(0)
            yield from run_plain(self._backlog, self.nodes)
        self._backlog = backlog_of([group for group in groups if group.islands])
        most_islands = max((group.islands.count for group in groups if group.islands), default=0)
        yield from IslandRunScheduler(self._backlog, most_islands, self._hosts).run()

    def activity(self) -> StudyActivity:
        """Return what the cluster is doing now."""
        long = list(filter(None, (_long_run(*each) for each in self._backlog.under_way.values())))
        return StudyActivity(
            socket.gethostname(),
            os.getpid(),
            self.nodes.cpus,
            self.nodes.names,
            seconds_left=None,
            noted=time.time(),
            compiling=read_notices(),
            long_runs=long[:_LONG_RUNS_SHOWN],
            further_long_runs=max(0, len(long) - _LONG_RUNS_SHOWN),
        )


@contextmanager
def ray_runner(address: str | None, cpus: int | None) -> Iterator[RayRunner]:
    with ray_session(address, cpus) as nodes, closing(IslandHostPool(nodes)) as hosts:
        yield RayRunner(hosts)


def _in_order(study: Study, groups: list[RunGroup], stored: RunIndex) -> Iterator[Run]:
    """Yield the lacking runs in the study's order, but one of each kind first, since the time left waits for it."""
    ahead: dict[tuple[str, ...], Run] = {}
    for group in groups:
        if group.kind not in ahead and (run := next(stored.lacking(study, [group]), None)):
            ahead[group.kind] = run
    yield from ahead.values()
    ids = {run.id for run in ahead.values()}
    yield from (run for run in stored.lacking(study, groups) if run.id not in ids)


def _long_run(work: PendingRun, since: float) -> LongRun | None:
    """Describe a run that has a checkpoint, or one of a solver, of which only the clock tells."""
    run, task, tally = work.run, work.run.group.task, work.progress.checkpoint.tally
    if work.progress.started:
        best = tally.best_value if math.isfinite(tally.best_value) else None
        return LongRun(run.group.title, run.replication, work.progress.share_of(task.stop), best)
    if task.algorithm.solver and task.stop.seconds and (seconds := time.monotonic() - since) >= _LONG_RUN_SECONDS:
        return LongRun(run.group.title, run.replication, min(1.0, seconds / task.stop.seconds), None)
    return None
