"""What runs on Ray's workers: a task for plain runs, and an actor that hosts islands."""

import socket
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from datetime import UTC, datetime
from typing import NamedTuple

import ray

from fjsp.cluster.compile_notices import posting_notices
from fjsp.results.checkpoints import RunProgress
from fjsp.results.datasets import tables_of
from fjsp.results.outcome import RunOutcome, describe
from fjsp.results.writer import Tables
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands.epochs import IslandRun, IslandSegment
from fjsp.search.islands.host import IslandHost
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.islands.threads import run_islands
from fjsp.search.protocol import RunFailure, Search, State
from fjsp.search.running import run_segment
from fjsp.search.task import SearchTask
from fjsp.study.plan import Run
from fjsp.version import source_digest

BATCH_SECONDS = 2.5


class BatchReport(NamedTuple):
    """What a task sends back of a batch of runs. Those for which its time did not suffice are left out."""

    ends: list[RunProgress | str | None]
    """For each: how far it got, or an error after which it is tried again, or None if it has ended."""
    tables: Tables
    seconds: float
    node: str


def _require_source(digest: str) -> None:
    """Fail if this node has another version of fjsp.

    A node may get work in the instant between its joining and the driver's look at it.
    """
    if digest != source_digest():
        raise RuntimeError(f"the node {socket.gethostname()} has another version of fjsp")


def _run_batch(digest: str, batch: Sequence[tuple[Run, RunProgress]], segment_seconds: float) -> BatchReport:
    _require_source(digest)
    began, finished = time.monotonic(), []
    ends: list[RunProgress | str | None] = []
    searches: dict[str, Search | None] = {}
    for run, progress in batch:
        if time.monotonic() - began > 2 * BATCH_SECONDS and ends:
            break
        # Only their labels tell programs apart.
        name = run.group.label if run.group.task.algorithm.solver else run.group.task.algorithm.name
        try:
            with posting_notices(name):
                if run.group.id not in searches:
                    searches = {run.group.id: run.group.task.search()}
                started, nodes = progress.started or time.time(), progress.nodes | {socket.gethostname()}
                search = searches[run.group.id]
                end = run_segment(run.group.task, search, run.seed, progress.checkpoint, segment_seconds)
        except RunFailure as failure:
            ends.append(None)
            finished.append((run, RunOutcome(datetime.fromtimestamp(started, UTC), error=str(failure))))
            continue
        except Exception as error:
            ends.append(describe(error))
            searches = {}
            continue
        if isinstance(end, Checkpoint):
            ends.append(RunProgress(end, (), nodes, started))
        else:
            ends.append(None)
            finished.append((run, RunOutcome(datetime.fromtimestamp(started, UTC), end, node=",".join(sorted(nodes)))))
    return BatchReport(ends, tables_of(finished), time.monotonic() - began, socket.gethostname())


class _HostActor(IslandHost):
    """The island host as a Ray actor."""

    def __init__(self) -> None:
        self._notices = ExitStack()

    def prepare(self, task: SearchTask, settings: IslandSettings, seed: int, states: Mapping[int, State]) -> None:
        # Some kernels are compiled only at the end of a run, so this lasts until the next one.
        self._notices.close()
        self._notices.enter_context(posting_notices(task.algorithm.name))
        super().prepare(task, settings, seed, states)

    def identify(self, digest: str) -> tuple[str, str]:
        """Return the id and the name of this actor's node."""
        _require_source(digest)
        return ray.get_runtime_context().get_node_id(), socket.gethostname()

    def run_alone(self, island_run: IslandRun, seconds: float) -> IslandSegment:
        return run_islands(island_run, [self], seconds)


# The driver does all retrying, since it has the checkpoints and counts the attempts.
run_batch = ray.remote(num_cpus=1, max_retries=0)(_run_batch)
HostActor = ray.remote(num_cpus=1, scheduling_strategy="SPREAD")(_HostActor)
