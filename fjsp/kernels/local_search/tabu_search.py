"""One walk of a tabu search. It can pause after any move.

A walk has up to two phases. The first chooses moves by estimates, which are quick, but know only the longest path.
The second times each move that it tries, and so follows any objective.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, spliced, step
from fjsp.kernels.local_search.by_trials import score_graph, troubled_job
from fjsp.kernels.local_search.tabu_memory import Memory, forbid_undoing, is_tabu
from fjsp.kernels.neighbourhoods.blocks import (
    Neighbourhood,
    list_block_moves,
    list_delays,
    list_machine_moves,
    move_at,
    random_part,
    trace_path,
)
from fjsp.kernels.neighbourhoods.setups import list_setup_moves
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.schedule.estimates import best_estimated
from fjsp.kernels.schedule.moves import (
    Move,
    TabuGraph,
    load_genome,
    make_move,
    save_genome,
    set_job_tails,
    staying,
    time_heads,
    time_tails,
)
from fjsp.kernels.schedule.paths import critical_exit, find_exits, longest_path
from fjsp.kernels.schedule.scoring import GoalArrays, Scores, better
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import get, put, weight

_NOW, _IDLE, _PATIENCE, _SHORTEST = CLOCK = range(4)
_TENURE, _TRIED_TENURE, _REROUTED_TENURE = 4, 2, 3
"""A move stays for between this many moves and twice as many."""
_MOST_REROUTINGS = 6


class TabuWorkspace(NamedTuple):
    """The graph and the scratch arrays of a walk. Nothing in them lasts over a pause."""

    net: TabuGraph
    goal_arrays: GoalArrays | None
    """None for a walk that only shortens the longest path. It is compiled without the measures and the trials."""
    ticks_per_unit: float
    near: Neighbourhood
    has_job_tails: bool
    true_score: Scores
    merits: Scores
    """Rows for the schedule as it stands, the move on trial and the best move so far."""


class TabuState(NamedTuple):
    """What lasts from one pause to the next, beside the schedule itself."""

    rng: RngState
    memory: Memory
    clock: NDArray[np.int64]
    """The iteration; those since the walk's best, and how many may pass; the least weight of a longest path."""
    job_tails: NDArray[np.int64]
    """The sooner a job should end, the longer its tail; so the longest path leads to the latest job."""
    best: Indices
    best_merit: Scores
    record: Indices
    record_score: Scores
    """Of the best schedule of the whole run, by the true objective."""


@kernel
def begin_walk(walk: TabuState, patience: int) -> None:
    """Reset the state for a new walk, which ends after so many moves with no gain."""
    walk.best_merit[1] = np.inf
    # Past every tenure, so that the memory is as good as empty.
    walk.clock[_NOW] += 100
    walk.clock[_IDLE], walk.clock[_PATIENCE], walk.clock[_SHORTEST] = -1, patience, 2**62


@step
def has_ended(walk: TabuState) -> bool:
    return bool(walk.clock[_IDLE] >= walk.clock[_PATIENCE])


@spliced
def go_on(walker: TabuWorkspace, walk: TabuState, genome: Indices, by_estimates: bool, budget: int) -> int:
    """Move the genome until the walk ends, or `budget` schedules are timed. Returns how many were."""
    net, clock, spent = walker.net, walk.clock, 0
    set_job_tails(net, walk.job_tails)
    load_genome(net, genome)
    find_exits(net)
    while True:
        _take_stock(walker, walk)
        if spent >= budget or has_ended(walk):
            save_genome(net, genome)
            return spent
        clock[_NOW] += 1
        clock[_IDLE] += 1
        if by_estimates:
            chosen, tried = _choose_by_estimates(walker, walk)
        else:
            chosen, tried = _choose_by_trials(walker.goal_arrays, walker, walk)
        spent += max(1, tried)
        if chosen >= 0:
            move = move_at(walker.near, chosen)
            tenure = _REROUTED_TENURE if move[1] != net.option[move[0]] else _TENURE if by_estimates else _TRIED_TENURE
            forbid_undoing(net, walk.memory, move, clock[_NOW] + 1 + tenure + below(walk.rng, tenure + 1))
            first, last = make_move(net, move)
            if first >= 0:
                time_heads(net, first, net.slice.places[1])
                time_tails(net, net.slice.places[0], last + 1)


