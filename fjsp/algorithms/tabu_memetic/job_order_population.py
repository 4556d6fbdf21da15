"""The one part of the search where all machines must take the jobs in one order, which a tabu search would break."""

import numpy as np

from fjsp.algorithms.tabu_memetic.order_builders import job_order_builder
from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem, is_better
from fjsp.kernels.rows import Indices, Scores
from fjsp.search.protocol import State, best_first

_FIRST_ROUND, _MOST_DOUBLINGS = 12, 12


class JobOrderPopulation:
    """Anneals the job order in rounds of doubling length. Each starts from the best of the members, which are the best
    different schedules so far.
    """

    def __init__(self, prepared: PreparedProblem, size: int) -> None:
        self._prepared, self._size, self._builder = prepared, size, job_order_builder(prepared)
        prepared.compile_scoring()

    def blank(self) -> State:
        return self._builder.blank() | {
            "genes": np.zeros((self._size, 3 * self._prepared.count), np.uint32),
            "scores": np.zeros((self._size, self._prepared.width + 1)),
            "round": np.zeros(2, np.int64),
        }

    def draw_members(self, state: State) -> int:
        """Make the first member from the most urgent jobs first, and the others at random."""
        order, rng = state["order/current"], np.random.default_rng(state["rng"])
        for genome, merit in zip(state["genes"], state["scores"], strict=True):
            genome[:] = self._builder.job_after_job(order, self._prepared.context.shop.options.first[:-1])
            merit[:], order = self._prepared.submit(state, genome), rng.permutation(order)
        return self._size

    def walk_from(self, state: State, genome: Indices) -> None:
        self._offer(state, genome.copy())

    def advance(self, state: State) -> int:
        number, generation = state["round"].tolist()
        length = _FIRST_ROUND << min(number, _MOST_DOUBLINGS)
        if generation == 0:
            self._builder.begin(state, state["genes"][best_first(state["scores"])[0]])
        genome, spent = self._builder.build(state, generation, length)
        self._offer(state, genome)
        state["round"][:] = (number, generation + 1) if generation + 1 < length else (number + 1, 0)
        return spent

    def _offer(self, state: State, genome: Indices) -> None:
        merit, worst = self._prepared.submit(state, genome), best_first(state["scores"])[-1]
        if is_better(merit, state["scores"][worst]):
            self.admit(state, int(worst), genome, merit)

    def admit(self, state: State, row: int, genome: Indices, merit: Scores) -> bool:
        """Take a schedule in, unless it is a member already."""
        if (state["genes"] == genome).all(axis=1).any():
            return False
        state["genes"][row], state["scores"][row] = genome, self._prepared.submit(state, genome)
        return True
