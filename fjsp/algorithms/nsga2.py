"""NSGA-II of Deb, Pratap, Agarwal and Meyarivan (2002), IEEE Trans Evol Comput 6, 182-197, on random keys."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.real_keys import RealKeySearch, RealKeySettings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.genetic.nsga2 import Nsga2Workspace, build_sorting, evolve, sort_by_standing
from fjsp.kernels.rows import Scores
from fjsp.model.instance import ALL_FEATURES
from fjsp.model.problem import Problem
from fjsp.search.fronts import archive_of
from fjsp.search.protocol import AlgorithmSpec, Individuals, State
from fjsp.search.stop import StopRule


class Nsga2Settings(RealKeySettings):
    """The settings of `nsga2`."""

    tournament: Literal["dominance", "front"] = "dominance"


class Nsga2Search(RealKeySearch):
    """Parents and children compete by their front, and within one by their crowding distance."""

    def __init__(self, problem: Problem, settings: Nsga2Settings) -> None:
        super().__init__(problem, settings, settings.population)
        self._sorting = build_sorting(2 * self.size)
        pool, compares_fronts = self.blank(2 * self.size + 1), settings.tournament == "front"
        self._method = Nsga2Workspace(self.decoder, self.variation, compares_fronts, pool, self._sorting)
        state = self.blank_state(0)
        rng, scores = state["rng"], state["scores"]
        precompile(sort_by_standing, self._sorting, rng, scores)
        precompile(evolve, self._method, rng, self.members(state), scores, archive_of(state), scores)

    def begin(self, state: State) -> None:
        sort_by_standing(self._sorting, state["rng"], state["scores"])
        order = self._sorting.order[: self.size]
        state |= {"genes": state["genes"][order], "scores": state["scores"][order]}
        state["standing"] = self._sorting.standing[order]

    def evolve(self, state: State, best: Scores) -> None:
        evolve(self._method, state["rng"], self.members(state), state["standing"], archive_of(state), best)

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_]:
        """Immigrants that join the archive also take the places of the worst members."""
        taken = super().replace(state, rows, immigrants)
        if len(joining := np.flatnonzero(taken)[: self.size - 1]):
            state["genes"][-len(joining) :], state["scores"][-len(joining) :] = immigrants.take(joining)
            self.begin(state)
        return taken


NSGA2 = AlgorithmSpec(
    name="nsga2",
    summary="for fronts: NSGA-II of Deb et al. (2002), on random keys with SBX and polynomial mutation",
    settings=Nsga2Settings,
    search=Nsga2Search,
    default_stop=lambda _: StopRule(generations=250),
    features=ALL_FEATURES,
    revision=1,
    keeps_front=True,
    needs_front=True,
)
