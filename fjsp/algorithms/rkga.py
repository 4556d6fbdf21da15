"""The random key genetic algorithm of Lei (2010), Int J Adv Manuf Technol 49, 253-262."""

from typing import Any, Literal

import numpy as np

from fjsp.inputs.settings import Probability, Settings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.generational import CROSSOVERS, GenerationalWorkspace, evaluate, evolve, initialise
from fjsp.kernels.operators.keys import build_sorter
from fjsp.kernels.operators.permutations import build_scratch
from fjsp.kernels.schedule.key_decoding import build_router
from fjsp.kernels.schedule.shop import Indices
from fjsp.model.instance import ALL_FEATURES, Instance
from fjsp.model.problem import Problem
from fjsp.search.compiled import CompiledSearch, Kernel, PopulationSize
from fjsp.search.protocol import AlgorithmSpec
from fjsp.search.stop import StopRule


class RkgaSettings(Settings):
    """The settings of `rkga`."""

    population: PopulationSize = 100
    crossover: Literal["dx", "tpx"] = "dx"
    crossover_probability: Probability = 0.8
    mutation_probability: Probability = 0.1


class GenerationalSearch(CompiledSearch):
    """Lei's generational genetic algorithm, on random keys (`rkga`) or on permutations (`opga`)."""

    def __init__(self, problem: Problem, settings: Any) -> None:
        self._routes = "alternative machines" in problem.instance.features
        self._keys = len(problem.instance.jobs) if problem.instance.permutation else problem.instance.operation_count
        super().__init__(problem, settings, settings.population, self._keys * (2 if self._routes else 1))

    def kernels(self) -> tuple[GenerationalWorkspace, Kernel, Kernel]:
        shop = self.context.shop
        method = GenerationalWorkspace(
            context=self.context,
            crossover=CROSSOVERS.index(self.settings.crossover),
            crossover_probability=self.settings.crossover_probability,
            mutation_probability=self.settings.mutation_probability,
            sorter=build_sorter(self._keys),
            sequence=np.zeros_like(shop.job),
            scratch=build_scratch(shop),
            router=build_router(self.context.options) if self._routes else None,
            job_order=np.zeros_like(shop.first_operation) if self.instance.permutation else None,
            children=self.blank(self.size + 2),
        )
        return method, initialise, evolve

    def fill_timetable(self, genes: Indices) -> None:
        precompile(evaluate, self.method, genes, self.method.children.scores[0])
        evaluate(self.method, genes, self.method.children.scores[0])


def leis_generations(instance: Instance) -> int:
    return {(6, 6): 200, (10, 10): 300}.get((len(instance.jobs), instance.machines), 500)


RKGA = AlgorithmSpec(
    name="rkga",
    summary="Lei's (2010) random key genetic algorithm: insertion decoding, binary tournament, elitism, swap",
    settings=RkgaSettings,
    search=GenerationalSearch,
    default_stop=lambda instance: StopRule(generations=leis_generations(instance)),
    features=ALL_FEATURES,
    revision=1,
)
