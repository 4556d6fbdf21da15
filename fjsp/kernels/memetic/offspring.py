"""Where a tabu search starts: at a random schedule, or between two members.

A child is a sequence of jobs with options, until `compact` makes it a genome.
"""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.rng import RngState, below, shuffle, uniform, word
from fjsp.kernels.rows import Indices, Scores, copy_row, fill_row
from fjsp.kernels.schedule.decoders import decode_insertion
from fjsp.kernels.schedule.graph import ScheduleGraph, save_genome
from fjsp.kernels.schedule.moves import make_move
from fjsp.kernels.schedule.shop import Shop, as_operations, option_of
from fjsp.kernels.schedule.times import get, quarters
from fjsp.kernels.schedule.timetable import Timetable, linearise

_MOST_SWEEPS = 200


@step
def distance(one: Indices, other: Indices) -> int:
    """By how many places the operations stand apart on their machines; another machine counts as two."""
    count, total = len(one) // 3, 0
    for operation in range(count):
        option, place = count + operation, 2 * count + operation
        apart = int(abs(np.int64(one[place]) - np.int64(other[place])))
        total += apart if one[option] == other[option] else 2
    return total


@stage
def draw_child(shop: Shop, rng: RngState, loads: Scores, child: Indices) -> None:
    """Draw a random child. Each operation takes a machine on which it is quick, and which has little work yet."""
    options, count = shop.options, len(shop.job)
    for operation in range(count):
        child[operation] = operation
    shuffle(rng, child[:count])
    fill_row(loads, 0)
    for place in range(count):
        operation, chosen, least = child[place], np.int64(0), np.inf
        for option in range(options.first[operation], options.first[operation + 1]):
            cost = loads[options.machine[option]] + (2 + 2 * uniform(rng)) * quarters(get(options.duration, option))
            chosen, least = (np.int64(option), cost) if cost < least else (chosen, least)
        loads[options.machine[chosen]] += quarters(get(options.duration, chosen))
        child[place], child[count + operation] = shop.job[operation], chosen


@stage
def stagger_jobs(shop: Shop, rng: RngState, order: Indices, reach: int, jobs: Indices, child: Indices) -> None:
    """Write a sequence in which each job enters one step after the last, in about this order."""
    copy_row(order, jobs)
    for place in range(len(order)):
        other = min(place + below(rng, reach + 1), len(order) - 1)
        jobs[place], jobs[other] = jobs[other], jobs[place]
    count, filled, first, turn = len(shop.job), 0, 0, 0
    while filled < count:
        for place in range(first, min(turn + 1, len(order))):
            operation = shop.first_operation[jobs[place]] + turn - place
            if operation < count and shop.job[operation] == jobs[place]:
                child[filled] = jobs[place]
                filled += 1
            elif place == first:
                first += 1
        turn += 1


@step
def cross_jobs(job_of: Indices, mother: Indices, father: Indices, kept: Indices, child: Indices) -> None:
    """Cross by jobs: the `kept` ones have the mother's places and machines, and the others fill the gaps in the
    father's order.
    """
    count, cursor = len(job_of), 0
    for place in range(count):
        operation, parent = mother[place], mother
        if not kept[job_of[operation]]:
            while kept[job_of[father[cursor]]]:
                cursor += 1
            operation, parent, cursor = father[cursor], father, cursor + 1
        child[place], child[count + operation] = job_of[operation], parent[count + operation]


@stage
def send_to_end(child: Indices, job: int, to_front: bool) -> None:
    """In a sequence of jobs, a whole job goes first or last, which no short walk could bring about."""
    count, filled = len(child) // 3, 0
    for index in range(count):
        other = child[count - 1 - index if to_front else index]
        if other != job:
            child[count - 1 - filled if to_front else filled] = other
            filled += 1
    for index in range(filled, count):
        child[count - 1 - index if to_front else index] = job


@stage
def compact(table: Timetable, child: Indices) -> None:
    """Turn a sequence of jobs into the order of operations that insertion gives."""
    count = len(table.shop.job)
    sequence = child[:count]
    copy_row(child[count : 2 * count], table.shop.option)
    decode_insertion(table, sequence)
    linearise(table, sequence)
    as_operations(table.shop, sequence, table.next_operation, sequence)


@stage
def relink_paths(
    graph: ScheduleGraph, rng: RngState, goal: Indices, steps: int, places: Indices, child: Indices
) -> None:
    """Move the loaded schedule toward `goal`, by swaps of neighbours that `goal` has the other way round."""
    count = len(graph.order)
    for place in range(count):
        places[goal[place]] = place
    for _ in range(_MOST_SWEEPS):
        offset = below(rng, count)
        for index in range(count if steps > 0 else 0):
            operation = (index + offset) % count
            before = graph.machine_before[operation]
            if before != count and places[before] > places[operation] and steps > 0 and word(rng) >> np.uint64(62) == 0:
                option, earlier = option_of(graph.shop, operation), graph.machine_before[before]
                steps -= make_move(graph, operation, option, earlier, before)[0] >= 0
    save_genome(graph, child)
    for option in range(count, 2 * count):
        if below(rng, 2):
            child[option] = goal[option]
