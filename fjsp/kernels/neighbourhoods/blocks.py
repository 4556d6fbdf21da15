"""The moves along one critical path.

Within a block, that is a stretch of the path on one machine, they are Zhang et al.'s N7: an operation goes to an end
of the block, or an end goes inside. Between machines they are Mastrolilli and Gambardella's: to the best place there.
"""

from typing import Any, NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import spliced, step
from fjsp.kernels.rng import RngState, below, word
from fjsp.kernels.schedule.lags import with_arrival, with_departure, with_setup
from fjsp.kernels.schedule.moves import Move, TabuGraph, may_reach
from fjsp.kernels.schedule.paths import is_inside
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import equal_parts, get, later, plus, weight

_LONG_MOVE = 12


class Neighbourhood(NamedTuple):
    """A critical path, and the moves along it."""

    path: Indices
    """From its end back to its start."""
    moves: Indices


def build_neighbours(net: TabuGraph) -> Neighbourhood:
    room = 7 * len(net.option) + len(net.options.machine)
    return Neighbourhood(net.option.copy(), np.zeros((room, 4), np.uint32))


@step
def move_at(near: Neighbourhood, index: int) -> Move:
    row = np.uint64(index)
    return near.moves[row, 0], near.moves[row, 1], near.moves[row, 2], near.moves[row, 3]


@step
def add_move(near: Neighbourhood, count: int, move: Move) -> int:
    row = np.uint64(count)
    near.moves[row, 0], near.moves[row, 1], near.moves[row, 2], near.moves[row, 3] = move
    return count + 1


@step
def random_part(rng: RngState) -> int:
    """Draw one part of a fuzzy time, as a bit. The mode comes twice as often, as it counts twice."""
    return 1 << ((below(rng, 4) + 1) >> 1)


@step
def trace_path(net: TabuGraph, near: Neighbourhood, rng: RngState, operation: Any, part: int) -> int:
    """Find a longest path through the time slice to an operation's end, and return its length.

    It is longest in one part of the times, and ties go by chance.
    """
    graph, length, coins = net.graph, 0, word(rng)
    while operation < len(net.option) and graph.position[operation] >= net.slice.places[0]:
        near.path[np.uint64(length)] = operation
        by_job, by_machine = graph.job_before[operation], graph.machine_before[operation]
        ready = with_arrival(net.shop.lags, get(graph.end, by_job), operation, net.shop.machine[operation])
        free = with_setup(net.shop.lags, get(graph.end, by_machine), net.shop.machine[operation], by_machine, operation)
        job_holds = equal_parts(ready, later(ready, free)) & part != 0
        machine_holds = equal_parts(free, later(ready, free)) & part != 0
        coin = (coins >> np.uint64(length & 63)) & np.uint64(1) != 0
        operation, length = by_machine if machine_holds & (coin | (not job_holds)) else by_job, length + 1
    return length


@step
def list_block_moves(net: TabuGraph, near: Neighbourhood, length: int, reach: int, turn: int, open_end: bool) -> int:
    """List the moves within blocks that pass up to `reach` operations.

    Unless `open_end`, only the front of the path's last block can help.
    """
    graph, count, last = net.graph, _no_moves(), 0
    while last < length:
        first = last
        while (
            first + 1 < length and graph.machine_before[near.path[np.uint64(first)]] == near.path[np.uint64(first + 1)]
        ):
            first += 1
        front, back = near.path[np.uint64(first)], near.path[np.uint64(last)]
        front_helps = weight(get(graph.end, front)) > weight(get(net.shop.duration, front))
        back_helps = open_end or last > 0
        for span in range(1, min(first - last, reach) + 1):
            # Long moves are dear to estimate, so they take turns.
            if span > _LONG_MOVE and (turn + span) % (span // _LONG_MOVE + 1):
                continue
            is_whole = span == first - last
            if front_helps or (is_whole and back_helps):
                count = _add_pair(net, near, count, front, near.path[np.uint64(first - span)], span)
            if back_helps and not is_whole:
                count = _add_pair(net, near, count, near.path[np.uint64(last + span)], back, span)
        last = first + 1
    return count


@step
def _add_pair(net: TabuGraph, near: Neighbourhood, count: int, early: Any, late: Any, span: int) -> int:
    """List two moves: the earlier operation to just behind the later, and the later to just before the earlier."""
    graph = net.graph
    if not may_reach(net, graph.job_after[early], late):
        count = add_move(near, count, (early, net.option[early], late, graph.machine_after[late]))
    if span > 1 and not may_reach(net, early, graph.job_before[late]):
        count = add_move(near, count, (late, net.option[late], graph.machine_before[early], early))
    return count


@step
def list_delays(net: TabuGraph, near: Neighbourhood, length: int) -> int:
    """List the moves for a job that ends too early: each operation of its path gives way to the next on the machine."""
    count = _no_moves()
    for operation in near.path[:length]:
        after = net.graph.machine_after[operation]
        if after < len(net.option):
            count = add_move(near, count, (operation, net.option[operation], after, net.graph.machine_after[after]))
    return count


@step
def _no_moves() -> int:
    """Return a count of 0. A plain 0 has a type of its own, for which Numba would compile each callee once more."""
    return int(np.int64(0))


@step
def list_machine_moves(net: TabuGraph, near: Neighbourhood, count: int, operation: Any) -> int:
    for option in range(net.options.first[operation], net.options.first[operation + 1]):
        if option != net.option[operation]:
            count = add_machine_move(net, near, count, operation, option)
    return count


@spliced
def add_machine_move(net: TabuGraph, near: Neighbourhood, count: int, operation: Any, option: Any) -> int:
    """List the move to the best place on another machine, if there is one that surely makes no cycle."""
    graph, lags, none = net.graph, net.shop.lags, np.uint32(len(net.option))
    job_before, job_after = graph.job_before[operation], graph.job_after[operation]
    machine = net.options.machine[option]
    ready = with_arrival(lags, get(graph.end, job_before), operation, machine)
    onward = with_departure(lags, get(net.tail, job_after), operation, machine)
    after = net.slice.machine_follower[machine]
    before = graph.machine_last[machine] if after == none else graph.machine_before[after]
    best, shortest = (none, none), -1
    while not may_reach(net, after, job_before):
        if not may_reach(net, job_after, before):
            free = with_setup(lags, get(graph.end, before), machine, before, operation)
            tail = with_setup(lags, get(net.tail, after), machine, operation, after)
            way = weight(plus(later(ready, free), later(onward, tail)))
            if shortest < 0 or way <= shortest:
                best, shortest = (before, after), way
        # Further ahead, it could start no sooner.
        free = with_setup(lags, get(graph.end, before), machine, before, operation)
        if shortest >= 0 and weight(later(ready, free)) == weight(ready):
            break
        if not is_inside(net, before):
            break
        before, after = graph.machine_before[before], before
    if shortest >= 0:
        count = add_move(near, count, (operation, np.uint32(option), best[0], best[1]))
    return count
