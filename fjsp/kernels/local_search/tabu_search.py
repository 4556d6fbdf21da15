"""Tabu search on a schedule's graph, over any list of neighbourhoods. A walk can pause after any move."""

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.local_search.tabu_memory import Memory, forbid_undoing
from fjsp.kernels.neighbourhoods.protocol import NO_MOVE, Neighbourhoods, move_at
from fjsp.kernels.operators.archive import Archive, make_room
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.rows import Indices, Integers, Scores, better, copy_row
from fjsp.kernels.schedule.goals import MAKESPAN_WIDTH, GoalArrays
from fjsp.kernels.schedule.graph import (
    ScheduleGraph,
    build_graph,
    load_genome,
    save_genome,
    set_job_tails,
    time_heads,
    time_tails,
)
from fjsp.kernels.schedule.merit import score_merit
from fjsp.kernels.schedule.moves import make_move
from fjsp.kernels.schedule.paths import find_exits, longest_path
from fjsp.kernels.schedule.scoring import score_makespan
from fjsp.kernels.schedule.shop import Shop, option_of

NOW, _IDLE, _PATIENCE, SHORTEST = CLOCK = range(4)
_MOVES_AN_OPERATION = 7


class TabuWalker(Struct):
    """The graph and the scratch arrays of a walk. Nothing in them lasts over a pause."""

    graph: ScheduleGraph
    goals: GoalArrays | None
    """None for a walk that only shortens the longest path. It is compiled without the measures."""
    ticks_per_unit: float
    path: Indices
    moves: Indices
    true_score: Scores
    merit: Scores

    @step
    def score(self, merit: Scores) -> None:
        """Work out the score and the merit. Without goals, both are those of the slice's longest path."""
        if self.goals is None:
            score_makespan(longest_path(self.graph), self.ticks_per_unit, self.true_score)
            copy_row(self.true_score, merit)
        else:
            score_merit(self.goals, self.graph, self.true_score, merit)


def build_walker(shop: Shop, goals: GoalArrays | None, ticks_per_unit: int) -> TabuWalker:
    width = goals.score_width if goals else MAKESPAN_WIDTH
    moves = np.zeros((_MOVES_AN_OPERATION * len(shop.job) + len(shop.options.machine), 4), np.uint32)
    scores = np.zeros(width), np.zeros(width + 1)
    return TabuWalker(build_graph(shop), goals, float(ticks_per_unit), shop.job.copy(), moves, *scores)


class TabuState(Struct):
    """What lasts from one pause to the next."""

    rng: RngState
    memory: Memory
    clock: Integers
    """The iteration; those since the walk's best, and how many may pass; the shortest longest path, in quarters."""
    job_tails: Integers
    """The sooner a job should end, the longer its tail; so the longest path leads to the latest job."""
    current: Indices
    best: Indices
    best_merit: Scores
    record: Indices
    record_score: Scores
    """Of the best schedule of the whole run, by the true objective."""
    archive: Archive | None = None
    """For a front: every schedule of the walk is offered to it."""


class MoveChoice(Struct):
    """How a tabu search chooses among the moves of its neighbourhoods."""

    neighbourhoods: Neighbourhoods
    tenure: int
    rerouting_tenure: int
    """A move on one machine, or to another, stays for between so many moves and twice as many."""

    def choose(self, walker: TabuWalker, walk: TabuState) -> tuple[int, int]:
        """List the moves. Return the row of the chosen one or NO_MOVE, and how many schedules were timed for that."""
        raise NotImplementedError


@kernel
def begin_walk(walk: TabuState, patience: int) -> None:
    """Reset the state for a new walk, which ends after so many moves with no gain."""
    walk.best_merit[1] = np.inf
    # Past every tenure, so that the memory is as good as empty.
    walk.clock[NOW] += 100
    walk.clock[_IDLE], walk.clock[_PATIENCE], walk.clock[SHORTEST] = -1, patience, 2**62


@step
def has_ended(walk: TabuState) -> bool:
    return bool(walk.clock[_IDLE] >= walk.clock[_PATIENCE])


@kernel
def tabu_search(walker: TabuWalker, choice: MoveChoice, walk: TabuState, budget: int) -> int:
    """Move the current genome until the walk ends, or `budget` schedules are timed. Return how many were."""
    graph, clock, spent, mover = walker.graph, walk.clock, 0, NO_MOVE
    set_job_tails(graph, walk.job_tails)
    load_genome(graph, walk.current)
    find_exits(graph)
    while True:
        choice.neighbourhoods.count_try(mover, _take_stock(walker, walk))
        if spent >= budget or has_ended(walk):
            save_genome(graph, walk.current)
            return spent
        clock[NOW] += 1
        clock[_IDLE] += 1
        chosen, timed = choice.choose(walker, walk)
        spent, mover = spent + max(1, timed), NO_MOVE
        if chosen != NO_MOVE:
            mover, move = choice.neighbourhoods.lister_of(chosen), move_at(walker.moves, chosen)
            tenure = choice.tenure if move[1] == option_of(graph.shop, move[0]) else choice.rerouting_tenure
            forbid_undoing(graph, walk.memory, move, clock[NOW] + 1 + tenure + below(walk.rng, tenure + 1))
            first, last = make_move(graph, move[0], move[1], move[2], move[3])
            if first >= 0:
                time_heads(graph, first, graph.slice.places[1])
                time_tails(graph, graph.slice.places[0], last + 1)


@step
def _take_stock(walker: TabuWalker, walk: TabuState) -> bool:
    """Score the schedule, keep it wherever it is the best, and return whether it is that of the walk."""
    walker.score(walker.merit)
    is_best = better(walker.merit, walk.best_merit)
    if is_best:
        copy_row(walker.merit, walk.best_merit)
        save_genome(walker.graph, walk.best)
        walk.clock[_IDLE] = 0
    if better(walker.true_score, walk.record_score):
        copy_row(walker.true_score, walk.record_score)
        save_genome(walker.graph, walk.record)
    if walk.archive is not None:
        row = make_room(walk.archive, walker.true_score)
        if row >= 0:
            save_genome(walker.graph, walk.archive.front_genes[row])
    return is_best
