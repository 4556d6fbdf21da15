"""Migration: who leaves an island, and whose place an immigrant takes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.rows import Scores
from fjsp.search.fronts import dominator_counts
from fjsp.search.islands.settings import Emigrants, Replacement
from fjsp.search.protocol import best_first

Rows = NDArray[np.intp]
NOBODY_REPLACED = np.inf
"""The replaced value of a migrant that has joined a front."""


class Migration(NamedTuple):
    """The record of one migrant: when and where it went, its value, and the value of the one that it replaced."""

    generation: int
    source: int
    target: int
    value: float
    replaced_value: float | None
    """None if the migrant was turned away."""


def choose_emigrants(choice: Emigrants, scores: Scores, count: int, rng: np.random.Generator) -> Rows:
    """Choose different rows of the population. Copies of them travel."""
    ranked = best_first(scores)
    if choice == "best":
        return ranked[:count]
    if choice == "random":
        return rng.permutation(ranked)[:count]
    remaining = ranked.tolist()
    return np.array([remaining.pop(rng.integers(len(remaining), size=2).min()) for _ in range(count)], np.intp)


def choose_from_front(scores: Scores, count: int, rng: np.random.Generator) -> Rows:
    """Choose rows at random among those that no other dominates. There may be fewer than `count`."""
    return rng.permutation(np.flatnonzero(dominator_counts(scores) == 0))[:count]


def choose_places(
    replacement: Replacement, residents: Scores, immigrants: Scores, rng: np.random.Generator
) -> tuple[Rows, Rows]:
    """The immigrants that stay, and the residents that they replace.

    The best resident always stays. Where there are more immigrants than places, the best of them come first.
    """
    worst_first = best_first(residents)[:0:-1]
    places = rng.permutation(worst_first) if replacement == "random" else worst_first
    count = min(len(places), len(immigrants))
    staying, places = best_first(immigrants)[:count], places[:count]
    if replacement == "worst-if-better":
        pairs = zip(immigrants[staying, 1:].tolist(), residents[places, 1:].tolist(), strict=True)
        gains = np.array([new < old for new, old in pairs], bool)
        return staying[gains], places[gains]
    return staying, places
