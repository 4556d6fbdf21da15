"""Chooses a tabu search's move by heads and tails, without timing any. It aims at the longest path."""

from typing import Any

import numpy as np

from fjsp.kernels.compiler.decorators import spliced, step
from fjsp.kernels.local_search.tabu_memory import Memory, is_tabu, passed
from fjsp.kernels.neighbourhoods.blocks import Neighbourhood, move_at
from fjsp.kernels.neighbourhoods.setups import added_setup
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.schedule.lags import with_arrival, with_departure, with_setup
from fjsp.kernels.schedule.maintenance import has_windows, run_from
from fjsp.kernels.schedule.moves import Move, TabuGraph, way_onward
from fjsp.kernels.schedule.times import ALL_PARTS, Time, equal_parts, get, later, parts, plus, weight

WORK_WEIGHT, SETUP_WEIGHT = 0.4, 0.4
"""Time on a slower machine, or for a set-up, is also lost to other operations, which no path shows."""


@step
def _visit(net: TabuGraph, before: Any, operation: Any, option: Any, free: Time, longest: Time) -> tuple[Time, Time]:
    """Return an operation's end if the one `before` it ends at `free`, and the longest path so far, with its job's."""
    lags, machine = net.shop.lags, net.options.machine[option]
    ready = with_arrival(lags, get(net.graph.end, net.graph.job_before[operation]), operation, machine)
    earliest = later(with_setup(lags, free, machine, before, operation), ready)
    end = run_from(net.shop.calendar, machine, earliest, get(net.options.duration, option))[1]
    onward = with_departure(lags, get(net.tail, net.graph.job_after[operation]), operation, machine)
    return end, later(longest, plus(end, onward))


@step
def estimate(net: TabuGraph, move: Move) -> Time:
    """The longest path through the operations that change places (Balas and Vazacopoulos)."""
    graph, lags = net.graph, net.shop.lags
    operation, option, before, after = move
    left, right, machine = graph.machine_before[operation], graph.machine_after[operation], net.options.machine[option]
    if option != net.option[operation]:
        closed_gap = plus(get(graph.end, left), get(net.tail, right))
        closed_gap = with_setup(lags, closed_gap, net.shop.machine[operation], left, right)
        free, longest = _visit(net, before, operation, option, get(graph.end, before), closed_gap)
        return later(longest, with_setup(lags, plus(free, get(net.tail, after)), machine, operation, after))
    forward, other, last = passed(net, move)
    previous, follower = (left, after) if forward else (before, right)
    free = longest = get(graph.end, previous)
    if not forward:
        free, longest = _visit(net, previous, operation, option, free, longest)
        previous = operation
    while True:
        free, longest = _visit(net, previous, other, net.option[other], free, longest)
        previous = other
        if other == last:
            break
        other = graph.machine_after[other]
    if forward:
        free, longest = _visit(net, previous, operation, option, free, longest)
        previous = operation
    return later(longest, with_setup(lags, plus(free, get(net.tail, follower)), machine, previous, follower))


@spliced
def estimated_weight(net: TabuGraph, move: Move, longest: Time) -> int:
    """Weigh a move's estimate.

    In a part of the times in which the operation is not critical, the longest path stays.
    """
    critical = equal_parts(plus(get(net.graph.end, move[0]), way_onward(net, move[0])), longest)
    if has_windows(net.shop.calendar):
        # Tails know no windows, so they cannot tell.
        critical = np.uint8(ALL_PARTS)
    low, mode, high = parts(estimate(net, move))
    was_low, was_mode, was_high = parts(longest)
    low = max(low, 0 if critical & 1 else was_low)
    mode = max(mode, 0 if critical & 2 else was_mode)
    return int(low + 2 * mode + max(high, 0 if critical & 4 else was_high))


@spliced
def best_estimated(
    net: TabuGraph, near: Neighbourhood, count: int, memory: Memory, rng: RngState, now: int, longest: Time, record: int
) -> int:
    """Choose the move with the best estimate.

    A tabu move counts only if it promises to beat the `record`, or if no other counts.
    """
    chosen, least, ties = -1, np.inf, 0
    for index in range(count):
        move = move_at(near, index)
        way = estimated_weight(net, move, longest)
        cost = way + WORK_WEIGHT * (
            weight(get(net.options.duration, move[1])) - weight(get(net.shop.duration, move[0]))
        )
        cost += SETUP_WEIGHT * added_setup(net.shop.lags, net.graph, move, net.options.machine[move[1]])
        if cost <= least and (way < record or not is_tabu(net, memory, move, now)):
            ties = ties + 1 if cost == least else 1
            if ties == 1 or below(rng, ties) == 0:
                chosen, least = index, cost
    return chosen if chosen >= 0 else below(rng, count)
