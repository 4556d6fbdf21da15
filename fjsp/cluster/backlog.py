"""The runs that wait for a CPU, and what becomes of each when it returns."""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

import ray

from fjsp.results.checkpoints import RunProgress
from fjsp.results.outcome import describe
from fjsp.study.plan import Run

ATTEMPTS = 5


@dataclass
class PendingRun:
    """A run that has not ended, with its checkpoint and its failed attempts."""

    run: Run
    progress: RunProgress = field(default_factory=RunProgress)
    failures: int = 0
    """In a row, with no progress between."""
    node: str | None = None
    """Where it failed last, if that is known."""
    bad_nodes: frozenset[str] = frozenset()
    """The ids of those on which its islands have failed."""
    saved: float = field(default_factory=time.monotonic)


class ProgressStore(Protocol):
    """Where the backlog loads checkpoints from, and reports progress and failures to."""

    def load(self, run: Run) -> RunProgress: ...

    def advanced(self, work: PendingRun) -> None: ...

    def failed(self, work: PendingRun, error: str) -> None: ...


class RunBacklog:
    """The queue of runs that wait for a CPU. They are made only as needed, and those that have begun go first."""

    def __init__(self, runs: Iterator[Run], count: int, progress_store: ProgressStore) -> None:
        self._runs, self._unmade, self._progress_store = runs, count, progress_store
        self._ready: deque[PendingRun] = deque()

    def __len__(self) -> int:
        return self._unmade + len(self._ready)

    def peek(self) -> PendingRun:
        if not self._ready:
            run = next(self._runs)
            self._unmade -= 1
            self._ready.append(PendingRun(run, self._progress_store.load(run)))
        return self._ready[0]

    def take(self) -> PendingRun:
        self.peek()
        return self._ready.popleft()

    def put_back(self, work: PendingRun) -> None:
        self._ready.appendleft(work)

    def go_on(self, work: PendingRun, progress: RunProgress) -> None:
        work.progress, work.failures = progress, 0
        self._progress_store.advanced(work)
        self.put_back(work)

    def retry(self, work: PendingRun, error: Exception | str, node: str | None = None) -> None:
        work.node = node
        work.failures += not isinstance(error, ray.exceptions.NodeDiedError)
        if work.failures < ATTEMPTS:
            self.put_back(work)
        else:
            cause = error.cause if isinstance(error, ray.exceptions.RayTaskError) else error
            self._progress_store.failed(work, cause if isinstance(cause, str) else describe(cause))
