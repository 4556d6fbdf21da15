"""The runs that wait for a CPU, and what becomes of each when it returns."""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime

import ray

from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import RunProgress
from fjsp.results.outcome import RunOutcome, describe
from fjsp.study.plan import Run

ATTEMPTS = 5


@dataclass
class PendingRun:
    """A run that has not ended, with its checkpoint and its failed attempts."""

    run: Run
    progress: RunProgress = field(default_factory=RunProgress)
    failures: int = 0
    """In a row, with no progress between."""
    bad_nodes: frozenset[str] = frozenset()
    """The ids of those on which its islands have failed."""


class RunBacklog:
    """The queue of runs that wait for a CPU. They are made only as needed, and those that have begun go first."""

    def __init__(self, runs: Iterator[PendingRun], count: int) -> None:
        self._runs, self._unmade = runs, count
        self._ready: deque[PendingRun] = deque()
        self.arrivals = Arrivals()
        self.under_way: dict[str, tuple[PendingRun, float]] = {}
        """By its id, the first run of each task and each island run that has CPUs, with the time when it got them."""

    def __len__(self) -> int:
        return self._unmade + len(self._ready)

    def peek(self) -> PendingRun:
        if not self._ready:
            self._ready.append(next(self._runs))
            self._unmade -= 1
        return self._ready[0]

    def take(self, leads: bool = True) -> PendingRun:
        """Take the next run. Unless it `leads`, it follows another in the same task."""
        work = self.peek()
        if leads:
            self.under_way[work.run.id] = work, time.monotonic()
        return self._ready.popleft()

    def take_arrivals(self) -> Arrivals:
        arrivals, self.arrivals = self.arrivals, Arrivals()
        return arrivals

    def put_back(self, work: PendingRun) -> None:
        self._ready.appendleft(work)

    def go_on(self, work: PendingRun, progress: RunProgress) -> None:
        work.progress, work.failures = progress, 0
        self.arrivals.checkpoints.append((work.run, progress))
        self.put_back(work)

    def end(self, work: PendingRun, outcome: RunOutcome | None = None) -> None:
        """Note that a run has ended. One without an outcome has its rows among the arrivals already."""
        self.under_way.pop(work.run.id, None)
        if outcome:
            self.arrivals.outcomes.append((work.run, outcome))

    def retry(self, work: PendingRun, error: Exception | str, node: str | None = None) -> None:
        work.failures += not isinstance(error, ray.exceptions.NodeDiedError)
        if work.failures < ATTEMPTS:
            self.put_back(work)
        else:
            cause = error.cause if isinstance(error, ray.exceptions.RayTaskError) else error
            started = datetime.fromtimestamp(work.progress.started or time.time(), UTC)
            text = cause if isinstance(cause, str) else describe(cause)
            self.end(work, RunOutcome(started, error=text, node=node, pid=None))
