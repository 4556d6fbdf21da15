"""The generations of a genetic algorithm after Sakawa and Mori.

An individual is the order in which the Giffler-Thompson builder took its operations. On each machine that is the
order of their completion times, which is all that the crossover reads from a parent.
"""

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.genetic.random_mating import pair_up
from fjsp.kernels.operators.population import ELITE, Population, best_of, copy_individual, update_elite
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.rows import Indices, Scores, copy_row
from fjsp.kernels.schedule.context import ScoringContext, score_table
from fjsp.kernels.schedule.giffler_thompson import (
    SchedulableOperations,
    begin,
    commit,
    find_rivals,
    leftmost,
    set_priorities,
)
from fjsp.kernels.schedule.timetable import Timetable

CHILDREN = 3
_ATTEMPTS = 20


class SmgaWorkspace(Struct):
    """The settings and scratch arrays of `smga`."""

    context: ScoringContext
    mutation_probability: float
    greatest_similarity: float
    frontier: SchedulableOperations
    priorities: Indices
    """A row for each individual: the place of each operation."""
    partners: Indices
    family: Population
    """The children, then their parents."""


@stage
def build(method: SmgaWorkspace, rng: RngState, mother: int, father: int, randomness: float, genes: Indices) -> None:
    """Settle each conflict at random, with probability `randomness`, or else as one of the two parents did."""
    table, frontier = method.context.table, method.frontier
    begin(table, frontier)
    for place in range(len(genes)):
        rivals = frontier.rivals[: find_rivals(frontier)]
        if len(rivals) == 1:
            genes[place] = rivals[0]
        elif uniform(rng) < randomness:
            genes[place] = rivals[below(rng, len(rivals))]
        else:
            genes[place] = leftmost(table, rivals, method.priorities[mother if uniform(rng) < 0.5 else father])
        commit(table, frontier, genes[place])


@step
def similarity(table: Timetable, other_priority: Indices) -> float:
    """The share of the pairs of operations on one machine that the timetable and another schedule order alike."""
    alike = pairs = 0
    priorities = table.spare_sequence
    for machine in range(len(table.guard)):
        first = table.guard[machine] + 1
        for index in range(table.last_slot[machine] + 1 - first):
            own = other_priority[table.operation[first + index]]
            for earlier in range(index):
                alike += priorities[earlier] < own
            priorities[index] = own
            pairs += index
    return alike / pairs if pairs else 1.0


@kernel
def initialise(method: SmgaWorkspace, rng: RngState, population: Population) -> None:
    """Fill the population with schedules that differ.

    A shop may have too few of those, so after some attempts a similar one is let in.
    """
    for row in range(1, len(population.genes)):
        for _ in range(_ATTEMPTS):
            build(method, rng, row, row, 1.0, population.genes[row])
            if _is_novel(method, row):
                break
        score_table(method.context, population.scores[row])
        set_priorities(method.context.shop, population.genes[row], method.frontier.rivals, method.priorities[row])
    update_elite(population)


@step
def _is_novel(method: SmgaWorkspace, row: int) -> bool:
    other = 1
    while other < row and similarity(method.context.table, method.priorities[other]) <= method.greatest_similarity:
        other += 1
    return other == row


@kernel
def evolve(method: SmgaWorkspace, rng: RngState, population: Population, best_scores: Scores) -> None:
    """Run generations. Of each pair and its children, the best child goes on, and the best of the rest."""
    family = method.family
    for generation in range(len(best_scores)):
        pair_up(rng, method.partners)
        for row in method.partners:
            set_priorities(method.context.shop, population.genes[row], method.frontier.rivals, method.priorities[row])
        for pair in range(len(method.partners) // 2):
            mother, father = method.partners[2 * pair], method.partners[2 * pair + 1]
            for child in range(CHILDREN):
                build(method, rng, mother, father, method.mutation_probability, family.genes[child])
                score_table(method.context, family.scores[child])
            copy_individual(population, mother, family, CHILDREN)
            copy_individual(population, father, family, CHILDREN + 1)
            best_child = best_of(family.scores, 0, CHILDREN, -1)
            copy_individual(family, best_child, population, mother)
            copy_individual(family, best_of(family.scores, 0, CHILDREN + 2, best_child), population, father)
        update_elite(population)
        copy_row(population.scores[ELITE], best_scores[generation])
