"""The crossovers and mutations of random keys."""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.rng import RngState, two_different, word
from fjsp.kernels.sorting import Keys


@step
def randomise(rng: RngState, keys: Keys) -> None:
    for place in range(len(keys)):
        keys[place] = word(rng) >> np.uint64(32)


@step
def discrete_crossover(rng: RngState, first: Keys, second: Keys) -> None:
    """DX: the two trade each gene with probability one half."""
    for block in range(0, len(first), 32):
        choices = np.uint32(word(rng))
        for offset in range(min(32, len(first) - block)):
            place = block + offset
            ours, theirs = first[place], second[place]
            trade = np.uint32(choices >> np.uint32(offset)) & 1
            first[place], second[place] = (theirs, ours) if trade else (ours, theirs)


@step
def two_point_crossover(rng: RngState, first: Keys, second: Keys) -> None:
    """TPX: the two trade the genes between two different cuts."""
    one, other = two_different(rng, len(first) + 1)
    for place in range(min(one, other), max(one, other)):
        first[place], second[place] = second[place], first[place]


@step
def swap_mutation(rng: RngState, keys: Keys) -> None:
    if len(keys) > 1:
        one, other = two_different(rng, len(keys))
        keys[one], keys[other] = keys[other], keys[one]
