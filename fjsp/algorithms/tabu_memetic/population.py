"""The part that every shop gets: a small, diverse population around a tabu search on critical blocks."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import SearchSetup, steps_a_generation
from fjsp.algorithms.tabu_memetic.structure import directedness, slope_order
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.tabu_search import TabuState, begin_walk
from fjsp.kernels.memetic.breeding import BreedingWorkspace
from fjsp.kernels.memetic.rounds import PROGRESS, MemeticState, evolve, is_near
from fjsp.kernels.operators.population import Population
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.search.protocol import State

_LEAST_DIRECTEDNESS = 0.4
_ENTRY_REACH = 0.08
"""How far founders move a job from its place in the entry order, as a share of the jobs."""
_DIRECTED_PATIENCE = 6
"""For each operation. Where the jobs go one way, blocks are long, and short walks gain little."""


class TabuPopulation:
    """A population of schedules, in which a tabu search improves each child."""

    def __init__(self, setup: SearchSetup, size: int) -> None:
        self._setup, self._size, context = setup, size, setup.context
        is_plain = setup.problem.objective.ranks_makespan and not setup.instance.maintenance
        entry_order = _entry_order(setup)
        self._patience = np.array(_patience(setup, is_plain, is_directed=len(entry_order) > 0))
        self._walker = setup.build_walker(follows_goals=not is_plain, has_open_end=bool(setup.job_tails.any()))
        self._breeder = BreedingWorkspace(
            context=context,
            sums_jobs=setup.sums_jobs,
            job_tails=setup.job_tails,
            entry_order=entry_order,
            reach=int(_ENTRY_REACH * len(entry_order)),
            loads=np.zeros(len(context.table.guard)),
            spare=np.zeros(setup.count, np.uint32),
        )
        walk, memetic = _views(self.blank() | setup.blank_record(0))
        precompile(evolve, self._breeder, self._walker, walk, memetic, self._patience, 0)
        precompile(is_near, memetic, 0, memetic.current)

    def blank(self) -> State:
        setup = self._setup
        return setup.blank_walk() | {
            "best": setup.blank_genome(),
            "best_merit": setup.blank_merit(),
            "genes": np.zeros((self._size, 3 * setup.count), np.uint32),
            "scores": np.zeros((self._size, setup.width + 1)),
            "progress": np.zeros(len(PROGRESS), np.int64),
        }

    def draw_members(self, state: State) -> int:
        """Draw random members, which stand in until the first round has searched for its own."""
        evolve(self._breeder, self._walker, *_views(state), np.zeros_like(self._patience), self._size)
        state["progress"][:] = 0
        return self._size

    def walk_from(self, state: State, genome: Indices) -> None:
        """Let the walk of the first founder start at this schedule."""
        state["current"][:] = genome
        begin_walk(_views(state)[0], self._patience[0])

    def advance(self, state: State) -> int:
        budget = steps_a_generation(self._setup.count)
        return evolve(self._breeder, self._walker, *_views(state), self._patience, budget)

    def admit(self, state: State, row: int, genome: Indices, merit: Scores) -> bool:
        """Take an immigrant in. One that is near a member is turned away, or the best would soon fill every island."""
        memetic = _views(state)[1]
        if any(is_near(memetic, member, genome) for member in range(self._size)):
            return False
        state["genes"][row], state["scores"][row] = genome, merit
        return True


def _views(state: State) -> tuple[TabuState, MemeticState]:
    members = Population(state["genes"], state["scores"])
    walk = TabuState(*(state[name] for name in TabuState._fields))
    return walk, MemeticState(members, state["current"], state["progress"])


def _entry_order(setup: SearchSetup) -> Indices:
    """In a shop with a direction, a short makespan needs the right jobs at both ends, which no walk brings about."""
    if setup.measure == "makespan" and setup.has_many_jobs and directedness(setup.context) >= _LEAST_DIRECTEDNESS:
        return slope_order(setup.context, setup.expected)
    return np.zeros(0, np.uint32)


def _patience(setup: SearchSetup, is_plain: bool, is_directed: bool) -> tuple[int, int]:
    """Return the moves without gain that end each of a walk's two phases.

    The more reliable the moves' estimates are for this objective, the longer is the phase that goes by them.
    """
    if is_plain:
        return max(1000, _DIRECTED_PATIENCE * setup.count * is_directed), 0
    if setup.sums_jobs:
        return 100, 30
    # Tails know no maintenance, and work that cannot be resumed makes them much too short.
    is_misled = setup.has_many_jobs and setup.instance.maintenance and not setup.instance.resumable
    return (50, 5) if is_misled else (500, 50)
