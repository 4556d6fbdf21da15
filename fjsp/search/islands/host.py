"""Keeps some of a run's islands from one epoch to the next."""

from collections.abc import Mapping, Sequence
from concurrent.futures import CancelledError
from itertools import compress
from time import perf_counter, thread_time
from typing import NamedTuple

import numpy as np

from fjsp.kernels.operators.archive import Archive
from fjsp.kernels.rows import Scores
from fjsp.model.result import Result
from fjsp.search.checkpoint import own_copy
from fjsp.search.fronts import archive_of, members_of
from fjsp.search.islands.migration import NOBODY_REPLACED, Migration, choose_emigrants, choose_from_front, choose_places
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.protocol import GenerationHistory, Individuals, State
from fjsp.search.running import SearchStepper, checked_front, checked_result
from fjsp.search.stop import RemainingBudget
from fjsp.search.tally import RunTally
from fjsp.search.task import SearchTask


class EpochPlan(NamedTuple):
    """What one island is to do next."""

    generation: int
    arrivals: Mapping[int, Individuals]
    """By the island that they come from."""
    allowance: RemainingBudget


class EpochReport(NamedTuple):
    """What an island sends back after an epoch: its history, its emigrants and the immigrants' fate."""

    history: GenerationHistory
    emigrants: Individuals
    migrations: list[Migration]
    cpu_seconds: float
    seconds: float
    front: Scores | None
    """The scores in its archive, if the objective is a front."""


def generator(seed: int, island: int, generation: int) -> np.random.Generator:
    """Return the random generator of a migration.

    It depends on where and when alone, never on which host or in what order.
    """
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(island, generation)))


class IslandHost:
    """Holds some of a run's islands and advances them.

    It serves one run after another, since a new process costs seconds.
    """

    is_cancelled = False
    """Set from another thread, it ends the epoch under way at the next stride."""

    def prepare(self, task: SearchTask, settings: IslandSettings, seed: int, states: Mapping[int, State]) -> None:
        """Compile, before the run's clock starts, and take over the islands that have begun."""
        search, self.is_cancelled = task.search(), False
        assert search
        self._task, self._search, self._settings, self._seed = task, search, settings, seed
        self._stepper = SearchStepper(self._search)
        self._states = {island: own_copy(state) for island, state in states.items()}

    def start(self, islands: Sequence[int]) -> dict[int, EpochReport]:
        reports = {}
        for island in islands:
            began, cpu_began = perf_counter(), thread_time()
            own_seed = np.random.SeedSequence(self._seed, spawn_key=(island,)).generate_state(1, np.uint64)
            self._states[island], history = self._search.start(int(own_seed[0]))
            nobody = self._search.population(self._states[island]).take(np.zeros(0, np.intp))
            effort = thread_time() - cpu_began, perf_counter() - began
            reports[island] = EpochReport(history, nobody, [], *effort, self._front(island))
        return reports

    def advance(self, epochs: Mapping[int, EpochPlan]) -> dict[int, EpochReport]:
        return {island: self._advance(island, epoch, share=1 / len(epochs)) for island, epoch in epochs.items()}

    def states(self) -> dict[int, State]:
        return self._states

    def finish(self, best_island: int, tally: RunTally, cpu_seconds: float) -> Result:
        return checked_result(self._task, self._seed, self._search.best(self._states[best_island]), tally, cpu_seconds)

    def archives(self) -> dict[int, Archive]:
        return {island: archive_of(state) for island, state in self._states.items()}

    def finish_front(self, archives: Sequence[Archive], tally: RunTally, cpu_seconds: float) -> Result:
        return checked_front(self._task, self._seed, self._search, archives, tally, cpu_seconds)

    def _front(self, island: int) -> Scores | None:
        is_front = self._task.problem.objective.is_front
        return members_of(archive_of(self._states[island])).scores.copy() if is_front else None

    def _advance(self, island: int, epoch: EpochPlan, share: float) -> EpochReport:
        began, cpu_began = perf_counter(), thread_time()
        state, rng = self._states[island], generator(self._seed, island, epoch.generation)
        migrations = self._admit(island, epoch, rng) if epoch.arrivals else []
        allowance = epoch.allowance._replace(seconds=epoch.allowance.seconds * share)
        strides = []
        for stride in self._stepper.advance(state, allowance):
            if self.is_cancelled:
                raise CancelledError
            strides.append(stride)
        history = GenerationHistory(*map(np.concatenate, zip(*strides, strict=True)))
        population = self._search.population(state)
        if self._task.problem.objective.is_front:
            leaving = choose_from_front(population.scores, self._settings.migrants, rng)
        else:
            leaving = choose_emigrants(self._settings.emigrants, population.scores, self._settings.migrants, rng)
        effort = thread_time() - cpu_began, perf_counter() - began
        return EpochReport(history, population.take(leaving), migrations, *effort, self._front(island))

    def _admit(self, island: int, epoch: EpochPlan, rng: np.random.Generator) -> list[Migration]:
        state = self._states[island]
        sources = [source for source, group in epoch.arrivals.items() for _ in group.scores]
        immigrants = Individuals(*map(np.concatenate, zip(*epoch.arrivals.values(), strict=True)))
        if self._task.problem.objective.is_front:
            staying, places = np.arange(len(sources)), np.zeros(0, np.intp)
            replaced = dict.fromkeys(staying.tolist(), NOBODY_REPLACED)
        else:
            residents = self._search.population(state).scores
            staying, places = choose_places(self._settings.replacement, residents, immigrants.scores, rng)
            replaced = dict(zip(staying.tolist(), residents[places, 0].tolist(), strict=True))
        if (taken := self._search.replace(state, places, immigrants.take(staying))) is not None:
            replaced = dict(compress(replaced.items(), taken))
        return [
            Migration(epoch.generation, source, island, float(immigrants.scores[row, 0]), replaced.get(row))
            for row, source in enumerate(sources)
        ]
