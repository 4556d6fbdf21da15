"""A small population of tabu searches' results, in rounds.

A round founds a new population and breeds a fixed number of children. Members must keep a distance that shrinks to
nothing over the round, so it first explores and then settles. Each round's walks are twice as patient as the last's,
which gives good schedules early without knowing the budget.
"""

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.local_search.by_estimates import ByEstimates
from fjsp.kernels.local_search.by_trials import ByTrials
from fjsp.kernels.local_search.tabu_search import TabuState, TabuWalker, begin_walk, has_ended, tabu_search
from fjsp.kernels.memetic.breeding import BreedingWorkspace, breed
from fjsp.kernels.memetic.offspring import distance
from fjsp.kernels.rows import Indices, Integers, Scores, better, copy_row
from fjsp.kernels.schedule.graph import ScheduleGraph, load_genome, save_places

_ROUND, _BORN, _PHASE, _SPREAD = PROGRESS = range(4)
_ESTIMATING, _TRYING = range(2)
_CHILDREN_A_MEMBER, _MOST_DOUBLINGS = 30, 8
_FIRST_DISTANCE = 0.3
"""As a share of the founders' mean distance."""
_RECALL = 0.7
"""After this share of a round, the best of the run comes back. Any earlier, it would draw the round to itself."""


class MemeticWorkspace(Struct):
    """How children are made and improved. A child's walk chooses its moves by estimates, and then perhaps by trials."""

    breeder: BreedingWorkspace
    walker: TabuWalker
    by_estimates: ByEstimates
    by_trials: ByTrials | None


class MemeticState(Struct):
    """The population, and how far the round has come."""

    genes: Indices
    scores: Scores
    """The members' merits."""
    progress: Integers
    """The round; its walks so far; the phase of this one; and the distance that members first had to keep."""


@kernel
def evolve(method: MemeticWorkspace, walk: TabuState, memetic: MemeticState, patience: Integers, budget: int) -> int:
    """Time about `budget` schedules, and return how many. `patience` is each phase's, in the first round."""
    progress, genes, spent = memetic.progress, memetic.genes, 0
    while spent < budget:
        if has_ended(walk):
            born = progress[_BORN] - len(genes)
            if born == int(_RECALL * _CHILDREN_A_MEMBER * len(genes)):
                copy_row(walk.record, walk.current)
            else:
                breed(method.breeder, method.walker, walk, genes, born < 0)
            progress[_PHASE] = _ESTIMATING
            begin_walk(walk, patience[_ESTIMATING] << min(progress[_ROUND], _MOST_DOUBLINGS))
            spent += 1
        if method.by_trials is None or progress[_PHASE] == _ESTIMATING:
            spent += tabu_search(method.walker, method.by_estimates, walk, budget - spent)
        else:
            spent += tabu_search(method.walker, method.by_trials, walk, budget - spent)
        if has_ended(walk) and progress[_PHASE] == _ESTIMATING and patience[_TRYING]:
            progress[_PHASE] = _TRYING
            copy_row(walk.best, walk.current)
            begin_walk(walk, patience[_TRYING] << min(progress[_ROUND], _MOST_DOUBLINGS))
        elif has_ended(walk):
            _settle(method.walker.graph, walk, memetic)
    return spent


@step
def _settle(graph: ScheduleGraph, walk: TabuState, memetic: MemeticState) -> None:
    """Let the best schedule of a finished walk join the members, if it may."""
    progress, size = memetic.progress, len(memetic.genes)
    load_genome(graph, walk.best)
    save_places(graph, walk.best)
    row = progress[_BORN] if progress[_BORN] < size else _place_for(memetic, walk.best, walk.best_merit)
    if row >= 0:
        copy_row(walk.best, memetic.genes[row])
        copy_row(walk.best_merit, memetic.scores[row])
    progress[_BORN] += 1
    if progress[_BORN] == size:
        total = 0
        for member in range(size):
            total += distance(memetic.genes[member], memetic.genes[(member + 1) % size])
        progress[_SPREAD] = int(_FIRST_DISTANCE * total / size)
    if progress[_BORN] == size * (1 + _CHILDREN_A_MEMBER):
        progress[_ROUND], progress[_BORN] = progress[_ROUND] + 1, 0


@kernel
def is_near(memetic: MemeticState, row: int, genome: Indices) -> bool:
    """Whether a member is within the distance that must be kept now."""
    size = len(memetic.genes)
    left = min(1.0, 1 - (memetic.progress[_BORN] - size) / (_CHILDREN_A_MEMBER * size))
    return bool(distance(memetic.genes[row], genome) <= left * memetic.progress[_SPREAD])


@step
def _place_for(memetic: MemeticState, genome: Indices, merit: Scores) -> int:
    """Return the row of the worst member that is too near, or else of the worst of all.

    It is -1 if a better member is in the way.
    """
    merits, worst, worst_near = memetic.scores, 0, -1
    for row in range(len(merits)):
        if better(merits[worst], merits[row]):
            worst = row
        if is_near(memetic, row, genome):
            if better(merits[row], merit):
                return -1
            if worst_near < 0 or better(merits[worst_near], merits[row]):
                worst_near = row
    return worst_near if worst_near >= 0 else -1 if better(merits[worst], merit) else worst
