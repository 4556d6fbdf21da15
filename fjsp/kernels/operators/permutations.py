"""Operators on permutations with repetition, in which a job's k-th entry is its k-th operation."""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rng import RngState, below, shuffle, two_different, word
from fjsp.kernels.rows import Indices, copy_row, fill_row
from fjsp.kernels.schedule.shop import Shop, as_operations


class CrossoverWorkspace(Struct):
    """The scratch arrays of the crossovers."""

    counts: Indices
    """By job."""
    first: Indices
    second: Indices
    """The parents as operations."""
    taken: Indices
    """By operation."""


def build_scratch(shop: Shop) -> CrossoverWorkspace:
    return CrossoverWorkspace(shop.first_operation.copy(), *(np.zeros_like(shop.job) for _ in range(3)))


@step
def random_sequence(rng: RngState, shop: Shop, sequence: Indices) -> None:
    copy_row(shop.job, sequence)
    shuffle(rng, sequence)


@step
def _prepare(shop: Shop, scratch: CrossoverWorkspace, first: Indices, second: Indices) -> None:
    as_operations(shop, first, scratch.counts, scratch.first)
    as_operations(shop, second, scratch.counts, scratch.second)
    fill_row(scratch.taken, 0)


@step
def generalised_order_crossover(
    rng: RngState, shop: Shop, scratch: CrossoverWorkspace, donor: Indices, receiver: Indices, child: Indices
) -> None:
    """GOX: a stretch of the donor goes where the receiver has its first operation, and leaves its other places."""
    _prepare(shop, scratch, donor, receiver)
    one, other = two_different(rng, len(donor) + 1)
    start, stop = min(one, other), max(one, other)
    for place in range(start, stop):
        scratch.taken[scratch.first[place]] = 1
    filled = 0
    for operation in scratch.second:
        if operation == scratch.first[start]:
            copy_row(donor[start:stop], child[filled:])
            filled += stop - start
        elif not scratch.taken[operation]:
            child[filled] = shop.job[operation]
            filled += 1


@step
def precedence_crossover(
    rng: RngState, shop: Shop, scratch: CrossoverWorkspace, first: Indices, second: Indices, child: Indices
) -> None:
    """PPX: each gene is the leftmost operation not yet taken, of a parent chosen at random."""
    _prepare(shop, scratch, first, second)
    in_first = in_second = 0
    for place in range(len(child)):
        while scratch.taken[scratch.first[in_first]]:
            in_first += 1
        while scratch.taken[scratch.second[in_second]]:
            in_second += 1
        operation = scratch.first[in_first] if word(rng) >> np.uint64(63) else scratch.second[in_second]
        scratch.taken[operation] = 1
        child[place] = shop.job[operation]


@step
def choose_jobs(rng: RngState, kept: Indices) -> None:
    for job in range(len(kept)):
        kept[job] = word(rng) >> np.uint64(63)


@step
def job_order_crossover(kept: Indices, keeper: Indices, filler: Indices, child: Indices) -> None:
    """JOX: the kept jobs stay where the keeper has them; the others follow in the filler's order."""
    source = 0
    for place in range(len(child)):
        if kept[keeper[place]]:
            child[place] = keeper[place]
        else:
            while kept[filler[source]]:
                source += 1
            child[place] = filler[source]
            source += 1


@step
def insertion_mutation(rng: RngState, sequence: Indices) -> None:
    """One gene moves to another place."""
    source, target = below(rng, len(sequence)), below(rng, len(sequence))
    shift_entry(sequence, source, target)


@step
def shift_entry(row: Indices, source: int, target: int) -> None:
    """Move an entry to another place. Those between close up."""
    entry = row[source]
    for place in range(source, target):
        row[place] = row[place + 1]
    for place in range(source, target, -1):
        row[place] = row[place - 1]
    row[target] = entry
