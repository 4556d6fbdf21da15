"""The generations of NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002)."""

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.genetic.real_keys import Variation, cross, mutate
from fjsp.kernels.operators.archive import Archive, add_crowding, copy_first, covers, offer, precedes
from fjsp.kernels.operators.population import Population, copy_individual
from fjsp.kernels.rng import RngState, two_different, uniform
from fjsp.kernels.rows import Indices, Scores, copy_row
from fjsp.kernels.schedule.key_decoding import KeyDecoder, score_chromosome

_RANK, _NEGATED_CROWDING, _CHANCE = 1, 2, 3
STANDING_WIDTH = 4
"""A standing is laid out as a score, so that the same sort serves both."""


class SortingWorkspace(Struct):
    """The scratch arrays of the non-dominated sorting, for the parents and children together."""

    standing: Scores
    order: Indices
    spare: Indices
    crowding: Scores
    last_of_front: Indices
    previous_in_front: Indices


def build_sorting(rows: int) -> SortingWorkspace:
    order, spare, last, previous = np.zeros((4, rows), np.uint32)
    return SortingWorkspace(np.zeros((rows, STANDING_WIDTH)), order, spare, np.zeros(rows), last, previous)


class Nsga2Workspace(Struct):
    """The settings and scratch arrays of `nsga2`."""

    decoder: KeyDecoder
    variation: Variation
    compares_fronts: bool
    """Whether a tournament goes by the two members' fronts, or only by whether one dominates the other."""
    pool: Population
    """The parents, then the children, and a spare row in case their number is odd."""
    sorting: SortingWorkspace


@kernel
def evolve(
    method: Nsga2Workspace, rng: RngState, population: Population, standing: Scores, archive: Archive, best: Scores
) -> None:
    """Run a generation for each row of `best`. The population stays sorted from best to worst."""
    size, pool = len(population.genes), method.pool
    for generation in range(len(best)):
        for row in range(size):
            copy_individual(population, row, pool, row)
        for child in range(size, 2 * size, 2):
            mother, father = _tournament(method, rng, standing), _tournament(method, rng, standing)
            cross(
                method.variation, rng, pool.genes[mother], pool.genes[father], pool.genes[child], pool.genes[child + 1]
            )
        for child in range(size, 2 * size):
            mutate(method.variation, rng, pool.genes[child])
            score_chromosome(method.decoder, pool.genes[child], pool.scores[child])
            offer(archive, pool.genes[child], pool.scores[child])
        sort_by_standing(method.sorting, rng, pool.scores[: 2 * size])
        for row in range(size):
            copy_individual(pool, method.sorting.order[row], population, row)
            copy_row(method.sorting.standing[method.sorting.order[row]], standing[row])
        copy_first(archive, best[generation])


@step
def _tournament(method: Nsga2Workspace, rng: RngState, standing: Scores) -> int:
    """Draw two parents. If neither is ahead of the other, the less crowded wins."""
    one, other = two_different(rng, len(standing))
    scores = method.pool.scores
    is_comparable = method.compares_fronts or covers(scores[one], scores[other]) != covers(scores[other], scores[one])
    if is_comparable and standing[one, _RANK] != standing[other, _RANK]:
        return one if standing[one, _RANK] < standing[other, _RANK] else other
    return one if standing[one, _NEGATED_CROWDING] <= standing[other, _NEGATED_CROWDING] else other


@kernel
def sort_by_standing(sorting: SortingWorkspace, rng: RngState, scores: Scores) -> None:
    """Work out each row's front and crowding distance, and sort the rows by them. Ties go by chance."""
    standing, order = sorting.standing, sorting.order[: len(scores)]
    for row in range(len(scores)):
        order[row], sorting.crowding[row] = row, 0
        standing[row, _NEGATED_CROWDING], standing[row, _CHANCE] = 0, uniform(rng)
    _sort(order, sorting.spare, scores, 0)
    _rank(sorting, order, scores)
    _sort(order, sorting.spare, standing, 0)
    first = 0
    for stop in range(1, len(order) + 1):
        if stop == len(order) or standing[order[stop], _RANK] != standing[order[first], _RANK]:
            for measure in range(scores.shape[1] - 1):
                _sort(order[first:stop], sorting.spare, scores, measure)
                add_crowding(scores, order[first:stop], measure, sorting.crowding)
            first = stop
    for row in range(len(scores)):
        standing[row, _NEGATED_CROWDING] = -sorting.crowding[row]
    _sort(order, sorting.spare, standing, 0)


@step
def _rank(sorting: SortingWorkspace, order: Indices, scores: Scores) -> None:
    """Put each row into the first front in which none dominates it. In this order, no later row can."""
    fronts, none = 0, len(order)
    for row in order:
        front = 0
        while front < fronts:
            member = sorting.last_of_front[front]
            while member != none and (covers(scores[row], scores[member]) or not covers(scores[member], scores[row])):
                member = sorting.previous_in_front[member]
            if member == none:
                break
            front += 1
        sorting.previous_in_front[row] = sorting.last_of_front[front] if front < fronts else none
        sorting.last_of_front[front], sorting.standing[row, _RANK], fronts = row, front, max(fronts, front + 1)


@stage
def _sort(rows: Indices, spare: Indices, keys: Scores, measure: int) -> None:
    """A stable merge sort."""
    width = 1
    while width < len(rows):
        copy_row(rows, spare)
        for first in range(0, len(rows), 2 * width):
            middle, stop = min(first + width, len(rows)), min(first + 2 * width, len(rows))
            left, right = first, middle
            for place in range(first, stop):
                if left == middle or (right < stop and precedes(keys[spare[right]], keys[spare[left]], measure)):
                    rows[place], right = spare[right], right + 1
                else:
                    rows[place], left = spare[left], left + 1
        width *= 2
