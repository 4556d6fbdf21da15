"""The generations of Lei's random key genetic algorithm."""

from typing import NamedTuple

from fjsp.kernels.compiler import kernel, step
from fjsp.kernels.keys import (
    Keys,
    Sorter,
    discrete_crossover,
    keys_to_sequence,
    randomise,
    swap_mutation,
    two_different,
    two_point_crossover,
)
from fjsp.kernels.rng import Generator, uniform
from fjsp.kernels.rows import copy_row, same_row
from fjsp.kernels.scoring import Aim, Scores, better, score
from fjsp.kernels.shop import Indices, Shop
from fjsp.kernels.timetable import Timetable, decode_insertion

ELITE = 0


class Population(NamedTuple):
    """A row an individual. Row ELITE holds the best so far, which so takes part in every selection."""

    keys: Keys
    scores: Scores


class Variation(NamedTuple):
    discrete: bool
    crossover_probability: float
    mutation_probability: float


class Evaluator(NamedTuple):
    shop: Shop
    aim: Aim
    sorter: Sorter
    sequence: Indices
    table: Timetable


@kernel
def evaluate(evaluator: Evaluator, keys: Keys, row: Scores) -> None:
    """Score one chromosome, and leave its schedule in the evaluator's timetable."""
    keys_to_sequence(keys, evaluator.shop.job, evaluator.sorter, evaluator.sequence)
    decode_insertion(evaluator.shop, evaluator.sequence, evaluator.table)
    score(evaluator.aim, evaluator.table, row)


@kernel
def initialise(evaluator: Evaluator, rng: Generator, population: Population) -> None:
    for row in range(1, len(population.keys)):
        randomise(rng, population.keys[row])
        evaluate(evaluator, population.keys[row], population.scores[row])
        if row == 1 or better(population.scores[row], population.scores[ELITE]):
            _copy(population, row, population, ELITE)


@kernel
def evolve(
    evaluator: Evaluator,
    variation: Variation,
    rng: Generator,
    population: Population,
    children: Population,
    best_scores: Scores,
) -> None:
    """Run a generation for each row of `best_scores`, and write the elite's score there."""
    size = len(population.keys)
    for generation in range(len(best_scores)):
        for child in range(1, size, 2):
            _breed(evaluator, variation, rng, population, children, child)
        for child in range(1, size):
            _copy(children, child, population, child)
            if better(population.scores[child], population.scores[ELITE]):
                _copy(population, child, population, ELITE)
        copy_row(population.scores[ELITE], best_scores[generation])


@step
def _breed(
    evaluator: Evaluator, variation: Variation, rng: Generator, parents: Population, children: Population, first: int
) -> None:
    """Fill two rows of `children`, which has a spare one for a population of odd size."""
    mother, father = _tournament(rng, parents.scores), _tournament(rng, parents.scores)
    copy_row(parents.keys[mother], children.keys[first])
    copy_row(parents.keys[father], children.keys[first + 1])
    if uniform(rng) < variation.crossover_probability:
        if variation.discrete:
            discrete_crossover(rng, children.keys[first], children.keys[first + 1])
        else:
            two_point_crossover(rng, children.keys[first], children.keys[first + 1])
    for child in range(first, min(first + 2, len(parents.keys))):
        keys = children.keys[child]
        if uniform(rng) < variation.mutation_probability:
            swap_mutation(rng, keys)
        if same_row(keys, parents.keys[mother]):
            copy_row(parents.scores[mother], children.scores[child])
        elif same_row(keys, parents.keys[father]):
            copy_row(parents.scores[father], children.scores[child])
        else:
            evaluate(evaluator, keys, children.scores[child])


@step
def _tournament(rng: Generator, scores: Scores) -> int:
    one, other = two_different(rng, len(scores))
    return other if better(scores[other], scores[one]) else one


@step
def _copy(source: Population, source_row: int, target: Population, target_row: int) -> None:
    copy_row(source.keys[source_row], target.keys[target_row])
    copy_row(source.scores[source_row], target.scores[target_row])
