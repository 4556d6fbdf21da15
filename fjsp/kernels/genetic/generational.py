"""The generations of Lei's genetic algorithms, on random keys or on permutations."""

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.operators.keys import discrete_crossover, randomise, swap_mutation, two_point_crossover
from fjsp.kernels.operators.permutations import (
    CrossoverWorkspace,
    generalised_order_crossover,
    precedence_crossover,
    random_sequence,
)
from fjsp.kernels.operators.population import ELITE, Population, copy_individual, update_elite
from fjsp.kernels.rng import RngState, below, two_different, uniform
from fjsp.kernels.rows import Indices, Scores, better, copy_row, same_row
from fjsp.kernels.schedule.key_decoding import KeyDecoder, Router, score_chromosome
from fjsp.kernels.sorting import Keys

CROSSOVERS = ("dx", "tpx", "gox", "ppx")
_DX, _TPX, _GOX, _PPX = range(4)


class GenerationalWorkspace(Struct):
    """The settings and scratch arrays of `rkga` and `opga`."""

    decoder: KeyDecoder
    crossover: int
    """It also tells the genes: keys for DX and TPX, jobs for GOX and PPX."""
    crossover_probability: float
    mutation_probability: float
    scratch: CrossoverWorkspace
    children: Population
    """As many rows as the population, and a spare one in case its size is odd."""


@kernel
def initialise(method: GenerationalWorkspace, rng: RngState, population: Population) -> None:
    for row in range(1, len(population.genes)):
        if method.crossover <= _TPX:
            randomise(rng, population.genes[row])
        else:
            random_sequence(rng, method.decoder.context.shop, population.genes[row])
        score_chromosome(method.decoder, population.genes[row], population.scores[row])
    update_elite(population)


@kernel
def evolve(method: GenerationalWorkspace, rng: RngState, population: Population, best_scores: Scores) -> None:
    """Run a generation for each row of `best_scores`, and write the elite's score there."""
    for generation in range(len(best_scores)):
        for child in range(1, len(population.genes), 2):
            _breed(method, rng, population, child)
        for child in range(1, len(population.genes)):
            copy_individual(method.children, child, population, child)
        update_elite(population)
        copy_row(population.scores[ELITE], best_scores[generation])


@step
def _breed(method: GenerationalWorkspace, rng: RngState, parents: Population, first: int) -> None:
    children = method.children
    mother, father = _tournament(rng, parents.scores), _tournament(rng, parents.scores)
    copy_row(parents.genes[mother], children.genes[first])
    copy_row(parents.genes[father], children.genes[first + 1])
    if uniform(rng) < method.crossover_probability:
        _cross(method, rng, parents.genes[mother], parents.genes[father], first)
    for child in range(first, min(first + 2, len(parents.genes))):
        genes = children.genes[child]
        if uniform(rng) < method.mutation_probability:
            swap_mutation(rng, genes)
            if method.decoder.router is not None:
                _redraw_option_key(method.decoder.router, rng, genes[len(method.decoder.sequence) :])
        if same_row(genes, parents.genes[mother]):
            copy_row(parents.scores[mother], children.scores[child])
        elif same_row(genes, parents.genes[father]):
            copy_row(parents.scores[father], children.scores[child])
        else:
            score_chromosome(method.decoder, genes, children.scores[child])


@step
def _redraw_option_key(router: Router, rng: RngState, keys: Keys) -> None:
    """Redraw one key, so that about half the time it passes over the cheapest option.

    Swaps alone could not bring back a choice that has died out.
    """
    keys[below(rng, len(keys))] = np.uint32(min(1.0, 2 * router.detours) * uniform(rng) * 2**32)


@step
def _cross(method: GenerationalWorkspace, rng: RngState, mother: Indices, father: Indices, first: int) -> None:
    shop, genes = method.decoder.context.shop, method.children.genes
    if method.crossover == _DX:
        discrete_crossover(rng, genes[first], genes[first + 1])
    elif method.crossover == _TPX:
        two_point_crossover(rng, genes[first], genes[first + 1])
    else:
        for child in range(first, first + 2):
            if method.crossover == _GOX:
                generalised_order_crossover(rng, shop, method.scratch, mother, father, genes[child])
            else:
                precedence_crossover(rng, shop, method.scratch, mother, father, genes[child])
            mother, father = father, mother


@step
def _tournament(rng: RngState, scores: Scores) -> int:
    """Choose a parent by tournament. The elite takes part, as one more member."""
    one, other = two_different(rng, len(scores))
    return other if better(scores[other], scores[one]) else one
