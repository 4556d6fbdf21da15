"""Where a tabu search starts: at a random schedule, or between two members.

A child is a sequence of jobs with options, until `compact` makes it a genome.
"""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, shuffle, uniform, word
from fjsp.kernels.schedule.decoders import ScoringContext, decode_insertion
from fjsp.kernels.schedule.moves import TabuGraph, make_move, save_genome
from fjsp.kernels.schedule.options import assign
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices, ShopArrays
from fjsp.kernels.schedule.times import get, weight
from fjsp.kernels.schedule.timetable import linearise

_MOST_SWEEPS = 200


@step
def distance(one: Indices, other: Indices) -> int:
    """By how many places the operations stand apart on their machines; another machine counts as two."""
    count, total = len(one) // 3, 0
    for operation in range(count):
        option, place = np.uint64(count + operation), np.uint64(2 * count + operation)
        apart = int(abs(np.int64(one[place]) - np.int64(other[place])))
        total += apart if one[option] == other[option] else 2
    return total


@stage
def draw_child(context: ScoringContext, rng: RngState, loads: Scores, child: Indices) -> None:
    """Draw a random child. Each operation takes a machine on which it is quick, and which has little work yet."""
    shop, options, count = context.shop, context.options, len(context.shop.job)
    for operation in range(count):
        child[operation] = operation
    shuffle(rng, child[:count])
    for machine in range(len(loads)):
        loads[machine] = 0
    for place in range(count):
        operation, chosen, least = child[place], np.int64(0), np.inf
        for option in range(options.first[operation], options.first[operation + 1]):
            cost = loads[options.machine[option]] + (2 + 2 * uniform(rng)) * weight(get(options.duration, option))
            chosen, least = (np.int64(option), cost) if cost < least else (chosen, least)
        loads[options.machine[chosen]] += weight(get(options.duration, chosen))
        child[place], child[count + operation] = shop.job[operation], chosen


@stage
def stagger_jobs(shop: ShopArrays, rng: RngState, order: Indices, reach: int, jobs: Indices, child: Indices) -> None:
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
def compact(context: ScoringContext, child: Indices) -> None:
    """Turn a sequence of jobs into the order of operations that insertion gives."""
    shop, table, count = context.shop, context.table, len(context.shop.job)
    for operation in range(count):
        assign(shop, context.options, operation, child[count + operation])
    decode_insertion(shop, child[:count], table)
    linearise(shop, table, child[:count])
    for job in range(len(shop.first_operation)):
        table.next_operation[job] = shop.first_operation[job]
    for place in range(count):
        job = child[place]
        child[place] = table.next_operation[job]
        table.next_operation[job] += 1


@stage
def relink_paths(net: TabuGraph, rng: RngState, goal: Indices, steps: int, places: Indices, child: Indices) -> None:
    """Move the loaded schedule toward `goal`, by swaps of neighbours that `goal` has the other way round."""
    graph, count = net.graph, len(net.option)
    for place in range(count):
        places[goal[place]] = place
    for _ in range(_MOST_SWEEPS):
        offset = below(rng, count)
        for index in range(count if steps > 0 else 0):
            operation = np.uint32((index + offset) % count)
            before = graph.machine_before[operation]
            if before != count and places[before] > places[operation] and steps > 0 and word(rng) >> np.uint64(62) == 0:
                steps -= (
                    make_move(net, (operation, net.option[operation], graph.machine_before[before], before))[0] >= 0
                )
    save_genome(net, child)
    for option in range(count, 2 * count):
        if below(rng, 2):
            child[option] = goal[option]
