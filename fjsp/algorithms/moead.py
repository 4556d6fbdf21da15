"""MOEA/D of Zhang and Li (2007), IEEE Trans Evol Comput 11, 712-731, on random keys."""

from itertools import count, product
from math import comb
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fjsp.algorithms.real_keys import RealKeySearch, RealKeySettings
from fjsp.inputs.settings import Probability, Whole
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.moead import MoeadWorkspace, evolve
from fjsp.kernels.rows import Scores
from fjsp.model.instance import ALL_FEATURES
from fjsp.model.problem import Problem
from fjsp.search.fronts import archive_of
from fjsp.search.protocol import AlgorithmSpec, Individuals, State
from fjsp.search.stop import StopRule

_LEAST_WEIGHT = 1e-4
"""With a weight of 0, a subproblem could not tell a dominated schedule from the one that dominates it."""


class MoeadSettings(RealKeySettings):
    """The settings of `moead`."""

    crossover_probability: Probability = 1.0
    neighbours: Annotated[Whole, Field(ge=2)] = 20


def lattice(most: int, measures: int) -> NDArray[np.int64]:
    """Return all ways to share a whole number among the measures, for the greatest number with at most so many ways."""
    whole = next(each for each in count(1) if comb(each + measures, measures - 1) > most)
    shares = product(range(whole + 1), repeat=measures - 1)
    return np.array([(*each, whole - sum(each)) for each in shares if sum(each) <= whole])


class MoeadSearch(RealKeySearch):
    """Each member solves one weighted subproblem, and shares its children with the neighbouring ones."""

    def __init__(self, problem: Problem, settings: MoeadSettings) -> None:
        shares = lattice(settings.population, len(problem.objective.goals))
        super().__init__(problem, settings, len(shares))
        distances = ((shares[:, None] - shares[None]) ** 2).sum(axis=2)
        neighbours = np.argsort(distances, kind="stable")[:, : settings.neighbours].astype(np.uint32, order="C")
        weights, nadir = np.maximum(shares / shares.max(), _LEAST_WEIGHT), np.zeros(self.measures)
        self._method = MoeadWorkspace(self.decoder, self.variation, weights, neighbours, self.blank(2), nadir)
        state = self.blank_state(0)
        precompile(evolve, self._method, state["rng"], self.members(state), nadir, archive_of(state), state["scores"])

    def begin(self, state: State) -> None:
        state["ideal"] = state["scores"][:, 1:].min(axis=0)

    def evolve(self, state: State, best: Scores) -> None:
        evolve(self._method, state["rng"], self.members(state), state["ideal"], archive_of(state), best)

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_]:
        """An immigrant that joins the archive also takes over the subproblem on which it gains most."""
        taken, ideal, held = super().replace(state, rows, immigrants), state["ideal"], state["scores"]
        for genes, score in zip(*immigrants.take(np.flatnonzero(taken)), strict=True):
            np.minimum(ideal, score[1:], out=ideal)
            spans = held[:, 1:].max(axis=0) - ideal
            weights = self._method.weights / np.where(spans > 0, spans, 1)
            gains = (weights * (held[:, 1:] - ideal)).max(axis=1) - (weights * (score[1:] - ideal)).max(axis=1)
            if gains[row := gains.argmax()] > 0:
                state["genes"][row], held[row] = genes, score
        return taken


MOEAD = AlgorithmSpec(
    name="moead",
    summary="for fronts: MOEA/D of Zhang and Li (2007), with Tchebycheff subproblems, on the keys of nsga2",
    settings=MoeadSettings,
    search=MoeadSearch,
    default_stop=lambda _: StopRule(generations=250),
    features=ALL_FEATURES,
    revision=1,
    keeps_front=True,
    needs_front=True,
)
