"""The generations of Lei's genetic algorithms, on random keys or on permutations."""

from typing import NamedTuple

from fjsp.kernels.compiler.decorators import kernel, spliced, step
from fjsp.kernels.operators.keys import (
    KeySorter,
    discrete_crossover,
    keys_to_sequence,
    randomise,
    swap_mutation,
    two_point_crossover,
)
from fjsp.kernels.operators.permutations import (
    CrossoverWorkspace,
    generalised_order_crossover,
    precedence_crossover,
    random_sequence,
)
from fjsp.kernels.operators.population import ELITE, Population, copy_individual, copy_row, same_row, update_elite
from fjsp.kernels.rng import RngState, two_different, uniform
from fjsp.kernels.schedule.decoders import ScoringContext, score_table
from fjsp.kernels.schedule.key_decoding import RoutingWorkspace, decode, decode_job_order, reroute
from fjsp.kernels.schedule.scoring import Scores, better
from fjsp.kernels.schedule.shop import Indices

CROSSOVERS = ("dx", "tpx", "gox", "ppx")
_DX, _TPX, _GOX, _PPX = range(4)


class GenerationalWorkspace(NamedTuple):
    """The settings and scratch arrays of `rkga` and `opga`."""

    context: ScoringContext
    crossover: int
    """It also tells the genes: keys for DX and TPX, jobs for GOX and PPX."""
    crossover_probability: float
    mutation_probability: float
    sorter: KeySorter
    sequence: Indices
    scratch: CrossoverWorkspace
    router: RoutingWorkspace | None
    """With alternative machines, the chromosome has a second key for each operation."""
    job_order: Indices | None
    """With one job order, the chromosome has a key for each job instead, and this has room for their order."""
    children: Population
    """As many rows as the population, and a spare one in case its size is odd."""


@kernel
def evaluate(method: GenerationalWorkspace, genes: Indices, row: Scores) -> None:
    """Score one chromosome, and leave its schedule in the timetable."""
    shop = method.context.shop
    if not decode_job_order(method.job_order, shop, method.context.table, method.sorter, genes):
        if method.crossover <= _TPX:
            keys_to_sequence(genes[: len(shop.job)], shop.job, method.sorter, method.sequence)
        else:
            copy_row(genes, method.sequence)
        decode(method.context, method.router, method.sequence, genes[len(shop.job) :])
    score_table(method.context, row)


@kernel
def initialise(method: GenerationalWorkspace, rng: RngState, population: Population) -> None:
    for row in range(1, len(population.genes)):
        if method.crossover <= _TPX:
            randomise(rng, population.genes[row])
        else:
            random_sequence(rng, method.context.shop, population.genes[row])
        evaluate(method, population.genes[row], population.scores[row])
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


@spliced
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
            reroute(method.router, rng, genes[len(method.sequence) :])
        if same_row(genes, parents.genes[mother]):
            copy_row(parents.scores[mother], children.scores[child])
        elif same_row(genes, parents.genes[father]):
            copy_row(parents.scores[father], children.scores[child])
        else:
            evaluate(method, genes, children.scores[child])


@step
def _cross(method: GenerationalWorkspace, rng: RngState, mother: Indices, father: Indices, first: int) -> None:
    shop, genes = method.context.shop, method.children.genes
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
