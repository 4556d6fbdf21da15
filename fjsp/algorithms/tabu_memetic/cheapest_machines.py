"""Builds the schedule from which the machines' loads are improved."""

import numpy as np

from fjsp.algorithms.tabu_memetic.setup import SearchSetup
from fjsp.kernels.core.shop import Indices
from fjsp.model.metrics import LOAD_MEASURES
from fjsp.search.protocol import State


class CheapestMachinesBuilder:
    """Takes the best schedule so far. If a load is the first goal, each operation goes where it adds least to that."""

    builds_once = True

    def __init__(self, setup: SearchSetup) -> None:
        self._setup, shop, loads = setup, setup.expected, setup.context.loads
        assert loads
        cost = shop.length * (loads.active[shop.machine] if setup.measure == "energy" else 1)
        operation = np.repeat(np.arange(setup.count), np.diff(shop.first_option))
        self._cheapest = np.lexsort((cost, operation))[shop.first_option[:-1]]

    def blank(self) -> State:
        return {}

    def generations(self, round_length: int) -> int:
        return 1

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        order, options, _ = np.split(state["record"], 3)
        return self._setup.genome_of(order, self._cheapest if self._setup.measure in LOAD_MEASURES else options), 1