@spliced
def _take_stock(walker: TabuWorkspace, walk: TabuState) -> None:
    score_graph(walker.net, walker.goal_arrays, walker.ticks_per_unit, walker.true_score, walker.merits[0])
    if better(walker.merits[0], walk.best_merit):
        copy_row(walker.merits[0], walk.best_merit)
        save_genome(walker.net, walk.best)
        walk.clock[_IDLE] = 0
    if better(walker.true_score, walk.record_score):
        copy_row(walker.true_score, walk.record_score)
        save_genome(walker.net, walk.record)


@spliced
def _choose_by_estimates(walker: TabuWorkspace, walk: TabuState) -> tuple[int, int]:
    net, near, rng, now = walker.net, walker.near, walk.rng, walk.clock[_NOW]
    longest, part = longest_path(net), random_part(rng)
    walk.clock[_SHORTEST] = min(walk.clock[_SHORTEST], weight(longest))
    length = trace_path(net, near, rng, critical_exit(net, rng, longest, part), part)
    count = list_block_moves(net, near, length, length, now, walker.has_job_tails)
    count = list_setup_moves(net.shop.lags, net, near, count, length)
    for index in range(length if len(net.options.machine) > len(net.option) else 0):
        count = list_machine_moves(net, near, count, near.path[index])
    if count == 0:
        return -1, 0
    return best_estimated(net, near, count, walk.memory, rng, now, longest, walk.clock[_SHORTEST]), 0


@step
def _choose_by_trials(goal_arrays: GoalArrays | None, walker: TabuWorkspace, walk: TabuState) -> tuple[int, int]:
    """Return the first move that gains, or else the least bad one, and how many were timed."""
    if goal_arrays is None:
        return -1, 0
    net, near, rng, now = walker.net, walker.near, walk.rng, walk.clock[_NOW]
    standing, on_trial, least = walker.merits[0], walker.merits[1], walker.merits[2]
    count, chosen, tried = _list_trials(goal_arrays, walker, rng, now), -1, 0
    for operation in range(len(net.option)):
        put(net.graph.settled_end, operation, get(net.graph.end, operation))
    offset = below(rng, count)
    for turn in range(count):
        index = (turn + offset) % count
        move = move_at(near, index)
        if not is_tabu(net, walk.memory, move, now) and _try(walker, move, on_trial):
            tried += 1
            if chosen < 0 or better(on_trial, least):
                chosen = index
                copy_row(on_trial, least)
                if better(on_trial, standing):
                    break
    return chosen, tried


@spliced
def _list_trials(goal_arrays: GoalArrays, walker: TabuWorkspace, rng: RngState, now: int) -> int:
    net, near, part = walker.net, walker.near, random_part(rng)
    job, is_early = troubled_job(net, goal_arrays, rng, walker.true_score, part)
    length = trace_path(net, near, rng, net.graph.job_last[job], part)
    count = (
        list_delays(net, near, length)
        if is_early
        else list_block_moves(net, near, length, int(np.int64(1)), now, walker.has_job_tails)
    )
    count = list_setup_moves(net.shop.lags, net, near, count, length)
    stop = count + _MOST_REROUTINGS
    for _ in range(_MOST_REROUTINGS if len(net.options.machine) > len(net.option) else 0):
        if count < stop:
            # An early job is also held back by work that comes onto its machines.
            operation = net.graph.order[below(rng, len(net.option))] if is_early else near.path[below(rng, length)]
            count = list_machine_moves(net, near, count, operation)
    return count


@spliced
def _try(walker: TabuWorkspace, move: Move, merit: Scores) -> bool:
    """Make a move and time the order from there onward. Return False for a cycle."""
    net = walker.net
    back = staying(net, move[0])
    first, _ = make_move(net, move)
    if first < 0:
        return False
    time_heads(net, first, len(net.option))
    score_graph(net, walker.goal_arrays, walker.ticks_per_unit, walker.true_score, merit)
    make_move(net, back)
    for operation in range(len(net.option)):
        put(net.graph.end, operation, get(net.graph.settled_end, operation))
    return True
