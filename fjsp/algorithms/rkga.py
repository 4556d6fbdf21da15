"""The random key genetic algorithm of Lei (2010), Int J Adv Manuf Technol 49, 253-262."""

from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fjsp.algorithms.protocol import Algorithm, History, Individuals, State, best_first
from fjsp.algorithms.stop import Stop
from fjsp.inputs.settings import Probability, Settings, Whole
from fjsp.kernels.compiler import precompile
from fjsp.kernels.keys import build_sorter
from fjsp.kernels.rkga import ELITE, Evaluator, Population, Variation, evaluate, evolve, initialise
from fjsp.kernels.rng import seeded
from fjsp.kernels.scoring import build_aim, score_width
from fjsp.kernels.shop import build_shop, choose_ticks
from fjsp.kernels.timetable import build_timetable, read_schedule
from fjsp.model.checker import Claim
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem


class RkgaSettings(Settings):
    population: Annotated[Whole, Field(ge=2, le=100_000)] = 100
    crossover: Literal["dx", "tpx"] = "dx"
    crossover_probability: Probability = 0.8
    mutation_probability: Probability = 0.1


class Rkga:
    def __init__(self, problem: Problem, settings: RkgaSettings) -> None:
        self._instance, self._size = problem.instance, settings.population
        self._ticks = choose_ticks(problem.instance, problem.rule)
        shop, genes = build_shop(problem.instance, self._ticks), problem.instance.operation_count
        self._evaluator = Evaluator(
            shop,
            build_aim(problem, self._ticks),
            build_sorter(genes),
            np.zeros(genes, np.uint32),
            build_timetable(shop, self._ticks),
        )
        self._variation = Variation(
            settings.crossover == "dx", settings.crossover_probability, settings.mutation_probability
        )
        rows = self._children = self._blank(self._size + 2)
        precompile(evaluate, self._evaluator, rows.keys[0], rows.scores[0])
        precompile(initialise, self._evaluator, seeded(0), rows)
        precompile(evolve, self._evaluator, self._variation, seeded(0), rows, rows, rows.scores)

    def _blank(self, rows: int) -> Population:
        genes, width = len(self._evaluator.sequence), score_width(self._evaluator.aim)
        return Population(np.zeros((rows, genes), np.uint32), np.zeros((rows, width)))

    def start(self, seed: int) -> tuple[State, History]:
        rng, population = seeded(seed), self._blank(self._size + 1)
        initialise(self._evaluator, rng, population)
        state: State = {"rng": rng, "keys": population.keys, "scores": population.scores}
        return state, History(np.array([self._size]), population.scores[[ELITE]])

    def advance(self, state: State, generations: int, evaluations: int) -> History:
        generations = min(generations, -(-evaluations // self._size))
        best_scores = np.empty((generations, state["scores"].shape[1]))
        population = Population(state["keys"], state["scores"])
        evolve(self._evaluator, self._variation, state["rng"], population, self._children, best_scores)
        return History(np.full(generations, self._size), best_scores)

    def population(self, state: State) -> Individuals:
        return Individuals(state["keys"], state["scores"])

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> None:
        keys, scores = self.population(state)
        keys[rows], scores[rows] = immigrants
        best = best_first(scores)[0]
        keys[ELITE], scores[ELITE] = keys[best], scores[best]

    def best(self, state: State) -> Claim:
        value, *key = state["scores"][ELITE].tolist()
        evaluate(self._evaluator, state["keys"][ELITE], self._children.scores[0])
        return Claim(read_schedule(self._instance, self._ticks, self._evaluator.table), value, tuple(key))


def _papers_stop(instance: Instance) -> Stop:
    return Stop(generations={(6, 6): 200, (10, 10): 300}.get((len(instance.jobs), instance.machines), 500))


RKGA = Algorithm(
    name="rkga",
    summary="Lei's (2010) random key genetic algorithm: insertion decoding, binary tournament, elitism, swap",
    settings=RkgaSettings,
    search=Rkga,
    default_stop=_papers_stop,
    features=frozenset(),
    revision=1,
)
