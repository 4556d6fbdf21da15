"""What the genetic algorithms of Kaweegitbundit (2019) share: their elitist generations."""

from abc import abstractmethod
from typing import Annotated

import numpy as np
from pydantic import Field

from fjsp.inputs.settings import Probability, Real, Settings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.elitist import ElitistWorkspace, breed, draw_genes
from fjsp.kernels.operators.population import ELITE, Population
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Indices
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem
from fjsp.search.compiled import PopulationSearch, PopulationSize
from fjsp.search.protocol import GenerationHistory, State, best_first
from fjsp.search.stop import StopRule


class ElitistSettings(Settings):
    """The settings that the thesis's genetic algorithms share."""

    population: PopulationSize = 400
    elite: Annotated[Real, Field(ge=0, lt=1)] = 0.2
    mutation_probability: Probability = 0.01
    mutate_elite: bool = False


class KeyedSettings(ElitistSettings):
    """The settings of those of the thesis's algorithms whose genes are random keys."""

    bias: Probability = 0.7


def thesis_budget(_: Instance) -> StopRule:
    return StopRule(generations=1000)


class ElitistSearch(PopulationSearch):
    """A genetic algorithm that keeps its best members.

    A generation is two calls of kernels, beside which the ranking in NumPy costs little.
    """

    def __init__(self, problem: Problem, settings: ElitistSettings, genes: int) -> None:
        super().__init__(problem, settings, settings.population, genes)
        elite = min(max(1, round(settings.elite * self.size)), self.size - 1)
        self._breeding = ElitistWorkspace(
            has_keys=isinstance(settings, KeyedSettings),
            elite=elite,
            spared=1 if settings.mutate_elite else elite,
            bias=getattr(settings, "bias", 0.0),
            mutation_probability=settings.mutation_probability,
            place_of=np.zeros(genes, np.uint32),
        )
        self._children, self._rows = self.blank(self.size), np.zeros(self.size, np.uint32)
        rng = self.blank_state(0)["rng"]
        precompile(draw_genes, self._breeding, rng, self._children.genes)
        precompile(breed, self._breeding, rng, self._children, self._rows, self._children, self._rows)

    @abstractmethod
    def score(self, rng: RngState, population: Population, rows: Indices) -> None:
        """Fill in the scores of these rows."""

    def add_founders(self, genes: Indices) -> None:
        """Put known chromosomes into the random first population."""

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        state = self.blank_state(seed)
        draw_genes(self._breeding, state["rng"], self._children.genes)
        self.add_founders(self._children.genes)
        self._replace_parents(state, np.arange(self.size, dtype=np.uint32))
        return state, GenerationHistory(np.array([self.size]), state["scores"][[ELITE]])

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        candidates = self.size - self._breeding.spared
        best_scores = np.empty((min(generations, -(-evaluations // candidates)), state["scores"].shape[1]))
        parents = Population(state["genes"][1:], state["scores"][1:])
        for best in best_scores:
            ranked = best_first(parents.scores).astype(np.uint32)
            unscored = breed(self._breeding, state["rng"], parents, ranked, self._children, self._rows)
            self._replace_parents(state, self._rows[:unscored])
            best[:] = state["scores"][ELITE]
        return GenerationHistory(np.full(len(best_scores), candidates), best_scores)

    def _replace_parents(self, state: State, unscored: Indices) -> None:
        """The children become the population. The fittest parent is the first of them, so it wins a tie."""
        self.score(state["rng"], self._children, unscored)
        fittest = best_first(self._children.scores)[0]
        for name, rows in self._children.as_dict().items():
            state[name][1:], state[name][ELITE] = rows, rows[fittest]
