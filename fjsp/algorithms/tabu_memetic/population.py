"""The part that every shop gets: a small, diverse population around a tabu search on critical blocks."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem, steps_a_generation
from fjsp.algorithms.tabu_memetic.structure import directedness, slope_order
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.by_trials import ByTrials
from fjsp.kernels.local_search.tabu_search import TabuState, begin_walk
from fjsp.kernels.memetic.breeding import BreedingWorkspace
from fjsp.kernels.memetic.rounds import PROGRESS, MemeticState, MemeticWorkspace, evolve, is_near
from fjsp.kernels.neighbourhoods.blocks import BlockMoves, Delays
from fjsp.kernels.neighbourhoods.machines import SampledMachineMoves
from fjsp.kernels.neighbourhoods.setups import SetupMoves
from fjsp.kernels.rows import Indices, Scores
from fjsp.model.measures import Basis
from fjsp.search.protocol import State

_TRIED_TENURES = 2, 3
_LEAST_DIRECTEDNESS = 0.4
_ENTRY_REACH = 0.08
"""How far founders move a job from its place in the entry order, as a share of the jobs."""
_DIRECTED_PATIENCE = 6
"""For each operation. Where the jobs go one way, blocks are long, and short walks gain little."""


class TabuPopulation:
    """A population of schedules, in which a tabu search improves each child."""

    def __init__(self, prepared: PreparedProblem, size: int) -> None:
        self._prepared, self._size, context = prepared, size, prepared.context
        is_plain = prepared.problem.objective.ranks_makespan and not prepared.instance.maintenance
        entry_order = _entry_order(prepared)
        self._patience = np.array(_patience(prepared, is_plain, is_directed=len(entry_order) > 0))
        has_open_end, by_trials = bool(prepared.job_tails.any()), None
        if not is_plain:
            tried = prepared.neighbourhoods(BlockMoves(1, has_open_end), Delays(), SetupMoves(), SampledMachineMoves())
            by_trials = ByTrials(tried, *_TRIED_TENURES, prepared.blank_merit(), prepared.blank_merit())
        breeder = BreedingWorkspace(
            table=context.table,
            sums_jobs=prepared.measure.sums_jobs,
            job_tails=prepared.job_tails,
            entry_order=entry_order,
            reach=int(_ENTRY_REACH * len(entry_order)),
            loads=np.zeros(context.shop.machine_count),
            spare=np.zeros(prepared.count, np.uint32),
        )
        walker = prepared.build_walker(follows_goals=not is_plain)
        self._method = MemeticWorkspace(breeder, walker, prepared.by_estimates(has_open_end), by_trials)
        blank = self.blank() | prepared.blank_record(0)
        self._walk, self._memetic = TabuState.from_dict(blank), MemeticState.from_dict(blank)
        precompile(evolve, self._method, self._walk, self._memetic, self._patience, 0)
        precompile(is_near, self._memetic, 0, self._walk.current)

    def blank(self) -> State:
        prepared = self._prepared
        return prepared.blank_walk() | {
            "genes": np.zeros((self._size, 3 * prepared.count), np.uint32),
            "scores": np.zeros((self._size, prepared.width + 1)),
            "progress": np.zeros(len(PROGRESS), np.int64),
        }

    def draw_members(self, state: State) -> int:
        """Draw random members, which stand in until the first round has searched for its own."""
        evolve(self._method, *self._views(state), np.zeros_like(self._patience), self._size)
        state["progress"][:] = 0
        return self._size

    def walk_from(self, state: State, genome: Indices) -> None:
        """Let the walk of the first founder start at this schedule."""
        state["current"][:] = genome
        begin_walk(self._views(state)[0], self._patience[0])

    def advance(self, state: State) -> int:
        budget = steps_a_generation(self._prepared.count)
        return evolve(self._method, *self._views(state), self._patience, budget)

    def admit(self, state: State, row: int, genome: Indices, merit: Scores) -> bool:
        """Take an immigrant in. One that is near a member is turned away, or the best would soon fill every island."""
        memetic = self._views(state)[1]
        if any(is_near(memetic, member, genome) for member in range(self._size)):
            return False
        state["genes"][row], state["scores"][row] = genome, merit
        return True

    def _views(self, state: State) -> tuple[TabuState, MemeticState]:
        self._walk, self._memetic = self._walk.updated(state), self._memetic.updated(state)
        return self._walk, self._memetic


def _entry_order(prepared: PreparedProblem) -> Indices:
    """In a shop with a direction, a short makespan needs the right jobs at both ends, which no walk brings about."""
    if (
        prepared.measure.basis == Basis.COMPLETION
        and prepared.has_many_jobs
        and directedness(prepared.context) >= _LEAST_DIRECTEDNESS
    ):
        return slope_order(prepared.context, prepared.expected)
    return np.zeros(0, np.uint32)


def _patience(prepared: PreparedProblem, is_plain: bool, is_directed: bool) -> tuple[int, int]:
    """Return the moves without gain that end each of a walk's two phases.

    The more reliable the moves' estimates are for this objective, the longer is the phase that goes by them.
    """
    if is_plain:
        return max(1000, _DIRECTED_PATIENCE * prepared.count * is_directed), 0
    if prepared.measure.sums_jobs:
        return 100, 30
    # Tails know no maintenance, and work that cannot be resumed makes them much too short.
    is_misled = prepared.has_many_jobs and prepared.instance.maintenance and not prepared.instance.resumable
    return (50, 5) if is_misled else (500, 50)
