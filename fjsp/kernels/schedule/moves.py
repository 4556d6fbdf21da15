"""Moves an operation to another place in a schedule's graph, and keeps the graph's order valid."""

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.schedule.graph import ScheduleGraph, assign, chosen_duration
from fjsp.kernels.schedule.shop import machine_of, option_of
from fjsp.kernels.schedule.times import get, no_later, plus

Move = tuple[int, int, int, int]
"""An operation, its new option, and the two between which it goes on that machine."""


@step
def staying(graph: ScheduleGraph, operation: int) -> Move:
    """Return the move that brings an operation back to where it is now."""
    return operation, option_of(graph.shop, operation), graph.machine_before[operation], graph.machine_after[operation]


@step
def passed(graph: ScheduleGraph, move: Move) -> tuple[bool, int, int]:
    """Tell whether a move on one machine leads toward the end, and the first and last operation that it passes."""
    operation, _, before, after = move
    if before != len(graph.order) and graph.position[before] > graph.position[operation]:
        return True, graph.machine_after[operation], before
    return False, after, graph.machine_before[operation]


@step
def may_reach(graph: ScheduleGraph, source: int, target: int) -> bool:
    """Return False only if no path leads from one node to the other."""
    if source >= len(graph.order) or target >= len(graph.order):
        return False
    return bool(
        (source == target)
        | (graph.position[source] < graph.position[target])
        & no_later(plus(get(graph.end, source), chosen_duration(graph, target)), get(graph.end, target))
        & no_later(plus(get(graph.tail, target), chosen_duration(graph, source)), get(graph.tail, source))
    )


@stage
def make_move(graph: ScheduleGraph, operation: int, option: int, before: int, after: int) -> tuple[int, int]:
    """Make a move, and return the first and last place in the order whose neighbours have changed.

    For a cycle, it returns -1 and changes nothing. The times are left as they were.
    """
    none, back = len(graph.order), staying(graph, operation)
    first = last = graph.position[operation] + 0
    _link(graph, operation, option, before, after)
    early, late = operation, operation
    if before != none and graph.position[before] > first:
        early, last = before, graph.position[before]
    elif after != none and graph.position[after] < first:
        late, first = after, graph.position[after]
    if early != late and not reorder(graph, early):
        _link(graph, operation, back[1], back[2], back[3])
        return -1, -1
    return first, last


@step
def _link(graph: ScheduleGraph, operation: int, option: int, before: int, after: int) -> None:
    shop, none = graph.shop, len(graph.order)
    was_before, was_after = graph.machine_before[operation], graph.machine_after[operation]
    graph.machine_after[was_before], graph.machine_before[was_after] = was_after, was_before
    if was_after == none:
        graph.machine_last[machine_of(shop, operation)] = was_before
    assign(graph, operation, option)
    graph.machine_after[before] = graph.machine_before[after] = operation
    graph.machine_before[operation], graph.machine_after[operation] = before, after
    if after == none:
        graph.machine_last[machine_of(shop, operation)] = operation


@step
def reverse_arc(graph: ScheduleGraph, second: int) -> None:
    """Put an operation before its predecessor on the machine. The order and the times stay as they are."""
    first = graph.machine_before[second]
    before, after = graph.machine_before[first], graph.machine_after[second]
    graph.machine_after[before], graph.machine_after[second], graph.machine_after[first] = second, first, after
    graph.machine_before[second], graph.machine_before[first], graph.machine_before[after] = before, second, first
    if after == len(graph.order):
        graph.machine_last[machine_of(graph.shop, first)] = first


@step
def reorder(graph: ScheduleGraph, early: int) -> bool:
    """Move all that now waits for `early` to just behind it in the order. Return False for a cycle."""
    first, job_before, marked = graph.machine_after[early], graph.shop.job_before, graph.marked
    start, stop = graph.position[first] + 0, graph.position[early] + 0
    marked[first] = 1
    for place in range(start + 1, stop):
        operation = graph.order[place]
        marked[operation] = marked[job_before[operation]] | marked[graph.machine_before[operation]]
    # Zero durations or a revisited machine allow a second path between the two, even beside a critical arc.
    if marked[job_before[early]] | marked[graph.machine_before[early]]:
        for place in range(start, stop):
            marked[graph.order[place]] = 0
        return False
    free, held = start, 0
    for place in range(start, stop + 1):
        operation = graph.order[place]
        waits = marked[operation]
        graph.order[free] = graph.held[held] = operation
        graph.position[operation], marked[operation] = free, 0
        free, held = free + 1 - waits, held + waits
    for index in range(held):
        operation = graph.held[index]
        graph.order[free + index], graph.position[operation] = operation, free + index
    return True
