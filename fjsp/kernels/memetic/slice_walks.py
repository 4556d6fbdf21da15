"""Tabu walks that each change only one time slice of a large schedule.

A move then takes time in proportion to the slice, and a walk's gain is not hidden by the harm that it does elsewhere.
"""

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel
from fjsp.kernels.local_search.tabu_search import TabuState, TabuWorkspace, begin_walk, go_on
from fjsp.kernels.neighbourhoods.blocks import random_part, trace_path
from fjsp.kernels.rng import below
from fjsp.kernels.schedule.moves import load_genome, set_job_tails
from fjsp.kernels.schedule.paths import critical_exit, find_exits, longest_path
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import get, weight


@kernel
def prepare_walk(
    walker: TabuWorkspace, walk: TabuState, genome: Indices, patience: int, starts: NDArray[np.int64]
) -> int:
    """Reset the walk, and write each operation's start, by its place in the order.

    Returns the place of an operation where a longest path changes machines, since only there can it be shortened.
    """
    net, path, rng = walker.net, walker.near.path, walk.rng
    net.slice.places[0], net.slice.places[1] = 0, len(net.option)
    set_job_tails(net, walk.job_tails)
    load_genome(net, genome)
    find_exits(net)
    begin_walk(walk, patience)
    for place, operation in enumerate(net.graph.order):
        starts[place] = weight(get(net.graph.end, operation)) - weight(get(net.shop.duration, operation))
    part = random_part(rng)
    length = trace_path(net, walker.near, rng, critical_exit(net, rng, longest_path(net), part), part)
    chosen, count = path[0], 1
    for index in range(1, length):
        if index == length - 1 or net.shop.machine[path[index]] != net.shop.machine[path[index + 1]]:
            count += 1
            chosen = path[index] if below(rng, count) == 0 else chosen
    return int(net.graph.position[chosen])


@kernel
def walk_in_slice(walker: TabuWorkspace, walk: TabuState, genome: Indices, budget: int) -> int:
    """Make up to `budget` moves in the graph's time slice, and return how many."""
    return go_on(walker, walk, genome, True, budget)
