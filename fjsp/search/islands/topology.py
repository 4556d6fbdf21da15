"""Which island sends migrants to which."""

import math
from itertools import permutations

import numpy as np

from fjsp.search.islands.settings import Topology

Link = tuple[int, int]


def links(topology: Topology, count: int, rng: np.random.Generator) -> list[Link]:
    """The (source, target) pairs of one migration, for islands numbered from 1."""
    islands = list(range(1, count + 1))
    match topology:
        case "ring":
            pairs = _ring(islands)
        case "random":
            pairs = _ring(rng.permutation(islands).tolist())
        case "star":
            pairs = _both_ways([(1, island) for island in islands])
        case "complete":
            pairs = list(permutations(islands, 2))
        case "torus":
            rows = max(divisor for divisor in range(1, math.isqrt(count) + 1) if count % divisor == 0)
            grid = np.reshape(islands, (rows, -1))
            pairs = _both_ways([link for line in [*grid.tolist(), *grid.T.tolist()] for link in _ring(line)])
    return sorted({(source, target) for source, target in pairs if source != target})


def _ring(islands: list[int]) -> list[Link]:
    return list(zip(islands, islands[1:] + islands[:1], strict=True))


def _both_ways(pairs: list[Link]) -> list[Link]:
    return pairs + [(target, source) for source, target in pairs]
