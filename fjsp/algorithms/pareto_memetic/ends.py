"""The part that drives one end of the front: `tabu-memetic` on one measure alone."""

from dataclasses import replace

import numpy as np

from fjsp.algorithms.tabu_memetic.search import TabuMemeticSearch, TabuMemeticSettings
from fjsp.instances.catalogue.bounds import is_unbeatable, least_key
from fjsp.kernels.rows import Indices
from fjsp.model.objective import Goal, Goals
from fjsp.model.problem import Problem
from fjsp.search.protocol import State


class EndSearch:
    """A search for one measure, whose arrays lie in the front's state under the measure's name."""

    def __init__(self, problem: Problem, goal: Goal, population: int) -> None:
        alone = replace(problem, objective=Goals((goal,)))
        self._search, self._floor = (
            TabuMemeticSearch(alone, TabuMemeticSettings(population=population)),
            least_key(alone),
        )
        self._prefix = f"{goal.measure}/"

    def _own(self, state: State) -> State:
        return {
            name.removeprefix(self._prefix): array for name, array in state.items() if name.startswith(self._prefix)
        }

    def start(self, state: State, seed: int) -> int:
        own, history = self._search.start(seed)
        state |= {self._prefix + name: array for name, array in own.items()}
        return int(history.evaluations.sum())

    def advance(self, state: State) -> int:
        return int(self._search.advance(self._own(state), 1, 1).evaluations.sum())

    def is_solved(self, state: State) -> bool:
        return is_unbeatable(state[self._prefix + "record_score"][1:], self._floor)

    def record(self, state: State) -> Indices:
        return state[self._prefix + "record"].copy()

    def draw_member(self, state: State, rng: np.random.Generator) -> Indices:
        genomes = self._search.population(self._own(state)).genomes
        return np.array(genomes[rng.integers(len(genomes))])
