"""Random keys: their variation, and their translation into a sequence of jobs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.rng import RngState, two_different, word
from fjsp.kernels.schedule.shop import Indices

Keys = NDArray[np.uint32]
"""A key is a fraction of 2**32."""


class KeySorter(NamedTuple):
    """The arrays of a bucket sort. Keys are spread evenly, so their leading bits all but sort them."""

    shift: int
    bucket_start: Indices
    tagged: NDArray[np.uint64]
    """Each key with its place in the chromosome below it, which also settles ties. Entry 0 is a guard."""


def build_sorter(length: int) -> KeySorter:
    bits = length.bit_length()
    return KeySorter(32 - bits, np.zeros(2**bits, np.uint32), np.zeros(length + 1, np.uint64))


@step
def keys_to_sequence(keys: Keys, job_of_rank: Indices, sorter: KeySorter, sequence: Indices) -> None:
    """Lei's decoding: the gene of rank r becomes, in its own place, the job that owns operation r."""
    _distribute(keys, sorter)
    insertion_sort(sorter.tagged)
    for rank in range(len(keys)):
        sequence[np.uint32(sorter.tagged[rank + 1])] = job_of_rank[rank]


@step
def jobs_by_key(keys: Keys, job_of: Indices, sorter: KeySorter, sequence: Indices) -> None:
    """Sort the operations by their keys, and write their jobs. A small change of a key is a small change here."""
    _distribute(keys, sorter)
    insertion_sort(sorter.tagged)
    for rank in range(len(keys)):
        sequence[rank] = job_of[np.uint32(sorter.tagged[rank + 1])]


@step
def highest_first(keys: Keys, sorter: KeySorter, places: Indices) -> None:
    _distribute(keys, sorter)
    insertion_sort(sorter.tagged)
    for rank in range(len(keys)):
        places[rank] = np.uint32(sorter.tagged[len(keys) - rank])


@step
def _distribute(keys: Keys, sorter: KeySorter) -> None:
    shift, starts = np.uint32(sorter.shift), sorter.bucket_start
    for bucket in range(len(starts)):
        starts[bucket] = 0
    for key in keys:
        starts[np.uint32(key >> shift)] += 1
    total = np.uint32(1)
    for bucket in range(len(starts)):
        starts[bucket], total = total, np.uint32(total + starts[bucket])
    for place in range(len(keys)):
        own_bucket = np.uint32(keys[place] >> shift)
        sorter.tagged[starts[own_bucket]] = np.uint64(keys[place]) << np.uint64(32) | np.uint64(place)
        starts[own_bucket] += 1


@step
def insertion_sort(tagged: NDArray[Any]) -> None:
    """Sort numbers that are nearly in order, and that have a 0 before them as a guard."""
    one = np.uint64(1)
    for index in range(2, len(tagged)):
        gene, hole = tagged[index], np.uint64(index)
        while tagged[hole - one] > gene:
            tagged[hole] = tagged[hole - one]
            hole -= one
        tagged[hole] = gene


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
            place = np.uint64(block + offset)
            ours, theirs = first[place], second[place]
            trade = np.uint32(choices >> np.uint32(offset)) & 1
            first[place], second[place] = (theirs, ours) if trade else (ours, theirs)


@step
def two_point_crossover(rng: RngState, first: Keys, second: Keys) -> None:
    """TPX: the two trade the genes between two different cuts."""
    one, other = two_different(rng, len(first) + 1)
    for place in range(np.uint64(min(one, other)), np.uint64(max(one, other))):
        first[place], second[place] = second[place], first[place]


@step
def swap_mutation(rng: RngState, keys: Keys) -> None:
    if len(keys) > 1:
        one, other = two_different(rng, len(keys))
        keys[one], keys[other] = keys[other], keys[one]
