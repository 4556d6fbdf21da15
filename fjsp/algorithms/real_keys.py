"""What `nsga2` and `moead` share: their chromosomes, their operators' settings and their start."""

from abc import abstractmethod
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fjsp.inputs.settings import Probability, Real, Settings, Whole
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.real_keys import Variation, draw_population
from fjsp.kernels.operators.population import Population
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Scores
from fjsp.kernels.schedule.context import build_context
from fjsp.kernels.schedule.key_decoding import JOBS_BY_KEY, build_key_decoder, gene_count, score_chromosome
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.problem import Problem
from fjsp.search.fronts import USUAL_ARCHIVE, ArchiveSearch, ArchiveSize, archive_of, archive_state
from fjsp.search.protocol import GenerationHistory, State

_DistributionIndex = Annotated[Real, Field(ge=0, le=1000)]


class RealKeySettings(Settings):
    """The settings that both methods have."""

    population: Annotated[Whole, Field(ge=4, le=2000)] = 100
    archive: ArchiveSize = USUAL_ARCHIVE
    crossover_probability: Probability = 0.9
    crossover_index: _DistributionIndex = 20.0
    mutated_keys: Annotated[Real, Field(ge=0)] = 1.0
    mutation_index: _DistributionIndex = 20.0


class RealKeySearch(ArchiveSearch):
    """A population of random keys, beside an archive of all that it has scored."""

    def __init__(self, problem: Problem, settings: RealKeySettings, size: int) -> None:
        instance, self.size, self.measures = problem.instance, size, len(problem.objective.goals)
        self._instance, self._ticks, self._capacity = instance, choose_ticks(instance, problem.rule), settings.archive
        self.decoder = build_key_decoder(build_context(problem, self._ticks), JOBS_BY_KEY, instance.permutation)
        self._genes = gene_count(instance)
        mutation = settings.mutated_keys / self._genes, settings.mutation_index
        self.variation = Variation(settings.crossover_probability, settings.crossover_index, *mutation)
        state = self.blank_state(0)
        precompile(score_chromosome, self.decoder, state["genes"][0], state["scores"][0])
        precompile(draw_population, self.decoder, state["rng"], self.members(state), archive_of(state))

    @abstractmethod
    def begin(self, state: State) -> None:
        """Add the method's own arrays to a state whose first population is drawn."""

    @abstractmethod
    def evolve(self, state: State, best: Scores) -> None:
        """Run a generation for each row of `best`."""

    def blank(self, rows: int) -> Population:
        return Population(np.zeros((rows, self._genes), np.uint32), np.zeros((rows, 1 + self.measures)))

    def blank_state(self, seed: int) -> State:
        archive = archive_state(self._capacity, self._genes, self.measures)
        return {"rng": seeded(seed), **self.blank(self.size).as_dict(), **archive}

    def members(self, state: State) -> Population:
        return Population.from_dict(state)

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        state = self.blank_state(seed)
        draw_population(self.decoder, state["rng"], self.members(state), archive_of(state))
        self.begin(state)
        return state, GenerationHistory(np.array([self.size]), self.first_score(state))

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        best = np.empty((min(generations, -(-evaluations // self.size)), 1 + self.measures))
        self.evolve(state, best)
        return GenerationHistory(np.full(len(best), self.size), best)

    def claim(self, genes: NDArray[Any], score: Scores) -> ClaimedSchedule:
        score_chromosome(self.decoder, genes, np.zeros_like(score))
        value, *key = score.tolist()
        return ClaimedSchedule(
            read_schedule(self._instance, self._ticks, self.decoder.context.table), value, tuple(key)
        )
