"""The random key genetic algorithm of Lei (2010), Int J Adv Manuf Technol 49, 253-262."""

from typing import Any, Literal

from fjsp.inputs.settings import Probability, Settings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.generational import CROSSOVERS, GenerationalWorkspace, evolve, initialise
from fjsp.kernels.operators.permutations import build_scratch
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.key_decoding import JOB_OF_RANK, JOBS, build_key_decoder, gene_count, score_chromosome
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
        super().__init__(problem, settings, settings.population, gene_count(problem.instance))

    def kernels(self) -> tuple[GenerationalWorkspace, Kernel, Kernel]:
        coding = JOB_OF_RANK if self.settings.crossover in ("dx", "tpx") else JOBS
        method = GenerationalWorkspace(
            decoder=build_key_decoder(self.context, coding, self.instance.permutation),
            crossover=CROSSOVERS.index(self.settings.crossover),
            crossover_probability=self.settings.crossover_probability,
            mutation_probability=self.settings.mutation_probability,
            scratch=build_scratch(self.context.shop),
            children=self.blank(self.size + 2),
        )
        return method, initialise, evolve

    def fill_timetable(self, genes: Indices) -> None:
        precompile(score_chromosome, self.method.decoder, genes, self.method.children.scores[0])
        score_chromosome(self.method.decoder, genes, self.method.children.scores[0])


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
