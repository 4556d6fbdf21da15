"""A schedule as a graph of operations, in which two neighbours on a machine can change places."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.lags import with_arrival, with_setup
from fjsp.kernels.schedule.maintenance import run_from
from fjsp.kernels.schedule.scoring import GoalArrays, Scores, score
from fjsp.kernels.schedule.shop import Indices, ShopArrays, TickScale
from fjsp.kernels.schedule.times import Time, Times, get, later, pack, put

Flags = NDArray[np.uint8]


class ScheduleGraph(NamedTuple):
    """A schedule's disjunctive graph.

    Its nodes are the operations, then one for "none" that ends at 0, then one for each job's release.
    """

    job_before: Indices
    job_after: Indices
    machine_before: Indices
    machine_after: Indices
    end: Times
    settled_end: Times
    """The ends before the move that is on trial."""
    order: Indices
    """The operations, each after all that it waits for."""
    position: Indices
    job_last: Indices
    machine_last: Indices
    job_end: Times
    machine_end: Times
    marked: Flags
    """All clear between steps."""
    held: Indices


def build_graph(shop: ShopArrays, ticks: TickScale, machines: int) -> ScheduleGraph:
    none, jobs = len(shop.job), len(shop.first_operation)
    nodes = none + 1 + jobs
    job_last = np.append(shop.first_operation[1:], none).astype(np.uint32) - 1
    job_before, job_after = np.arange(none, dtype=np.uint32) - 1, np.arange(none, dtype=np.uint32) + 1
    job_before[shop.first_operation], job_after[job_last] = none + 1 + np.arange(jobs), none
    zeros = pack(ticks.layout, [(0, 0, 0)])
    end = np.concatenate([zeros.repeat(none + 1, axis=0), shop.release])
    return ScheduleGraph(
        job_before=job_before,
        job_after=job_after,
        machine_before=np.zeros(nodes, np.uint32),
        machine_after=np.zeros(nodes, np.uint32),
        end=end,
        settled_end=end.copy(),
        order=np.zeros(none, np.uint32),
        position=np.zeros(nodes, np.uint32),
        job_last=job_last,
        machine_last=np.zeros(machines, np.uint32),
        job_end=shop.release.copy(),
        machine_end=zeros.repeat(machines, axis=0),
        marked=np.zeros(nodes, np.uint8),
        held=np.zeros(nodes, np.uint32),
    )


@step
def load(shop: ShopArrays, graph: ScheduleGraph, sequence: Indices) -> None:
    """Load the schedule that appending a sequence of jobs gives."""
    none, next_operation = len(sequence), graph.held
    for job in range(len(shop.first_operation)):
        next_operation[job] = shop.first_operation[job]
    for machine in range(len(graph.machine_last)):
        graph.machine_last[machine] = none
    for place in range(len(sequence)):
        operation = next_operation[sequence[place]]
        next_operation[sequence[place]] += 1
        before = graph.machine_last[shop.machine[operation]]
        graph.machine_last[shop.machine[operation]] = operation
        graph.machine_before[operation], graph.machine_after[operation] = before, none
        graph.machine_after[before] = operation
        graph.order[place], graph.position[operation] = operation, place
        put(graph.end, operation, times_of(shop, graph, operation)[1])
        put(graph.settled_end, operation, get(graph.end, operation))


@step
def write_back(shop: ShopArrays, graph: ScheduleGraph, sequence: Indices) -> None:
    for place in range(len(sequence)):
        sequence[place] = shop.job[graph.order[place]]


@step
def times_of(shop: ShopArrays, graph: ScheduleGraph, operation: int) -> tuple[Time, Time]:
    """Work out an operation's start and end from the ends of its two predecessors."""
    machine, before = shop.machine[operation], graph.machine_before[operation]
    ready = with_arrival(shop.lags, get(graph.end, graph.job_before[operation]), operation, machine)
    free = with_setup(shop.lags, get(graph.end, before), machine, before, operation)
    return run_from(shop.calendar, machine, later(ready, free), get(shop.duration, operation))


@step
def score_graph(goal_arrays: GoalArrays, graph: ScheduleGraph, row: Scores) -> None:
    for job in range(len(graph.job_last)):
        put(graph.job_end, job, get(graph.end, graph.job_last[job]))
    for machine in range(len(graph.machine_last)):
        put(graph.machine_end, machine, get(graph.end, graph.machine_last[machine]))
    score(goal_arrays, graph.job_end, graph.machine_end, row)


@step
def relink(shop: ShopArrays, graph: ScheduleGraph, second: int) -> None:
    """Put an operation before its predecessor on the machine. The order and the times stay as they are."""
    first = graph.machine_before[second]
    before, after = graph.machine_before[first], graph.machine_after[second]
    graph.machine_after[before], graph.machine_after[second], graph.machine_after[first] = second, first, after
    graph.machine_before[second], graph.machine_before[first], graph.machine_before[after] = before, second, first
    if after == len(graph.order):
        graph.machine_last[shop.machine[first]] = first


@step
def reorder(graph: ScheduleGraph, second: int) -> bool:
    """After `relink`, move all that now waits for `second` to just behind it in the order. False for a cycle."""
    first = graph.machine_after[second]
    start, stop = np.int64(graph.position[first]), np.int64(graph.position[second])
    graph.marked[first] = 1
    for operation in graph.order[start + 1 : stop]:
        graph.marked[operation] = (
            graph.marked[graph.job_before[operation]] | graph.marked[graph.machine_before[operation]]
        )
    # Zero durations or a revisited machine allow a second path between the two, even beside a critical arc.
    if graph.marked[graph.job_before[second]] | graph.marked[graph.machine_before[second]]:
        for operation in graph.order[start:stop]:
            graph.marked[operation] = 0
        return False
    place, held = start, 0
    for operation in graph.order[start : stop + 1]:
        waits = graph.marked[operation]
        graph.order[np.uint64(place)] = graph.held[np.uint64(held)] = operation
        graph.position[operation], graph.marked[operation] = place, 0
        place, held = place + 1 - waits, held + waits
    for operation in graph.held[:held]:
        graph.order[np.uint64(place)], graph.position[operation] = operation, place
        place += 1
    return True
