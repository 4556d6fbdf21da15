"""The longest paths through a graph's time slice. The whole schedule is the largest slice."""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.rng import RngState, below, word
from fjsp.kernels.rows import Indices, fill_row
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.shop import machine_of, option_of
from fjsp.kernels.schedule.times import Time, equal_parts, get, later, plus
from fjsp.kernels.schedule.timing import ready_time, way_by_job, with_setup


@step
def is_inside(graph: ScheduleGraph, node: int) -> bool:
    place = graph.position[node]
    return bool((node < len(graph.order)) & (place >= graph.slice.places[0]) & (place < graph.slice.places[1]))


@stage
def find_exits(graph: ScheduleGraph) -> None:
    """Find where paths leave the slice. No move within it changes that."""
    none, count = len(graph.order), 0
    for operation in range(none):
        if is_inside(graph, operation) and not is_inside(graph, graph.shop.job_after[operation]):
            graph.slice.job_exit[count] = operation
            count += 1
    graph.slice.exit_count[0] = count
    fill_row(graph.slice.machine_follower, none)
    for place in range(none - 1, graph.slice.places[1] - 1, -1):
        graph.slice.machine_follower[machine_of(graph.shop, graph.order[place])] = graph.order[place]


@step
def _along_job(graph: ScheduleGraph, index: int) -> Time:
    shop, operation = graph.shop, graph.slice.job_exit[index]
    return plus(get(graph.end, operation), way_by_job(shop, graph.tail, operation, option_of(shop, operation)))


@step
def _leaves_by_machine(graph: ScheduleGraph, follower: int) -> bool:
    return follower < len(graph.order) and is_inside(graph, graph.machine_before[follower])


@step
def _along_machine(graph: ScheduleGraph, follower: int) -> Time:
    before = graph.machine_before[follower]
    way = plus(get(graph.end, before), get(graph.tail, follower))
    return with_setup(graph.shop, way, machine_of(graph.shop, follower), before, follower)


@step
def longest_path(graph: ScheduleGraph) -> Time:
    longest = _along_job(graph, 0)
    for index in range(1, graph.slice.exit_count[0]):
        longest = later(longest, _along_job(graph, index))
    for follower in graph.slice.machine_follower:
        if _leaves_by_machine(graph, follower):
            longest = later(longest, _along_machine(graph, follower))
    return longest


@step
def random_part(rng: RngState) -> int:
    """Draw one part of a fuzzy time, as a bit. The mode comes twice as often, as it counts twice."""
    return 1 << ((below(rng, 4) + 1) >> 1)


@step
def draw_longest_path(graph: ScheduleGraph, rng: RngState, longest: Time, path: Indices) -> int:
    """Write one of the paths through the slice that are longest in a random part of the times. Return its length."""
    chosen, count, part = graph.slice.job_exit[0], 0, random_part(rng)
    for index in range(graph.slice.exit_count[0]):
        if equal_parts(_along_job(graph, index), longest) & part:
            count += 1
            chosen = graph.slice.job_exit[index] if count == 1 or below(rng, count) == 0 else chosen
    for follower in graph.slice.machine_follower:
        if _leaves_by_machine(graph, follower) and equal_parts(_along_machine(graph, follower), longest) & part:
            count += 1
            chosen = graph.machine_before[follower] if below(rng, count) == 0 else chosen
    return trace_path(graph, rng, chosen, part, path)


@step
def trace_path(graph: ScheduleGraph, rng: RngState, operation: int, part: int, path: Indices) -> int:
    """Write a longest path through the slice to an operation's end, from there backward. Return its length.

    It is longest in one part of the times, and ties go by chance.
    """
    shop, length, coins = graph.shop, 0, word(rng)
    while operation < len(graph.order) and graph.position[operation] >= graph.slice.places[0]:
        path[length] = operation
        by_job, by_machine = shop.job_before[operation], graph.machine_before[operation]
        ready = ready_time(graph, operation, option_of(shop, operation))
        free = with_setup(shop, get(graph.end, by_machine), machine_of(shop, operation), by_machine, operation)
        job_holds = equal_parts(ready, later(ready, free)) & part != 0
        machine_holds = equal_parts(free, later(ready, free)) & part != 0
        coin = (coins >> np.uint64(length & 63)) & np.uint64(1) != 0
        operation, length = by_machine if machine_holds & (coin | (not job_holds)) else by_job, length + 1
    return length
