"""The driver's loop: keeps the CPUs busy, and hands back each run as it ends."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import ray

from fjsp.algorithms.registry import Task
from fjsp.algorithms.running import OnProgress
from fjsp.cluster.hosts import Job, host_pool
from fjsp.cluster.workers import plain_run
from fjsp.islands.settings import Islands
from fjsp.model.result import Result
from fjsp.results.outcome import Outcome, describe
from fjsp.study.plan import Run

Finished = list[tuple[Run, Outcome]]
_TICK_SECONDS = 0.25


@dataclass
class _Flight:
    run: Run
    job: Job
    calls: list[Any]
    unanswered: int


def execute(runs: Sequence[Run], cpus: int) -> Generator[Finished, None, None]:
    """Yields the runs that have just ended, and an empty list now and then while none does."""
    # A second task for each CPU hides the trip to the driver, unless it would land on a CPU that is not ours.
    in_flight = cpus * (2 if cpus >= ray.cluster_resources().get("CPU", 0) else 1)
    plain = deque(run for run in runs if not run.group.islands)
    yield from _fly(plain, lambda run, flying: _plain_job(run) if flying < in_flight else None)

    # Hosts hold their CPUs, so they start only when the tasks are through.
    if island_count := sum(run.group.islands.count for run in runs if run.group.islands):
        with host_pool(min(cpus, island_count)) as pool:

            def launch(run: Run, _: int) -> Job | None:
                islands = run.group.islands
                return pool.job(run.group.task, islands, run.seed) if islands and pool.has_room(islands) else None

            yield from _fly(deque(run for run in runs if run.group.islands), launch)


def solve_on_islands(task: Task, islands: Islands, seed: int, cpus: int, on_progress: OnProgress | None) -> Result:
    with host_pool(min(cpus, islands.count)) as pool:
        job = pool.job(task, islands, seed, on_progress)
        try:
            calls = next(job)
            while True:
                calls = job.send(ray.get(calls))
        except StopIteration as end:
            result: Result = end.value.result
            return result


def _plain_job(run: Run) -> Job:
    answers: list[Outcome] = yield [plain_run.remote(run.group.task, run.seed)]
    return answers[0]


def _fly(queue: deque[Run], launch: Callable[[Run, int], Job | None]) -> Iterator[Finished]:
    awaited: dict[Any, _Flight] = {}
    flying = 0

    def await_calls(run: Run, job: Job, calls: list[Any]) -> None:
        awaited.update(dict.fromkeys(calls, _Flight(run, job, calls, len(calls))))

    try:
        while queue or awaited:
            while queue and (job := launch(queue[0], flying)):
                await_calls(queue.popleft(), job, next(job))
                flying += 1
            finished: Finished = []
            for call in ray.wait(list(awaited), timeout=_TICK_SECONDS)[0]:
                flight = awaited.pop(call)
                flight.unanswered -= 1
                if flight.unanswered:
                    continue
                try:
                    await_calls(flight.run, flight.job, flight.job.send(ray.get(flight.calls)))
                except StopIteration as end:
                    finished.append((flight.run, end.value))
                except Exception as error:
                    flight.job.close()
                    finished.append((flight.run, _failure(error)))
            flying -= len(finished)
            yield finished
    finally:
        for call in awaited:
            ray.cancel(call)


def _failure(error: Exception) -> Outcome:
    cause = error.cause if isinstance(error, ray.exceptions.RayTaskError) else error
    return Outcome(datetime.now(UTC), error=describe(cause), node=None, pid=None)
