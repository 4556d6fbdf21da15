"""The ways in which a refinement improves its schedule: by whole jobs, by machines, or by walks in time slices."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import (
    PreparedProblem,
    annealed_state,
    blank_annealing,
    cooled,
    is_better,
    steps_a_generation,
)
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.annealing import Annealer, anneal
from fjsp.kernels.local_search.tabu_search import TabuState, tabu_search
from fjsp.kernels.memetic.slice_walks import prepare_walk
from fjsp.kernels.neighbourhoods.protocol import Neighbourhood
from fjsp.kernels.neighbourhoods.reinsertion import build_reinsertion
from fjsp.kernels.neighbourhoods.rerouting import OperationMoves
from fjsp.kernels.neighbourhoods.solutions import Genome
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Floats, Indices
from fjsp.kernels.schedule.goals import MAKESPAN_WIDTH
from fjsp.search.protocol import State

_REINSERTION_HEAT, _TARDINESS_HEAT = 0.75, 0.007
"""The second is a share of the best tardiness. Where many jobs are late, a round that is long enough starts hotter."""
_PASSES_A_REINSERTION, _REROUTING_COOLING = 5, 2
_FIRST_SLICE, _FIRST_PATIENCE = 12, 100
"""In the first round: a slice's operations for each machine, and the moves without gain that end its walk."""
_SLICE_GROWTH, _PATIENCE_GROWTH = 1.15, 1.8
_SLICE_WORK = 4
"""A generation in a slice is this much longer than others, since it begins by timing the whole shop."""


class _GenomeAnnealer:
    """Anneals whole schedules."""

    def __init__(self, prepared: PreparedProblem, solution: Genome, neighbourhood: Neighbourhood) -> None:
        self._prepared = prepared
        self._annealer = Annealer(solution, prepared.neighbourhoods(neighbourhood), prepared.blank_merit())
        precompile(anneal, self._annealer, seeded(0), annealed_state(self.blank()), prepared.temperatures, 0.0, 0)

    def blank(self) -> State:
        return blank_annealing(self._prepared.blank_genome(), self._prepared.blank_merit())

    def begin(self, state: State, genome: Indices) -> None:
        state["current"][:], state["best_score"][:] = genome, np.inf

    def _anneal(self, state: State, temperatures: Floats, moves: int) -> int:
        anneal(self._annealer, state["rng"], annealed_state(state), temperatures, 0.0, moves)
        self._prepared.submit(state, state["best"])
        return moves


class OperationRerouter(_GenomeAnnealer):
    """Anneals a schedule by moving single operations. It serves the measures of the machines' loads."""

    def __init__(self, prepared: PreparedProblem) -> None:
        super().__init__(prepared, prepared.blank_solution(), OperationMoves())

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        temperatures = cooled(share_done) ** _REROUTING_COOLING * self._prepared.temperatures
        return self._anneal(state, temperatures, steps_a_generation(self._prepared.count))


class JobReinserter(_GenomeAnnealer):
    """Anneals a schedule by taking a few jobs out and putting them back. It serves the sums over jobs."""

    def __init__(self, prepared: PreparedProblem) -> None:
        solution = prepared.blank_solution()
        super().__init__(prepared, solution, build_reinsertion(prepared.expected, solution))

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        moves = steps_a_generation(self._prepared.count) // _PASSES_A_REINSERTION
        temperatures = _REINSERTION_HEAT * self._prepared.temperatures
        # Places are found without regard to maintenance, which is chance enough.
        if self._prepared.sums_times and not self._prepared.instance.maintenance:
            affordable = temperatures[1] * (moves * 2**doublings / self._prepared.count) ** 0.5
            temperatures[1] = max(temperatures[1], min(affordable, _TARDINESS_HEAT * state["record_score"][0]))
        return self._anneal(state, cooled(share_done) * temperatures, moves)


class SliceWalker:
    """Shortens the longest path by tabu walks, each within one time slice. It serves the other measures."""

    def __init__(self, prepared: PreparedProblem) -> None:
        self._prepared, self._starts = prepared, np.zeros(prepared.count, np.int64)
        self._walker, self._choice = (
            prepared.build_walker(follows_goals=False),
            prepared.by_estimates(has_open_end=True),
        )
        walk = _walk(self.blank() | {"rng": seeded(0)})
        precompile(prepare_walk, self._walker, walk, walk.best, 0, self._starts)
        precompile(tabu_search, self._walker, self._choice, walk, 0)

    def blank(self) -> State:
        prepared = self._prepared
        return prepared.blank_walk() | {
            "best_merit": np.zeros(MAKESPAN_WIDTH + 1),
            "standing": prepared.blank_genome(),
            "standing_merit": prepared.blank_merit(),
            "places": np.zeros(2, np.int64),
        }

    def begin(self, state: State, genome: Indices) -> None:
        state["standing"][:], state["places"][:] = genome, 0
        state["standing_merit"][:] = self._prepared.submit(state, genome)

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        walk, places = _walk(state), state["places"]
        if not places.any():
            self._choose_slice(state, walk, doublings)
        self._walker.graph.slice.places[:] = places
        budget = _SLICE_WORK * steps_a_generation(int(places[1] - places[0]))
        spent = tabu_search(self._walker, self._choice, walk, budget)
        if spent < budget:
            # The longest path need not be the objective, and its tails know no maintenance.
            merit, places[:] = self._prepared.submit(state, walk.best), 0
            if not is_better(state["standing_merit"], merit):
                state["standing"][:], state["standing_merit"][:] = walk.best, merit
        return spent + 1

    def _choose_slice(self, state: State, walk: TabuState, doublings: int) -> None:
        """Sort the schedule by time, and start a walk in the slice around a place on its longest path."""
        genome, count = state["standing"], self._prepared.count
        patience = int(_FIRST_PATIENCE * _PATIENCE_GROWTH**doublings)
        place = prepare_walk(self._walker, walk, genome, patience, self._starts)
        by_time = np.argsort(self._starts, kind="stable")
        genome[:count] = genome[by_time]
        state["current"][:] = walk.best[:] = genome
        size = min(count, int(_FIRST_SLICE * self._prepared.context.shop.machine_count * _SLICE_GROWTH**doublings))
        first = min(max(0, int(np.argmax(by_time == place)) - size // 2), count - size)
        state["places"][:] = first, first + size


def _walk(state: State) -> TabuState:
    """Return a walk that keeps no record, since the longest path through a slice is no score."""
    return TabuState.from_dict(state | {"record": state["best"], "record_score": np.full(MAKESPAN_WIDTH, -np.inf)})
