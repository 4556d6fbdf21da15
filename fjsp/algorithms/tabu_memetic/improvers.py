"""The ways in which a refinement improves its schedule: by whole jobs, by machines, or by walks in time slices."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import SearchSetup, is_better, steps_a_generation
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.annealing import AnnealedState, cooled
from fjsp.kernels.local_search.tabu_search import TabuState
from fjsp.kernels.memetic.slice_walks import prepare_walk, walk_in_slice
from fjsp.kernels.neighbourhoods.reinsertion import anneal_by_reinsertion, build_reinsertion
from fjsp.kernels.neighbourhoods.rerouting import ReroutingWorkspace, anneal_by_rerouting
from fjsp.kernels.rng import seeded
from fjsp.kernels.schedule.scoring import MAKESPAN_WIDTH
from fjsp.kernels.schedule.shop import Indices
from fjsp.search.protocol import State

_REINSERTION_HEAT, _TARDINESS_HEAT = 0.75, 0.007
"""The second is a share of the best tardiness. Where many jobs are late, a round that is long enough starts hotter."""
_PASSES_A_REINSERTION, _REROUTING_COOLING = 5, 2
_FIRST_SLICE, _FIRST_PATIENCE = 12, 100
"""In the first round: a slice's operations for each machine, and the moves without gain that end its walk."""
_SLICE_GROWTH, _PATIENCE_GROWTH = 1.15, 1.8
_SLICE_WORK = 4
"""A generation in a slice is this much longer than others, since it begins by timing the whole shop."""


class _Annealer:
    """Keeps the state of simulated annealing on whole schedules."""

    def __init__(self, setup: SearchSetup) -> None:
        self._setup = setup
        self._blank = _annealed(self.blank() | {"rng": seeded(0)})

    def blank(self) -> State:
        genomes = {name: self._setup.blank_genome() for name in ("current", "best")}
        return genomes | {name: self._setup.blank_merit() for name in ("current_merit", "best_merit")}

    def begin(self, state: State, genome: Indices) -> None:
        state["current"][:] = genome
        state["current_merit"][:] = state["best_merit"][:] = np.inf


class OperationRerouter(_Annealer):
    """Anneals a schedule by moving single operations. It serves the measures of the machines' loads."""

    def __init__(self, setup: SearchSetup) -> None:
        super().__init__(setup)
        scratch = setup.blank_genome(), np.zeros(setup.width), setup.blank_merit()
        self._workspace = ReroutingWorkspace(setup.context, *scratch)
        precompile(anneal_by_rerouting, self._workspace, self._blank, setup.temperatures, 0)

    def begin(self, state: State, genome: Indices) -> None:
        state["current"][:] = state["best"][:] = genome
        state["current_merit"][:] = state["best_merit"][:] = self._setup.submit(state, genome)

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        moves = steps_a_generation(self._setup.count)
        temperatures = cooled(share_done) ** _REROUTING_COOLING * self._setup.temperatures
        anneal_by_rerouting(self._workspace, _annealed(state), temperatures, moves)
        self._setup.submit(state, state["best"])
        return moves


class JobReinserter(_Annealer):
    """Anneals a schedule by taking a few jobs out and putting them back. It serves the sums over jobs."""

    def __init__(self, setup: SearchSetup) -> None:
        super().__init__(setup)
        self._workspace = build_reinsertion(setup.context, setup.expected)
        precompile(anneal_by_reinsertion, self._workspace, self._blank, setup.temperatures, 0)

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        moves = steps_a_generation(self._setup.count) // _PASSES_A_REINSERTION
        temperatures = _REINSERTION_HEAT * self._setup.temperatures
        # Places are found without regard to maintenance, which is chance enough.
        if self._setup.sums_times and not self._setup.instance.maintenance:
            affordable = temperatures[1] * (moves * 2**doublings / self._setup.count) ** 0.5
            temperatures[1] = max(temperatures[1], min(affordable, _TARDINESS_HEAT * state["record_score"][0]))
        anneal_by_reinsertion(self._workspace, _annealed(state), cooled(share_done) * temperatures, moves)
        self._setup.submit(state, state["best"])
        return moves


def _annealed(state: State) -> AnnealedState:
    return AnnealedState(*(state[name] for name in AnnealedState._fields))


class SliceWalker:
    """Shortens the longest path by tabu walks, each within one time slice. It serves the other measures."""

    def __init__(self, setup: SearchSetup) -> None:
        self._setup, self._starts = setup, np.zeros(setup.count, np.int64)
        self._walker = setup.build_walker(follows_goals=False, has_open_end=True)
        walk = _walk(self.blank() | {"rng": seeded(0)})
        precompile(prepare_walk, self._walker, walk, walk.best, 0, self._starts)
        precompile(walk_in_slice, self._walker, walk, walk.best, 0)

    def blank(self) -> State:
        setup = self._setup
        return setup.blank_walk() | {
            "best": setup.blank_genome(),
            "best_merit": np.zeros(MAKESPAN_WIDTH + 1),
            "standing": setup.blank_genome(),
            "standing_merit": setup.blank_merit(),
            "places": np.zeros(2, np.int64),
        }

    def begin(self, state: State, genome: Indices) -> None:
        state["standing"][:], state["places"][:] = genome, 0
        state["standing_merit"][:] = self._setup.submit(state, genome)

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        walk, places = _walk(state), state["places"]
        if not places.any():
            self._choose_slice(state, walk, doublings)
        self._walker.net.slice.places[:] = places
        budget = _SLICE_WORK * steps_a_generation(int(places[1] - places[0]))
        spent = walk_in_slice(self._walker, walk, state["current"], budget)
        if spent < budget:
            # The longest path need not be the objective, and its tails know no maintenance.
            merit, places[:] = self._setup.submit(state, walk.best), 0
            if not is_better(state["standing_merit"], merit):
                state["standing"][:], state["standing_merit"][:] = walk.best, merit
        return spent + 1

    def _choose_slice(self, state: State, walk: TabuState, doublings: int) -> None:
        """Sort the schedule by time, and start a walk in the slice around a place on its longest path."""
        genome, count = state["standing"], self._setup.count
        patience = int(_FIRST_PATIENCE * _PATIENCE_GROWTH**doublings)
        place = prepare_walk(self._walker, walk, genome, patience, self._starts)
        by_time = np.argsort(self._starts, kind="stable")
        genome[:count] = genome[by_time]
        state["current"][:] = walk.best[:] = genome
        size = min(count, int(_FIRST_SLICE * len(self._setup.context.table.guard) * _SLICE_GROWTH**doublings))
        first = min(max(0, int(np.argmax(by_time == place)) - size // 2), count - size)
        state["places"][:] = first, first + size


def _walk(state: State) -> TabuState:
    """Return a walk that keeps no record, since the longest path through a slice is no score."""
    arrays = state | {"record": state["best"], "record_score": np.full(MAKESPAN_WIDTH, -np.inf)}
    return TabuState(*(arrays[name] for name in TabuState._fields))
