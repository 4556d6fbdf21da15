"""Chooses a tabu search's move by timing those on the path to a job that holds a goal back."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.local_search.tabu_memory import is_tabu
from fjsp.kernels.local_search.tabu_search import NOW, MoveChoice, TabuState, TabuWalker
from fjsp.kernels.neighbourhoods.protocol import NO_MOVE, CriticalPath, move_at
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.rows import Scores, better, copy_row
from fjsp.kernels.schedule.goals import AGREEMENT, FLOW_TIME, IDLENESS, LOAD, TARDINESS, GoalArrays
from fjsp.kernels.schedule.graph import time_heads
from fjsp.kernels.schedule.measures import dated_end, job_agreement, latest_end
from fjsp.kernels.schedule.moves import Move, make_move, staying
from fjsp.kernels.schedule.paths import random_part, trace_path
from fjsp.kernels.schedule.times import equal_parts, get

_LOST_NEED = 0.3
"""A job that misses its due date altogether is seldom saved by one move, so it is picked less often."""


class ByTrials(MoveChoice):
    """Takes the first move that gains, or else the least bad one."""

    trial_merit: Scores
    least_merit: Scores

    @step
    def choose(self, walker: TabuWalker, walk: TabuState) -> tuple[int, int]:
        graph, rng, now, part = walker.graph, walk.rng, walk.clock[NOW], random_part(walk.rng)
        job, is_early = _troubled_job(walker.goals, rng, walker.true_score, part)  # type: ignore[arg-type]
        length = trace_path(graph, rng, graph.shop.last_operation[job], part, walker.path)
        path = CriticalPath(walker.path[:length], is_early, now)
        count, chosen, timed = self.neighbourhoods.list_moves(graph, path, rng, walker.moves, 0), NO_MOVE, 0
        copy_row(graph.end, graph.settled_end)
        offset = below(rng, count)
        for turn in range(count):
            index = (turn + offset) % count
            move = move_at(walker.moves, index)
            if not is_tabu(graph, walk.memory, move, now) and _try(walker, move, self.trial_merit):
                timed += 1
                if chosen == NO_MOVE or better(self.trial_merit, self.least_merit):
                    chosen = index
                    copy_row(self.trial_merit, self.least_merit)
                    if better(self.trial_merit, walker.merit):
                        break
        return chosen, timed


@step
def _try(walker: TabuWalker, move: Move, merit: Scores) -> bool:
    """Make a move, time the order from there onward, and take the move back. Return False for a cycle."""
    graph = walker.graph
    back = staying(graph, move[0])
    first, _ = make_move(graph, move[0], move[1], move[2], move[3])
    if first < 0:
        return False
    time_heads(graph, first, len(graph.order))
    walker.score(merit)
    make_move(graph, back[0], back[1], back[2], back[3])
    copy_row(graph.settled_end, graph.end)
    return True


@step
def _troubled_job(goals: GoalArrays, rng: RngState, true_score: Scores, part: int) -> tuple[int, bool]:
    """Draw a job that holds back a goal of the schedule that was last scored, and tell whether it is too early."""
    goal = 0
    while goal + 1 < len(goals.basis) and (true_score[goal + 1] == 0 or below(rng, 3) == 0):
        goal += 1
    basis, chosen = goals.basis[goal], below(rng, len(goals.job_end))
    if basis in (FLOW_TIME, LOAD):
        return chosen, False
    if basis in (AGREEMENT, TARDINESS):
        return _job_off_its_date(goals, rng, goal, chosen)
    if basis == IDLENESS and below(rng, 2):
        return chosen, True
    latest, count = latest_end(goals), 0
    for job in range(len(goals.job_end)):
        if equal_parts(get(goals.job_end, job), latest) & part:
            count += 1
            chosen = job if uniform(rng) * count < 1 else chosen
    return chosen, False


@step
def _job_off_its_date(goals: GoalArrays, rng: RngState, goal: int, chosen: int) -> tuple[int, bool]:
    """Draw a job by how much it needs help. If none needs any, it stays the chosen one."""
    counts_agreement, total, is_early = goals.basis[goal] == AGREEMENT, 0.0, False
    for row in range(len(goals.dated_job)):
        low, mode, high = dated_end(goals, row)
        need = goals.weight[row] * (high > goals.due[row, 2])
        if counts_agreement:
            index = job_agreement(goals, row)
            need = (1 - index) ** 4 if not goals.is_sum[goal] else _LOST_NEED if index == 0 else 1.0 * (index < 1)
        total += need
        if need > 0 and uniform(rng) * total < need:
            earliness = max(goals.due[row, 0] - low, goals.due[row, 1] - mode)
            chosen, is_early = goals.dated_job[row], counts_agreement and earliness > max(mode - goals.due[row, 2], 0)
    return chosen, is_early
