"""Sorts random keys, and numbers that are nearly in order."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, fill_row

Keys = NDArray[np.uint32]
"""A key is a fraction of 2**32."""


class KeySorter(Struct):
    """The arrays of a bucket sort. Keys are spread evenly, so their leading bits all but sort them."""

    shift: int
    bucket_start: Indices
    tagged: NDArray[np.uint64]
    """Each key with its place in the chromosome below it, which also settles ties. Entry 0 is a guard."""


def build_sorter(length: int) -> KeySorter:
    bits = length.bit_length()
    return KeySorter(32 - bits, np.zeros(2**bits, np.uint32), np.zeros(length + 1, np.uint64))


@step
def sort_keys(sorter: KeySorter, keys: Keys) -> None:
    shift, starts, total = np.uint32(sorter.shift), sorter.bucket_start, 1
    fill_row(starts, 0)
    for key in keys:
        starts[key >> shift] += 1
    for bucket in range(len(starts)):
        starts[bucket], total = total, total + starts[bucket]
    for place in range(len(keys)):
        own_bucket = keys[place] >> shift
        sorter.tagged[starts[own_bucket]] = np.uint64(keys[place]) << np.uint64(32) | np.uint64(place)
        starts[own_bucket] += 1
    insertion_sort(sorter.tagged)


@step
def place_of_rank(sorter: KeySorter, rank: int) -> np.uint32:
    """Return where the key stands that has this rank, from 0, among those that were last sorted."""
    return np.uint32(sorter.tagged[rank + 1])


@step
def highest_first(keys: Keys, sorter: KeySorter, places: Indices) -> None:
    sort_keys(sorter, keys)
    for rank in range(len(keys)):
        places[rank] = place_of_rank(sorter, len(keys) - 1 - rank)


@step
def insertion_sort(tagged: NDArray[Any]) -> None:
    """Sort numbers that are nearly in order, and that have a 0 before them as a guard."""
    for index in range(2, len(tagged)):
        gene, hole = tagged[index], index
        while tagged[hole - 1] > gene:
            tagged[hole] = tagged[hole - 1]
            hole -= 1
        tagged[hole] = gene
