"""The generations of the Oviedo group's genetic algorithms: random pairs, JOX, and two of four go on."""

from typing import NamedTuple

from fjsp.kernels.compiler.decorators import kernel, spliced, stage, step
from fjsp.kernels.local_search.descent import HillClimbingWorkspace, climb
from fjsp.kernels.operators.permutations import choose_jobs, insertion_mutation, job_order_crossover, random_sequence
from fjsp.kernels.operators.population import ELITE, Population, best_of, copy_individual, copy_row, update_elite
from fjsp.kernels.rng import RngState, shuffle, uniform
from fjsp.kernels.schedule.decoders import ScoringContext, decode_insertion, score_table
from fjsp.kernels.schedule.giffler_thompson import SchedulableOperations, decode_giffler_thompson
from fjsp.kernels.schedule.scoring import Scores, better
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.timetable import linearise

INSERTION, CLIMBING, GIFFLER_THOMPSON = range(3)


class RandomMatingWorkspace(NamedTuple):
    """The settings and scratch arrays of `memetic`, `multistart` and `goal-ga`."""

    context: ScoringContext
    decoding: int
    """How a chromosome becomes a schedule. All but INSERTION write the schedule's order back into it."""
    crossover_probability: float
    mutation_probability: float
    prefers_distinct: bool
    climber: HillClimbingWorkspace
    frontier: SchedulableOperations
    kept_jobs: Indices
    partners: Indices
    family: Population
    """Two children, then their parents: so a child wins a tie."""


@stage
def decode_and_score(method: RandomMatingWorkspace, rng: RngState, genes: Indices, row: Scores) -> None:
    shop, table = method.context.shop, method.context.table
    if method.decoding == GIFFLER_THOMPSON:
        decode_giffler_thompson(shop, genes, table, method.frontier)
    else:
        decode_insertion(shop, genes, table)
    if method.decoding == CLIMBING:
        linearise(shop, table, genes)
        climb(method.context, method.climber, rng, genes, row)
    else:
        score_table(method.context, row)


@kernel
def initialise(method: RandomMatingWorkspace, rng: RngState, population: Population) -> None:
    for row in range(1, len(population.genes)):
        random_sequence(rng, method.context.shop, population.genes[row])
        decode_and_score(method, rng, population.genes[row], population.scores[row])
    update_elite(population)


@kernel
def restart(method: RandomMatingWorkspace, rng: RngState, population: Population, best_scores: Scores) -> None:
    """Run generations that each begin anew, and keep only the elite."""
    for generation in range(len(best_scores)):
        initialise(method, rng, population)
        copy_row(population.scores[ELITE], best_scores[generation])


@kernel
def evolve(method: RandomMatingWorkspace, rng: RngState, population: Population, best_scores: Scores) -> None:
    for generation in range(len(best_scores)):
        pair_up(rng, method.partners)
        for pair in range(len(method.partners) // 2):
            mother, father = method.partners[2 * pair], method.partners[2 * pair + 1]
            copy_individual(population, mother, method.family, 2)
            copy_individual(population, father, method.family, 3)
            _breed(method, rng)
            first, second = two_of_four(method.family.scores, method.prefers_distinct)
            copy_individual(method.family, first, population, mother)
            copy_individual(method.family, second, population, father)
        update_elite(population)
        copy_row(population.scores[ELITE], best_scores[generation])


@step
def pair_up(rng: RngState, partners: Indices) -> None:
    """Put the population's rows in random order. Of an odd number, the last sits this generation out."""
    for index in range(len(partners)):
        partners[index] = index + 1
    shuffle(rng, partners)


@spliced
def _breed(method: RandomMatingWorkspace, rng: RngState) -> None:
    genes, scores = method.family
    crossed = uniform(rng) < method.crossover_probability
    choose_jobs(rng, method.kept_jobs)
    for child in range(2):
        if crossed:
            job_order_crossover(method.kept_jobs, genes[2 + child], genes[3 - child], genes[child])
        else:
            copy_row(genes[2 + child], genes[child])
        if uniform(rng) < method.mutation_probability:
            insertion_mutation(rng, genes[child])
        decode_and_score(method, rng, genes[child], scores[child])


@step
def two_of_four(scores: Scores, prefers_distinct: bool) -> tuple[int, int]:
    """Choose two of the parents and their children: the best, and the next best.

    If it is wanted and possible, the second is the best that scores differently.
    """
    first = best_of(scores, 0, 4, -1)
    second = best_of(scores, 0, 4, first)
    if prefers_distinct:
        for row in range(4):
            is_twin = not better(scores[first], scores[second])
            if better(scores[first], scores[row]) and (is_twin or better(scores[row], scores[second])):
                second = row
    return first, second
