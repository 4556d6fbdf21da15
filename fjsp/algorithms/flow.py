"""The three genetic algorithms of Kaweegitbundit (2019), chapter 2, for flexible flow shops."""

from dataclasses import replace

import numpy as np

from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.dispatching.flow import build_line
from fjsp.kernels.genetic.first_stage import FirstStageDecoder, evaluate
from fjsp.kernels.local_search.descent import Descent
from fjsp.kernels.neighbourhoods.job_orders import FirstStageOrder, OneSwap
from fjsp.kernels.neighbourhoods.protocol import supported
from fjsp.kernels.operators.population import Population
from fjsp.kernels.rng import RngState, seeded
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.expected import build_expected
from fjsp.kernels.sorting import build_sorter
from fjsp.model.problem import Problem
from fjsp.search.compiled import PopulationSize
from fjsp.search.elitist import ElitistSearch, ElitistSettings, KeyedSettings, thesis_budget
from fjsp.search.protocol import AlgorithmSpec


class FlowMemeticSettings(ElitistSettings):
    """The settings of `flow-memetic`."""

    population: PopulationSize = 200


class FlowSearch(ElitistSearch):
    """An elitist genetic algorithm whose chromosomes order the jobs at a flow shop's first stage."""

    def __init__(self, problem: Problem, settings: ElitistSettings) -> None:
        super().__init__(problem, settings, genes=len(problem.instance.jobs))
        line = build_line(build_expected(self.instance, self.ticks, self.context.shop))
        trial, kept, sequence = self.blank(3).genes
        swaps = supported(self.instance, {}, [OneSwap(np.zeros(1, np.uint8))])
        descent = Descent(FirstStageOrder(trial, kept, self.context, line), swaps, self.blank(1).scores[0])
        has_keys, climbs = isinstance(settings, KeyedSettings), isinstance(settings, FlowMemeticSettings)
        self._decoder = FirstStageDecoder(descent, has_keys, climbs, build_sorter(len(sequence)), sequence)
        precompile(evaluate, self._decoder, seeded(0), self.blank(0), np.zeros(0, np.uint32))

    def score(self, rng: RngState, population: Population, rows: Indices) -> None:
        evaluate(self._decoder, rng, population, rows)

    def fill_timetable(self, genes: Indices) -> None:
        evaluate(self._decoder.replace(climbs=False), seeded(0), *self.alone(genes))


FLOW_GA = AlgorithmSpec(
    name="flow-ga",
    summary="Kaweegitbundit (2019), flow shops: a sequence for the first stage, with PMX and swaps",
    settings=ElitistSettings,
    search=FlowSearch,
    default_stop=thesis_budget,
    features=frozenset({"alternative machines"}),
    revision=1,
    needs_flow_shop=True,
)
FLOW_MEMETIC = replace(
    FLOW_GA,
    name="flow-memetic",
    summary="Kaweegitbundit (2019), flow shops: flow-ga, and hill climbing by swaps for every new individual",
    settings=FlowMemeticSettings,
    revision=1,
    evaluation="a whole series of swaps",
)
FLOW_RKGA = replace(
    FLOW_GA,
    name="flow-rkga",
    summary="Kaweegitbundit (2019), flow shops: a random key for each job, with biased uniform crossover",
    settings=KeyedSettings,
    revision=1,
)
