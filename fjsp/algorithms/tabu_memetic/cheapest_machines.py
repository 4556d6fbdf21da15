"""Builds the schedule from which the machines' loads are improved."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem
from fjsp.kernels.rows import Indices
from fjsp.model.measures import Basis
from fjsp.search.protocol import State


class CheapestMachinesBuilder:
    """Takes the best schedule so far. If a load is the first goal, each operation goes where it adds least to that."""

    builds_once = True

    def __init__(self, prepared: PreparedProblem) -> None:
        self._prepared, self._cheapest = prepared, prepared.cheapest_options(prepared.measure)

    def blank(self) -> State:
        return {}

    def generations(self, round_length: int) -> int:
        return 1

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        order, options, _ = np.split(state["record"], 3)
        is_load = self._prepared.measure.basis == Basis.LOAD
        return self._prepared.genome_of(order, self._cheapest if is_load else options), 1
