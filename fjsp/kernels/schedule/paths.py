"""The longest paths through a walk's time slice. The whole schedule is the largest slice."""

from typing import Any

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.schedule.lags import with_departure, with_setup
from fjsp.kernels.schedule.moves import TabuGraph
from fjsp.kernels.schedule.times import Time, equal_parts, get, later, plus


@step
def is_inside(net: TabuGraph, node: Any) -> bool:
    place = net.graph.position[node]
    return bool((node < len(net.option)) & (place >= net.slice.places[0]) & (place < net.slice.places[1]))


@stage
def find_exits(net: TabuGraph) -> None:
    """Find where paths leave the slice. No move within it changes that."""
    graph, count = net.graph, 0
    for operation in range(len(net.option)):
        if is_inside(net, np.uint32(operation)) and not is_inside(net, graph.job_after[operation]):
            net.slice.job_exit[count] = operation
            count += 1
    net.slice.exit_count[0] = count
    for machine in range(len(graph.machine_last)):
        net.slice.machine_follower[machine] = len(net.option)
    for place in range(len(net.option) - 1, net.slice.places[1] - 1, -1):
        net.slice.machine_follower[net.shop.machine[graph.order[place]]] = graph.order[place]


@step
def _along_job(net: TabuGraph, index: int) -> Time:
    operation = net.slice.job_exit[np.uint64(index)]
    way = plus(get(net.graph.end, operation), get(net.tail, net.graph.job_after[operation]))
    return with_departure(net.shop.lags, way, operation, net.shop.machine[operation])


@step
def _leaves_by_machine(net: TabuGraph, follower: Any) -> bool:
    return bool(follower < len(net.option) and is_inside(net, net.graph.machine_before[follower]))


@step
def _along_machine(net: TabuGraph, follower: Any) -> Time:
    before = net.graph.machine_before[follower]
    way = plus(get(net.graph.end, before), get(net.tail, follower))
    return with_setup(net.shop.lags, way, net.shop.machine[follower], before, follower)


@step
def longest_path(net: TabuGraph) -> Time:
    longest = _along_job(net, int(np.int64(0)))
    for index in range(1, net.slice.exit_count[0]):
        longest = later(longest, _along_job(net, index))
    for follower in net.slice.machine_follower:
        if _leaves_by_machine(net, follower):
            longest = later(longest, _along_machine(net, follower))
    return longest


@step
def critical_exit(net: TabuGraph, rng: RngState, longest: Time, part: int) -> Any:
    """Draw one of the operations with which a path that is longest in this part of the times leaves the slice."""
    chosen, count = net.slice.job_exit[0], 0
    for index in range(net.slice.exit_count[0]):
        if equal_parts(_along_job(net, index), longest) & part:
            count += 1
            chosen = net.slice.job_exit[index] if count == 1 or below(rng, count) == 0 else chosen
    for follower in net.slice.machine_follower:
        if _leaves_by_machine(net, follower) and equal_parts(_along_machine(net, follower), longest) & part:
            count += 1
            chosen = net.graph.machine_before[follower] if below(rng, count) == 0 else chosen
    return chosen
