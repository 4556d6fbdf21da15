"""Plain runs as Ray tasks. A task is a few seconds of short runs, or one segment of a long one."""

import time
from collections.abc import Iterator
from typing import Any

import ray

from fjsp.cluster.backlog import PendingRun, RunBacklog
from fjsp.cluster.compile_notices import clear_notices
from fjsp.cluster.nodes import ClusterNodes
from fjsp.cluster.workers import BATCH_SECONDS, BatchReport, run_batch
from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import checkpoint_interval
from fjsp.version import source_digest

TICK_SECONDS = 0.25
LARGEST_BATCH = 2000


def run_plain(backlog: RunBacklog, nodes: ClusterNodes) -> Iterator[Arrivals]:
    """Run the backlog as Ray tasks, and yield at each tick what has come back.

    On an interrupt, tasks are left to end by themselves, or with the connection. Cancelling one just as it finishes
    fails a check in Ray 2.61, which ends this process before it has saved anything.
    """
    running: dict[Any, list[PendingRun]] = {}
    size = 1
    while backlog or running:
        nodes.refresh()
        while backlog and len(running) < (cpus := max(1, nodes.cpus)):
            # Toward the end, batches shrink so that every CPU has one.
            batch = _take(backlog, min(size, -(-len(backlog) // cpus)))
            segment_seconds = checkpoint_interval(batch[0].progress, cpus)
            runs = [(work.run, work.progress) for work in batch]
            turn = batch[0].run.seed + batch[0].failures
            placement = nodes.placement_in_turn(turn) if batch[0].failures else nodes.placement
            running[run_batch.options(**placement).remote(source_digest(), runs, segment_seconds)] = batch
        nodes.ask_for(len(running) + -(-len(backlog) // size))
        for task in wait_for(list(running)):
            batch = running.pop(task)
            try:
                report: BatchReport = ray.get(task)
            except ray.exceptions.RayError as error:
                nodes.refresh(at_once=True)
                clear_notices()
                for work in reversed(batch):
                    backlog.retry(work, error)
                continue
            _settle(batch, report, backlog)
            pace = int(len(report.ends) * BATCH_SECONDS / max(report.seconds, 1e-3))
            size = max(1, min(pace, 8 * max(size, len(batch)), LARGEST_BATCH))
        yield backlog.take_arrivals()


def wait_for(calls: list[Any]) -> list[Any]:
    """Wait until a call has ended or a tick has passed, and return all that have ended."""
    if not calls:
        time.sleep(TICK_SECONDS)
        return []
    ended, others = ray.wait(calls, timeout=TICK_SECONDS)
    # Each wait costs as much as its list is long, so on a large cluster one must serve many calls.
    return [*ended, *ray.wait(others, num_returns=len(others), timeout=0)[0]] if ended and len(others) > 1 else ended


def _take(backlog: RunBacklog, size: int) -> list[PendingRun]:
    """Take the next batch from the backlog.

    A run that is long, or has failed, goes alone: it must not hold others up or take them down.
    """

    def goes_alone(work: PendingRun) -> bool:
        return bool(work.failures or work.progress.started)

    batch = [backlog.take()]
    while len(batch) < size and backlog and not goes_alone(batch[0]) and not goes_alone(backlog.peek()):
        batch.append(backlog.take(leads=False))
    return batch


def _settle(batch: list[PendingRun], report: BatchReport, backlog: RunBacklog) -> None:
    backlog.arrivals.batches.append(report.tables)
    for work in reversed(batch[len(report.ends) :]):
        backlog.put_back(work)
    for work, end in zip(batch, report.ends, strict=False):
        if isinstance(end, str):
            backlog.retry(work, end, report.node)
        elif end is None:
            backlog.end(work)
        else:
            backlog.go_on(work, end)
