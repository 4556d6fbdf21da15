"""Builds the schedule from which the machines' loads are improved."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import SearchSetup
from fjsp.kernels.schedule.shop import Indices
from fjsp.model.metrics import LOAD_MEASURES
from fjsp.search.protocol import State


class CheapestMachinesBuilder:
    """Takes the best schedule so far. If a load is the first goal, each operation goes where it adds least to that."""

    builds_once = True

    def __init__(self, setup: SearchSetup) -> None:
        self._setup, self._cheapest = setup, setup.cheapest_options(setup.measure)

    def blank(self) -> State:
        return {}

    def generations(self, round_length: int) -> int:
        return 1

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        order, options, _ = np.split(state["record"], 3)
        return self._setup.genome_of(order, self._cheapest if self._setup.measure in LOAD_MEASURES else options), 1
