"""The optimal makespan of a small crisp job shop, for many sets of durations.

It enumerates Giffler and Thompson's active schedules depth first, and prunes by the preemptive one-machine bound.
"""

import math

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, precompile, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Floats, Integers
from fjsp.model.instance import Instance

_NODES_A_SAMPLE, _FIRST_NODES = 20_000, 500_000
"""The search gives up once it has needed more, so that a hard shop costs little."""


class RouteArrays(Struct):
    """The jobs' routes and releases. Operations are numbered through, job after job."""

    first: Integers
    """Each job's first operation, and then the number of operations."""
    machine: Integers
    release: Floats


class SearchTree(Struct):
    """The branch that is being explored. The first three arrays have a row for each depth."""

    next_operation: Integers
    job_end: Floats
    machine_end: Floats
    chosen_job: Integers
    best_jobs: Integers
    head: Floats
    """The earliest start of each operation; -1 once it is scheduled."""


def optimal_makespans(instance: Instance, durations: Floats) -> Floats | None:
    """Return the optimal makespan for each row of durations, or None if the shop is too hard.

    A row has a duration for each operation, and each operation must have one machine.
    """
    lengths, count = [len(job.operations) for job in instance.jobs], instance.operation_count
    machine = np.searchsorted(instance.used_machines, [next(iter(options)) for options in instance.operations])
    routes = RouteArrays(np.cumsum([0, *lengths]), machine, np.array([job.release for job in instance.jobs], float))
    in_turn = np.repeat(np.arange(len(lengths)), lengths)
    tails = np.hstack(
        [one.sum(axis=1, keepdims=True) - one.cumsum(axis=1) for one in np.split(durations, routes.first[1:-1], axis=1)]
    ).clip(min=0)
    by_machine_and_tail = np.lexsort((-tails, np.broadcast_to(machine, tails.shape)))
    tree = SearchTree(
        np.tile(routes.first[:-1], (count + 1, 1)),
        np.tile(routes.release, (count + 1, 1)),
        np.zeros((count + 1, machine.max() + 1)),
        np.zeros(count + 1, np.int64),
        in_turn,
        np.zeros(count),
    )
    durations, tails, by_machine_and_tail = map(np.ascontiguousarray, (durations, tails, by_machine_and_tail))
    makespans, nodes_left = [], _FIRST_NODES
    precompile(_search, routes, tree, durations[0], tails[0], by_machine_and_tail[0], nodes_left)
    for length, tail, order in zip(durations, tails, by_machine_and_tail, strict=True):
        makespan, nodes_left = _search(routes, tree, length, tail, order, nodes_left + _NODES_A_SAMPLE)
        if nodes_left < 0:
            return None
        makespans.append(makespan)
    return np.array(makespans)


@kernel
def _search(
    routes: RouteArrays, tree: SearchTree, length: Floats, tail: Floats, order: Integers, nodes: int
) -> tuple[float, int]:
    """Return the optimum and the number of nodes that are left. The last sample's best schedule is the one to beat."""
    count = len(length)
    for depth in range(count):
        _schedule(routes, tree, length, depth, tree.best_jobs[depth])
    best, depth = _bound(routes, tree, length, tail, order, count), 0
    tree.chosen_job[0] = -1
    while depth >= 0 and nodes >= 0:
        job = tree.chosen_job[depth] = _next_rival(routes, tree, length, depth)
        if job < 0:
            depth -= 1
            continue
        nodes -= 1
        _schedule(routes, tree, length, depth, job)
        bound = _bound(routes, tree, length, tail, order, depth + 1)
        # Sums in another order differ in their last digits, which must not keep a branch alive.
        if bound >= best * (1 - 1e-13):
            continue
        if depth + 1 < count:
            depth += 1
            tree.chosen_job[depth] = -1
        else:
            best = bound
            for place in range(count):
                tree.best_jobs[place] = tree.chosen_job[place]
    return best, nodes


@step
def _start(routes: RouteArrays, tree: SearchTree, depth: int, job: int) -> float:
    return float(
        max(tree.job_end[depth, job], tree.machine_end[depth, routes.machine[tree.next_operation[depth, job]]])
    )


@step
def _next_rival(routes: RouteArrays, tree: SearchTree, length: Floats, depth: int) -> int:
    """The next job to try at this depth, of those that compete with the one that can end first; -1 if none is left."""
    first, earliest = 0, math.inf
    for job in range(len(routes.release)):
        operation = tree.next_operation[depth, job]
        if operation < routes.first[job + 1] and _start(routes, tree, depth, job) + length[operation] < earliest:
            first, earliest = job, _start(routes, tree, depth, job) + length[operation]
    machine = routes.machine[tree.next_operation[depth, first]]
    for job in range(tree.chosen_job[depth] + 1, len(routes.release)):
        operation = tree.next_operation[depth, job]
        is_there = operation < routes.first[job + 1] and routes.machine[operation] == machine
        if is_there and (job == first or _start(routes, tree, depth, job) < earliest):
            return job
    return -1


@step
def _schedule(routes: RouteArrays, tree: SearchTree, length: Floats, depth: int, chosen: int) -> None:
    """Fill the next depth's row with this one's, and the chosen job's next operation."""
    for job in range(len(routes.release)):
        tree.next_operation[depth + 1, job] = tree.next_operation[depth, job] + (job == chosen)
        tree.job_end[depth + 1, job] = tree.job_end[depth, job]
    for machine in range(tree.machine_end.shape[1]):
        tree.machine_end[depth + 1, machine] = tree.machine_end[depth, machine]
    operation = tree.next_operation[depth, chosen]
    end = _start(routes, tree, depth, chosen) + length[operation]
    tree.job_end[depth + 1, chosen] = tree.machine_end[depth + 1, routes.machine[operation]] = end


@step
def _bound(routes: RouteArrays, tree: SearchTree, length: Floats, tail: Floats, order: Integers, depth: int) -> float:
    """Return a time before which no completion of this depth's schedule ends.

    `order` goes by machine, and then by falling tail.
    """
    bound, head, begin = 0.0, tree.head, 0
    for job in range(len(routes.release)):
        ready = tree.job_end[depth, job]
        for operation in range(routes.first[job], routes.first[job + 1]):
            head[operation] = -1.0
            if operation >= tree.next_operation[depth, job]:
                head[operation] = max(ready, tree.machine_end[depth, routes.machine[operation]])
                ready = head[operation] + length[operation]
        bound = max(bound, ready)
    for place in range(len(order)):
        machine, end = routes.machine[order[place]], head[order[place]]
        begin = begin if routes.machine[order[begin]] == machine else place
        for other in order[begin:]:
            if end < 0 or routes.machine[other] != machine:
                break
            if head[other] >= head[order[place]]:
                end += length[other]
                bound = max(bound, end + tail[other])
    return bound
