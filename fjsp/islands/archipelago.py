"""Steers the islands of one run through synchronous epochs, so that timing cannot change the result."""

from collections import defaultdict
from collections.abc import Generator, Mapping
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.protocol import History, Individuals
from fjsp.algorithms.registry import Task
from fjsp.algorithms.running import OnProgress, checked_result
from fjsp.algorithms.stop import Allowance
from fjsp.algorithms.tally import Tally
from fjsp.islands.host import Epoch, Report, generator
from fjsp.islands.migration import Migration
from fjsp.islands.settings import Islands
from fjsp.islands.topology import links
from fjsp.model.result import Result


class Call(NamedTuple):
    """A method of IslandHost, to be called on one of the run's hosts."""

    host: int
    method: str
    arguments: tuple[Any, ...]


class Voyage(NamedTuple):
    result: Result
    migrations: list[Migration]


def run_islands(
    task: Task, settings: Islands, seed: int, hosts: int, on_progress: OnProgress | None = None
) -> Generator[list[Call], list[Any], Voyage]:
    """Yields calls that may run at once, and is sent their results. So it works with hosts of any kind."""
    homes = [range(host + 1, settings.count + 1, hosts) for host in range(hosts)]
    yield [Call(host, "prepare", (task, settings, seed)) for host in range(hosts)]
    tally, migrations, cpu_seconds, best_island = Tally(), [], 0.0, 1
    calls = [Call(host, "start", (islands,)) for host, islands in enumerate(homes)]
    began = perf_counter()
    while True:
        answers = yield calls
        reports: dict[int, Report] = dict(sorted(item for answer in answers for item in answer.items()))
        history, leaders = _merge([report.history for report in reports.values()])
        if (improving := tally.record(history, perf_counter() - began)) is not None:
            best_island = int(leaders[improving]) + 1
        migrations += [migration for report in reports.values() for migration in report.migrations]
        cpu_seconds += sum(report.cpu_seconds for report in reports.values())
        if on_progress:
            on_progress(task.stop.progress(tally.spent))
        allowance = task.stop.allowance(tally.spent)
        if allowance.used_up:
            break
        epochs = _next_epochs(settings, seed, tally.spent.generations, allowance, reports)
        calls = [Call(host, "advance", ({i: epochs[i] for i in islands},)) for host, islands in enumerate(homes)]
    (claim,) = yield [Call((best_island - 1) % hosts, "best", (best_island,))]
    return Voyage(checked_result(task, seed, claim, tally, cpu_seconds), migrations)


def _next_epochs(
    settings: Islands, seed: int, generation: int, allowance: Allowance, reports: Mapping[int, Report]
) -> dict[int, Epoch]:
    arrivals: dict[int, dict[int, Individuals]] = defaultdict(dict)
    if generation and generation % settings.interval == 0:
        for source, target in links(settings.topology, settings.count, generator(seed, 0, generation)):
            arrivals[target][source] = reports[source].emigrants
    own_allowance = Allowance(
        min(allowance.generations, settings.interval - generation % settings.interval),
        -(-allowance.evaluations // settings.count),
        allowance.seconds,
    )
    return {island: Epoch(generation, arrivals[island], own_allowance) for island in reports}


def _merge(histories: list[History]) -> tuple[History, NDArray[np.intp]]:
    """The history of all islands together, and the island that leads in each generation."""
    length = max(len(history.evaluations) for history in histories)
    evaluations = np.zeros(length, np.int64)
    scores = np.empty((length, len(histories), histories[0].scores.shape[1]))
    for island, history in enumerate(histories):
        # An island that ran out of time or evaluations early keeps its last score.
        done = len(history.evaluations)
        evaluations[:done] += history.evaluations
        scores[:done, island], scores[done:, island] = history.scores, history.scores[-1]
    leaders = np.lexsort(scores.transpose(2, 0, 1)[:0:-1])[:, 0]
    return History(evaluations, scores[np.arange(length), leaders]), leaders
