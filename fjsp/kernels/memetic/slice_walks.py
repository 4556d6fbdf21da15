"""Tabu walks that each change only one time slice of a large schedule.

A move then takes time in proportion to the slice, and a walk's gain is not hidden by the harm that it does elsewhere.
"""

from fjsp.kernels.compiler.decorators import kernel
from fjsp.kernels.local_search.tabu_search import TabuState, TabuWalker, begin_walk
from fjsp.kernels.rng import below
from fjsp.kernels.rows import Indices, Integers
from fjsp.kernels.schedule.graph import load_genome, set_job_tails
from fjsp.kernels.schedule.paths import draw_longest_path, find_exits, longest_path
from fjsp.kernels.schedule.shop import duration_of, machine_of
from fjsp.kernels.schedule.times import get, quarters


@kernel
def prepare_walk(walker: TabuWalker, walk: TabuState, genome: Indices, patience: int, starts: Integers) -> int:
    """Reset the walk, and write each operation's start, by its place in the order.

    Return the place of an operation where a longest path changes machines, since only there can it be shortened.
    """
    graph, shop, path, rng = walker.graph, walker.graph.shop, walker.path, walk.rng
    graph.slice.places[0], graph.slice.places[1] = 0, len(graph.order)
    set_job_tails(graph, walk.job_tails)
    load_genome(graph, genome)
    find_exits(graph)
    begin_walk(walk, patience)
    for place in range(len(graph.order)):
        operation = graph.order[place]
        starts[place] = quarters(get(graph.end, operation)) - quarters(duration_of(shop, operation))
    length = draw_longest_path(graph, rng, longest_path(graph), path)
    chosen, count = path[0], 1
    for index in range(1, length):
        if index == length - 1 or machine_of(shop, path[index]) != machine_of(shop, path[index + 1]):
            count += 1
            chosen = path[index] if below(rng, count) == 0 else chosen
    return int(graph.position[chosen])
