"""The generations of the Oviedo group's genetic algorithms: random pairs, JOX, and two of four go on."""

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.local_search.descent import Descent, descend
from fjsp.kernels.operators.permutations import choose_jobs, insertion_mutation, job_order_crossover, random_sequence
from fjsp.kernels.operators.population import ELITE, Population, best_of, copy_individual, update_elite
from fjsp.kernels.rng import RngState, shuffle, uniform
from fjsp.kernels.rows import Indices, Scores, better, copy_row
from fjsp.kernels.schedule.context import ScoringContext, score_table
from fjsp.kernels.schedule.decoders import decode_insertion
from fjsp.kernels.schedule.giffler_thompson import SchedulableOperations, decode_giffler_thompson
from fjsp.kernels.schedule.timetable import linearise


class RandomMatingWorkspace(Struct):
    """The settings and scratch arrays of `memetic`, `multistart` and `goal-ga`."""

    context: ScoringContext
    crossover_probability: float
    mutation_probability: float
    prefers_distinct: bool
    frontier: SchedulableOperations | None
    """For decoding by the Giffler-Thompson builder instead of insertion."""
    descent: Descent | None
    """For hill climbing after that. Each of the two writes the schedule's order back into the chromosome."""
    kept_jobs: Indices
    partners: Indices
    family: Population
    """Two children, then their parents: so a child wins a tie."""


@stage
def decode_and_score(method: RandomMatingWorkspace, rng: RngState, genes: Indices, row: Scores) -> None:
    table = method.context.table
    if method.frontier is None:
        decode_insertion(table, genes)
    else:
        decode_giffler_thompson(table, genes, method.frontier)
    if method.descent is None:
        score_table(method.context, row)
    else:
        linearise(table, genes)
        descend(method.descent, rng, genes, row)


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


@step
def _breed(method: RandomMatingWorkspace, rng: RngState) -> None:
    genes, scores = method.family.genes, method.family.scores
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
