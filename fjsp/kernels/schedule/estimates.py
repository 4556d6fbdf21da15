"""Estimates from heads and tails what a move would make of the longest path, without timing the schedule again."""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.moves import Move, passed
from fjsp.kernels.schedule.shop import Shop, machine_of, option_of
from fjsp.kernels.schedule.times import ALL_PARTS, Time, equal_parts, get, later, parts, plus
from fjsp.kernels.schedule.timing import ready_time, setup_quarters, times_from, way_by_job, way_onward, with_setup


@step
def _visit(
    graph: ScheduleGraph, before: int, operation: int, option: int, free: Time, longest: Time
) -> tuple[Time, Time]:
    """Return an operation's end if the one `before` it ends at `free`, and the longest path so far, with its job's."""
    end = times_from(graph.shop, operation, option, ready_time(graph, operation, option), before, free)[1]
    return end, later(longest, plus(end, way_by_job(graph.shop, graph.tail, operation, option)))


@step
def _estimate(graph: ScheduleGraph, move: Move) -> Time:
    """Return the longest path through the operations that change places (Balas and Vazacopoulos)."""
    shop, (operation, option, before, after) = graph.shop, move
    left, right, machine = graph.machine_before[operation], graph.machine_after[operation], shop.options.machine[option]
    if option != option_of(shop, operation):
        closed_gap = plus(get(graph.end, left), get(graph.tail, right))
        closed_gap = with_setup(shop, closed_gap, machine_of(shop, operation), left, right)
        free, longest = _visit(graph, before, operation, option, get(graph.end, before), closed_gap)
        return later(longest, with_setup(shop, plus(free, get(graph.tail, after)), machine, operation, after))
    forward, other, last = passed(graph, move)
    previous, follower = (left, after) if forward else (before, right)
    free = longest = get(graph.end, previous)
    if not forward:
        free, longest = _visit(graph, previous, operation, option, free, longest)
        previous = operation
    while True:
        free, longest = _visit(graph, previous, other, option_of(shop, other), free, longest)
        previous = other
        if other == last:
            break
        other = graph.machine_after[other]
    if forward:
        free, longest = _visit(graph, previous, operation, option, free, longest)
        previous = operation
    return later(longest, with_setup(shop, plus(free, get(graph.tail, follower)), machine, previous, follower))


@step
def estimated_path(graph: ScheduleGraph, move: Move, longest: Time) -> int:
    """Return a move's estimate in quarters. In a part where the operation is not critical, the longest path stays."""
    # Tails know no windows, so with those they cannot tell.
    operation, critical = move[0], np.uint8(ALL_PARTS)
    if graph.shop.calendar is None:
        onward = way_onward(graph.shop, graph.tail, operation, graph.machine_after[operation])
        critical = equal_parts(plus(get(graph.end, operation), onward), longest)
    low, mode, high = parts(_estimate(graph, move))
    was_low, was_mode, was_high = parts(longest)
    low = max(low, 0 if critical & 1 else was_low)
    mode = max(mode, 0 if critical & 2 else was_mode)
    return int(low + 2 * mode + max(high, 0 if critical & 4 else was_high))


@step
def added_setup(graph: ScheduleGraph, move: Move) -> int:
    """Return the set-up time that a move adds, in quarters."""
    shop, (operation, option, before, after) = graph.shop, move
    if graph.shop.lags is None:
        return 0
    left, right = graph.machine_before[operation], graph.machine_after[operation]
    present = setup_detour(shop, machine_of(shop, operation), left, operation, right)
    return setup_detour(shop, shop.options.machine[option], before, operation, after) - present


@step
def setup_detour(shop: Shop, machine: int, before: int, operation: int, after: int) -> int:
    """Return the set-up time that an operation adds between two others, in quarters."""
    through = setup_quarters(shop, machine, before, operation) + setup_quarters(shop, machine, operation, after)
    return through - setup_quarters(shop, machine, before, after)
