"""A schedule's graph in which an operation can go to any place on any of its machines, with heads and tails.

A genome has three numbers for each operation: the operations in a valid order, then each one's option, then each
one's place on its machine.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.graph import ScheduleGraph, build_graph, reorder, times_of
from fjsp.kernels.schedule.lags import with_departure, with_setup
from fjsp.kernels.schedule.loads import LoadArrays
from fjsp.kernels.schedule.options import MachineOptions, assign
from fjsp.kernels.schedule.shop import Indices, ShopArrays, TickScale
from fjsp.kernels.schedule.times import Time, Times, from_parts, get, later, no_later, pack, plus, put

Move = tuple[Any, Any, Any, Any]
"""An operation, its new option, and the two between which it goes on that machine."""


class TimeSlice(NamedTuple):
    """The stretch of the order in which a walk moves operations. Only its heads and tails are kept up to date."""

    places: NDArray[np.int64]
    """Its first place in the order, and the one after its last."""
    exit_count: NDArray[np.int64]
    job_exit: Indices
    """The last operation in it of each job that has one there, as many as `exit_count` says."""
    machine_follower: Indices
    """By machine: the first operation after it, if there is one."""


class TabuGraph(NamedTuple):
    """A schedule's graph, with each operation's chosen machine and its tail."""

    shop: ShopArrays
    options: MachineOptions
    graph: ScheduleGraph
    """A job's last operation leads to the node of its release, which has the job's own tail."""
    option: Indices
    tail: Times
    """By node: the longest way from its start to the end, without maintenance."""
    slice: TimeSlice
    loads: LoadArrays | None


def build_tabu_graph(context: ScoringContext, ticks: TickScale) -> TabuGraph:
    shop, options = context.shop, context.options
    graph, none = build_graph(shop, ticks, len(context.table.guard)), len(shop.job)
    graph.job_after[graph.job_last] = none + 1 + np.arange(len(graph.job_last))
    tail = pack(ticks.layout, [(0, 0, 0)]).repeat(len(graph.end), axis=0)
    followers = np.full(len(graph.machine_last), none, np.uint32)
    whole = TimeSlice(np.array([0, none]), np.array([len(graph.job_last)]), graph.job_last.copy(), followers)
    return TabuGraph(shop, options, graph, options.first[:-1].copy(), tail, whole, context.loads)


@step
def set_job_tails(net: TabuGraph, job_tails: NDArray[np.int64]) -> None:
    for job, tail in enumerate(job_tails):
        put(net.tail, len(net.option) + 1 + job, from_parts(get(net.tail, job), tail, tail, tail))


@stage
def load_genome(net: TabuGraph, genome: Indices) -> None:
    # A plain 0 has a type of its own, for which Numba would compile the callees once more.
    graph, none, first = net.graph, len(net.option), int(np.int64(0))
    for machine in range(len(graph.machine_last)):
        graph.machine_last[machine] = none
    for place in range(len(net.option)):
        operation = genome[place]
        net.option[operation] = genome[none + operation]
        assign(net.shop, net.options, operation, net.option[operation])
        before = graph.machine_last[net.shop.machine[operation]]
        graph.machine_last[net.shop.machine[operation]] = graph.machine_after[before] = operation
        graph.machine_before[operation], graph.machine_after[operation] = before, none
        graph.order[place], graph.position[operation] = operation, place
    time_heads(net, first, none)
    time_tails(net, first, none)


@step
def save_genome(net: TabuGraph, genome: Indices) -> None:
    """Write the time slice into a genome, without the places, which only members of the population need."""
    for place in range(net.slice.places[0], net.slice.places[1]):
        operation = genome[np.uint64(place)] = net.graph.order[np.uint64(place)]
        genome[np.uint64(len(net.option) + operation)] = net.option[operation]


@step
def save_places(net: TabuGraph, genome: Indices) -> None:
    none = len(net.option)
    for operation in net.graph.order:
        before = net.graph.machine_before[operation]
        genome[2 * none + operation] = 0 if before == none else genome[2 * none + before] + 1


@step
def time_heads(net: TabuGraph, first: int, stop: int) -> None:
    for place in range(first, stop):
        operation = net.graph.order[np.uint64(place)]
        put(net.graph.end, operation, times_of(net.shop, net.graph, operation)[1])


@step
def time_tails(net: TabuGraph, first: int, stop: int) -> None:
    for place in range(stop - 1, first - 1, -1):
        operation = net.graph.order[np.uint64(place)]
        put(net.tail, operation, plus(way_onward(net, operation), get(net.shop.duration, operation)))


@step
def way_onward(net: TabuGraph, operation: Any) -> Time:
    """Return the longest way from an operation's end to the end of the schedule."""
    lags, machine, after = net.shop.lags, net.shop.machine[operation], net.graph.machine_after[operation]
    by_job = with_departure(lags, get(net.tail, net.graph.job_after[operation]), operation, machine)
    return later(by_job, with_setup(lags, get(net.tail, after), machine, operation, after))


@step
def may_reach(net: TabuGraph, source: Any, target: Any) -> bool:
    """False only if no path leads from one node to the other."""
    graph, none = net.graph, len(net.option)
    if source >= none or target >= none:
        return False
    return bool(
        (source == target)
        | (graph.position[source] < graph.position[target])
        & no_later(plus(get(graph.end, source), get(net.shop.duration, target)), get(graph.end, target))
        & no_later(plus(get(net.tail, target), get(net.shop.duration, source)), get(net.tail, source))
    )


@step
def staying(net: TabuGraph, operation: Any) -> Move:
    """The move that brings an operation back to where it is now."""
    return operation, net.option[operation], net.graph.machine_before[operation], net.graph.machine_after[operation]


@step
def make_move(net: TabuGraph, move: Move) -> tuple[int, int]:
    """Make a move, and return the first and last place in the order whose neighbours have changed.

    For a cycle, it returns -1 and changes nothing.

    The times are left as they were.
    """
    graph, none = net.graph, len(net.option)
    operation, _, before, after = move
    back = staying(net, operation)
    first = last = np.int64(graph.position[operation])
    _link(net, move)
    early, late = operation, operation
    if before != none and graph.position[before] > first:
        early, last = before, np.int64(graph.position[before])
    elif after != none and graph.position[after] < first:
        late, first = after, np.int64(graph.position[after])
    if early != late and not reorder(graph, early):
        _link(net, back)
        return -1, -1
    return int(first), int(last)


@step
def _link(net: TabuGraph, move: Move) -> None:
    graph, none = net.graph, len(net.option)
    operation, option, before, after = move
    was_before, was_after = graph.machine_before[operation], graph.machine_after[operation]
    graph.machine_after[was_before], graph.machine_before[was_after] = was_after, was_before
    if was_after == none:
        graph.machine_last[net.shop.machine[operation]] = was_before
    net.option[operation] = option
    assign(net.shop, net.options, operation, option)
    graph.machine_after[before] = graph.machine_before[after] = operation
    graph.machine_before[operation], graph.machine_after[operation] = before, after
    if after == none:
        graph.machine_last[net.shop.machine[operation]] = operation
