"""Steers the islands of one run through synchronous epochs, so that timing cannot change the result."""

from collections import defaultdict
from collections.abc import Generator, Mapping
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.model.result import Result
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands.host import EpochPlan, EpochReport, generator
from fjsp.search.islands.migration import Migration
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.islands.topology import links
from fjsp.search.protocol import GenerationHistory, Individuals
from fjsp.search.running import OnProgress
from fjsp.search.stop import RemainingBudget
from fjsp.search.task import SearchTask

_LONGEST_DELAY_SECONDS = 0.25
"""Messages that take longer have met a fault, such as a cut link, which must not count as time to search."""


class HostCall(NamedTuple):
    """A method of IslandHost, to be called on one of the run's hosts."""

    host: int
    method: str
    arguments: tuple[Any, ...]


class IslandRun(NamedTuple):
    """One run of an island model, with its latest checkpoint."""

    task: SearchTask
    settings: IslandSettings
    seed: int
    checkpoint: Checkpoint = Checkpoint()


class IslandSegment(NamedTuple):
    """What some epochs of an island run end with: a result or a checkpoint, and their migrations."""

    end: Result | Checkpoint
    migrations: list[Migration]
    """Those of this segment."""


def coordinate_epochs(
    island_run: IslandRun, hosts: int, seconds: float, on_progress: OnProgress | None = None
) -> Generator[list[HostCall], list[Any], IslandSegment]:
    """Run whole epochs, with a migration between them, until the run ends or `seconds` have passed.

    It yields calls that may run at once, and is sent their results. So it works with hosts of any kind.
    """
    task, settings, seed, before = island_run
    homes = [range(host + 1, settings.count + 1, hosts) for host in range(hosts)]
    states = [{island: before.states[island] for island in home if before.states} for home in homes]
    yield [HostCall(host, "prepare", (task, settings, seed, each)) for host, each in enumerate(states)]
    tally = before.tally.copy()
    cpu_seconds = before.cpu_seconds
    emigrants = before.emigrants
    best_island = before.best_island
    migrations: list[Migration] = []
    last_reading = perf_counter()
    while True:
        if emigrants:
            epochs = _next_epochs(settings, seed, tally.spent.generations, task.stop.allowance(tally.spent), emigrants)
            calls = [HostCall(host, "advance", ({i: epochs[i] for i in home},)) for host, home in enumerate(homes)]
        else:
            calls = [HostCall(host, "start", (home,)) for host, home in enumerate(homes)]
        reports: dict[int, EpochReport] = _by_island((yield calls))
        history, leaders = _merge([report.history for report in reports.values()])
        longest = max(sum(reports[island].seconds for island in home) for home in homes) + _LONGEST_DELAY_SECONDS
        passed, last_reading = perf_counter() - last_reading, perf_counter()
        if (improving := tally.record(history, tally.seconds + min(passed, longest))) is not None:
            best_island = int(leaders[improving]) + 1
        migrations += [migration for report in reports.values() for migration in report.migrations]
        cpu_seconds += sum(report.cpu_seconds for report in reports.values())
        emigrants = {island: report.emigrants for island, report in reports.items()}
        if on_progress:
            on_progress(task.stop.progress(tally.spent))
        if task.problem.objective.is_front and tally.generations_to_snapshot <= 0:
            tally.note_front(np.concatenate([each.front for each in reports.values() if each.front is not None]))
        if task.is_over(tally) and task.problem.objective.is_front:
            archives = _by_island((yield [HostCall(host, "archives", ()) for host in range(hosts)]))
            (result,) = yield [HostCall(0, "finish_front", (list(archives.values()), tally, cpu_seconds))]
            return IslandSegment(result, migrations)
        if task.is_over(tally):
            (result,) = yield [HostCall((best_island - 1) % hosts, "finish", (best_island, tally, cpu_seconds))]
            return IslandSegment(result, migrations)
        if tally.seconds - before.tally.seconds >= seconds:
            latest = _by_island((yield [HostCall(host, "states", ()) for host in range(hosts)]))
            return IslandSegment(Checkpoint(tally, cpu_seconds, latest, emigrants, best_island), migrations)


def _by_island(answers: list[dict[int, Any]]) -> dict[int, Any]:
    return dict(sorted(item for answer in answers for item in answer.items()))


def _next_epochs(
    settings: IslandSettings,
    seed: int,
    generation: int,
    allowance: RemainingBudget,
    emigrants: Mapping[int, Individuals],
) -> dict[int, EpochPlan]:
    arrivals: dict[int, dict[int, Individuals]] = defaultdict(dict)
    if generation and generation % settings.interval == 0:
        for source, target in links(settings.topology, settings.count, generator(seed, 0, generation)):
            arrivals[target][source] = emigrants[source]
    own_allowance = RemainingBudget(
        min(allowance.generations, settings.interval - generation % settings.interval),
        -(-allowance.evaluations // settings.count),
        allowance.seconds,
    )
    return {island: EpochPlan(generation, arrivals[island], own_allowance) for island in emigrants}


def _merge(histories: list[GenerationHistory]) -> tuple[GenerationHistory, NDArray[np.intp]]:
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
    return GenerationHistory(evaluations, scores[np.arange(length), leaders]), leaders
