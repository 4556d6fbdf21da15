"""One generation of Kaweegitbundit's (2019) genetic algorithms, section 2.3.3, on keys or on sequences of jobs."""

import math

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.operators.keys import randomise, swap_mutation
from fjsp.kernels.operators.population import Population, copy_individual
from fjsp.kernels.rng import RngState, shuffle, two_different, uniform, word
from fjsp.kernels.rows import Indices, copy_row
from fjsp.kernels.sorting import Keys


class ElitistWorkspace(Struct):
    """The settings and scratch arrays of an elitist generation."""

    has_keys: bool
    elite: int
    spared: int
    """How many of the best never mutate."""
    bias: float
    mutation_probability: float
    """For each key, or for each sequence."""
    place_of: Indices
    """Room for PMX, by job."""


@kernel
def draw_genes(breeding: ElitistWorkspace, rng: RngState, genes: Indices) -> None:
    for chromosome in genes:
        if breeding.has_keys:
            randomise(rng, chromosome)
        else:
            for job in range(len(chromosome)):
                chromosome[job] = job
            shuffle(rng, chromosome)


@kernel
def breed(
    breeding: ElitistWorkspace,
    rng: RngState,
    parents: Population,
    ranked: Indices,
    children: Population,
    unscored: Indices,
) -> int:
    """Make the next population: the elite go on, crossover fills the other rows, and then they mutate.

    `ranked` has the parents' rows from best to worst. Returns how many rows it has listed in `unscored`.
    """
    count = 0
    for row in range(len(ranked)):
        genes = children.genes[row]
        if row < breeding.elite:
            copy_individual(parents, ranked[row], children, row)
        else:
            mother, father = two_different(rng, len(ranked))
            if breeding.has_keys:
                biased_crossover(rng, breeding.bias, parents.genes[mother], parents.genes[father], genes)
            else:
                partially_matched_crossover(rng, breeding.place_of, parents.genes[mother], parents.genes[father], genes)
        mutated = row >= breeding.spared and _mutate(breeding, rng, genes)
        if mutated or row >= breeding.elite:
            unscored[count] = row
            count += 1
    return count


@step
def biased_crossover(rng: RngState, bias: float, favoured: Keys, other: Keys, child: Keys) -> None:
    """Each gene is the favoured parent's with probability `bias`. One random word serves four of them."""
    limit, bits = np.uint64(bias * 2**16), np.uint64(0)
    for place in range(len(child)):
        bits = word(rng) if place % 4 == 0 else bits >> np.uint64(16)
        # Through a mask, since a branch on chance would be mispredicted.
        mask = np.uint32(0) - np.uint32((bits & np.uint64(2**16 - 1)) < limit)
        child[place] = other[place] ^ ((other[place] ^ favoured[place]) & mask)


@step
def partially_matched_crossover(
    rng: RngState, place_of: Indices, donor: Indices, other: Indices, child: Indices
) -> None:
    """PMX: between two cuts the child is the donor; each job that this pushes out takes the newcomer's old place."""
    copy_row(other, child)
    for place in range(len(child)):
        place_of[child[place]] = place
    one, another = two_different(rng, len(child) + 1)
    for place in range(min(one, another), max(one, another)):
        newcomer, pushed_out = donor[place], child[place]
        child[place_of[newcomer]], place_of[pushed_out] = pushed_out, place_of[newcomer]
        child[place], place_of[newcomer] = newcomer, place


@step
def _mutate(breeding: ElitistWorkspace, rng: RngState, genes: Indices) -> bool:
    if breeding.has_keys:
        return redraw(rng, breeding.mutation_probability, genes)
    if uniform(rng) >= breeding.mutation_probability:
        return False
    swap_mutation(rng, genes)
    return True


@step
def redraw(rng: RngState, probability: float, keys: Keys) -> bool:
    """Draw each key anew with this probability. The gaps between those are geometric, which saves a draw a key."""
    if probability == 0:
        return False
    scale, place, changed = 1 / math.log1p(-probability), -1.0, False
    while True:
        place += 1 + np.floor(math.log1p(-uniform(rng)) * scale)
        if not place < len(keys):
            return changed
        keys[int(place)], changed = word(rng) >> np.uint64(32), True
