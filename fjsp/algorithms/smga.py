"""A genetic algorithm after Sakawa and Mori (1999), Lei's baseline. The details are ours."""

import numpy as np

from fjsp.algorithms.rkga import leis_generations
from fjsp.inputs.settings import Probability, Settings
from fjsp.kernels.genetic.smga import CHILDREN, SmgaWorkspace, evolve, initialise
from fjsp.kernels.schedule.giffler_thompson import build_frontier
from fjsp.model.problem import Problem
from fjsp.search.compiled import CompiledSearch, Kernel, PopulationSize
from fjsp.search.protocol import AlgorithmSpec
from fjsp.search.stop import StopRule


class SmgaSettings(Settings):
    """The settings of `smga`."""

    population: PopulationSize = 100
    mutation_probability: Probability = 0.03
    similarity: Probability = 0.8


class SmgaSearch(CompiledSearch):
    """A genetic algorithm whose crossover is the Giffler-Thompson builder."""

    def __init__(self, problem: Problem, settings: SmgaSettings) -> None:
        super().__init__(problem, settings, settings.population)

    def kernels(self) -> tuple[SmgaWorkspace, Kernel, Kernel]:
        method = SmgaWorkspace(
            context=self.context,
            mutation_probability=self.settings.mutation_probability,
            greatest_similarity=self.settings.similarity,
            frontier=build_frontier(self.context.shop),
            priorities=self.blank(self.size + 1).genes,
            partners=np.zeros(self.size, np.uint32),
            family=self.blank(CHILDREN + 2),
        )
        return method, initialise, evolve

    @property
    def candidates(self) -> int:
        return CHILDREN * (self.size // 2)


SMGA = AlgorithmSpec(
    name="smga",
    summary="after Sakawa and Mori (1999): Giffler-Thompson building and crossover, from a diverse first population",
    settings=SmgaSettings,
    search=SmgaSearch,
    default_stop=lambda instance: StopRule(evaluations=100 * (leis_generations(instance) + 1)),
    features=frozenset({"maintenance"}),
    revision=1,
)
