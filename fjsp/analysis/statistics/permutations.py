"""The permutation distributions behind the rank tests, given the ties that the data have.

A distribution is counted exactly where that is quick, and otherwise sampled with a fixed seed. Ranks are doubled, so
that the mean rank of a tie is a whole number.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from fjsp.analysis.statistics.verdicts import Values

Ranks = NDArray[np.int64]
PERMUTATIONS = 9999
MOST_EXACT_RUNS, MOST_EXACT_DIFFERENCES = 120, 500
MOST_RECOUNTED_RUNS = 300
_LEAST_RECOUNTED, _MOST_RECOUNTED = 1e-5, 0.01
_MOST_EXACT_ARRANGEMENTS, _MOST_STATES, _MOST_EXACT_ALGORITHMS = 1e6, 100_000, 7
_VALUES_AT_A_TIME = 1_000_000


def doubled_ranks(values: Values) -> Ranks:
    ordered = np.sort(values)
    return np.asarray(ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1, np.int64)


def log_arrangements(sizes: Sequence[int]) -> float:
    """Return the logarithm of the number of ways in which things can be dealt into groups of these sizes."""
    return math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes)


def rank_sum_p(ranks: Ranks, size: int) -> float:
    """Return the two-sided p of the Mann-Whitney test, whose first sample has the first `size` ranks.

    It is twice the lesser tail, as in SciPy. Ties can make the two tails differ.
    """
    chosen = min(ranks[:size], ranks[size:], key=len)
    ordered, size, observed = np.sort(ranks), len(chosen), int(chosen.sum())
    if len(ranks) > MOST_EXACT_RUNS:
        sums = (ordered[block[:, :size]].sum(axis=1) for block in _shuffles(len(ranks)))
        p = _sampled_two_sided(sums, observed, _tail_bound(ordered, observed, size))
        # Holm's correction multiplies a small p, and with it the error of sampling.
        if len(ranks) > MOST_RECOUNTED_RUNS or not _LEAST_RECOUNTED < p < _MOST_RECOUNTED:
            return p
    lower, upper = _rank_sum_tails(tuple(ordered.tolist()), size)
    return min(1.0, 2 * float(min(lower[observed], upper[observed])))


@lru_cache(maxsize=64)
def _rank_sum_tails(ranks: tuple[int, ...], size: int) -> tuple[Values, Values]:
    """For each sum, the chance that `size` of the sorted ranks have at most that sum, and at least."""
    below = [0, *np.cumsum(ranks).tolist()]
    ways = np.zeros((size + 1, below[-1] - below[-size - 1] + 1))
    ways[0, 0] = 1
    for seen, rank in enumerate(ranks):
        # Only the counts that can still grow to `size`, and the sums that they can have.
        fewest, most = max(0, size - len(ranks) + seen), min(seen, size - 1)
        low, high = below[fewest], below[seen] - below[seen - most] + 1
        ways[fewest + 1 : most + 2, low + rank : high + rank] += ways[fewest : most + 1, low:high]
    chances = ways[size] / math.comb(len(ranks), size)
    return chances.cumsum(), chances[::-1].cumsum()[::-1]


def signed_rank_p(ranks: Ranks, is_positive: NDArray[np.bool_]) -> float:
    """Return the two-sided p of Wilcoxon's signed-rank test."""
    ordered, lesser = np.sort(ranks), int(min(ranks[is_positive].sum(), ranks[~is_positive].sum()))
    if len(ranks) > MOST_EXACT_DIFFERENCES:
        rng = np.random.default_rng(0)
        sums = (rng.integers(2, size=(rows, len(ranks)), dtype=bool) @ ordered for rows in _block_sizes(len(ranks)))
        return _sampled_two_sided(sums, lesser, _tail_bound(ordered, lesser))
    ways = np.zeros(lesser + 1)
    ways[0] = 1
    for rank, reach in zip(ordered.tolist(), ordered.cumsum().tolist(), strict=True):
        if rank < (end := min(reach, lesser) + 1):
            ways[rank:end] += ways[: end - rank]
    return min(1.0, float(ways.sum()) * 2.0 ** (1 - len(ranks)))


def _sampled_two_sided(sums: Iterable[Ranks], observed: int, bound: float) -> float:
    """Return twice the lesser sampled tail, or twice its `bound` where that is below what sampling can show.

    Without the bound, Holm's correction for hundreds of pairs could never find a difference.
    """
    if bound * (PERMUTATIONS + 1) < 1:
        return 2 * bound
    drawn = np.concatenate(list(sums))
    return min(1.0, 2 * _sampled(drawn <= observed), 2 * _sampled(drawn >= observed))


def _sampled(is_as_extreme: NDArray[np.bool_]) -> float:
    """The observed arrangement counts as one more, so that a p is never too low by being 0."""
    return (int(is_as_extreme.sum()) + 1) / (len(is_as_extreme) + 1)


def _tail_bound(ranks: Ranks, observed: int, size: int | None = None) -> float:
    """Return Chernoff's upper bound on the tail of a random subset's sum, from `observed` away from the mean.

    The subset has `size` ranks, or else any number. Every tilt gives a valid bound, so the search need not converge.
    """
    centre = 0.0 if size is None else ranks.mean()
    terms = np.array([(ranks - centre) / len(ranks), np.full(len(ranks), float(size is not None))])
    wanted = np.array([(observed - centre * (size or 0)) / len(ranks), size or 0])

    def log_ways(tilt: Values) -> tuple[float, Values]:
        return np.logaddexp(0, tilt @ terms).sum() - tilt @ wanted, terms @ special.expit(tilt @ terms) - wanted

    log_all = len(ranks) * math.log(2) if size is None else log_arrangements([size, len(ranks) - size])
    return math.exp(min(0.0, optimize.minimize(log_ways, np.zeros(2), jac=True, method="L-BFGS-B").fun - log_all))


def kruskal_wallis_p(ranks: Ranks, sizes: Sequence[int]) -> float:
    """Return the p of the Kruskal-Wallis test, whose samples have so many of the ranks in turn."""
    if len(sizes) == 2:
        return rank_sum_p(ranks, sizes[0])
    starts = np.cumsum([0, *sizes[:-1]])
    # The statistic grows with this sum. The factor keeps rounding from parting equal ones.
    observed = (np.add.reduceat(ranks, starts) ** 2.0 / sizes).sum() * (1 - 1e-13)
    ordered = np.sort(ranks)
    if log_arrangements(sizes) <= math.log(_MOST_EXACT_ARRANGEMENTS):
        spreads, ways = _kruskal_wallis_distribution(tuple(ordered.tolist()), tuple(sorted(sizes)))
        return float(ways[spreads >= observed].sum() / ways.sum())
    sums = (np.add.reduceat(ordered.take(block), starts, axis=1) for block in _shuffles(len(ranks)))
    return _sampled(np.concatenate([(each**2.0 / sizes).sum(axis=1) >= observed for each in sums]))


@lru_cache(maxsize=256)
def _kruskal_wallis_distribution(ranks: tuple[int, ...], sizes: tuple[int, ...]) -> tuple[Values, Values]:
    # One number holds a sample's count and its sum of ranks.
    unit, states, ways = sum(ranks) + 1, np.zeros((1, len(sizes)), np.int64), np.ones(1)
    for rank in ranks:
        steps = (unit + rank) * np.eye(len(sizes), dtype=np.int64)
        states, ways = _step(states, ways, steps, lambda each: (each // unit <= sizes).all(axis=1))
    return ((states % unit) ** 2 / sizes).sum(axis=1), ways


def friedman_p(ranks: Ranks) -> float:
    """Return the p of Friedman's test, from the ranks within each row."""
    observed, count = (ranks.sum(axis=0) ** 2).sum(), ranks.shape[1]
    # Sorted, so that the order of the instances and of the algorithms does not matter.
    rows = np.array(sorted(sorted(row) for row in ranks.tolist() if min(row) < max(row)))
    tied = (len(ranks) - len(rows)) * (count + 1)
    if exact := _friedman_distribution(rows):
        sums, chances = exact
        return min(1.0, float(chances[((sums + tied) ** 2).sum(axis=1) >= observed].sum()))
    rng, sums = np.random.default_rng(0), np.full((PERMUTATIONS, count), tied)
    for row in rows:
        if count <= _MOST_EXACT_ALGORITHMS:
            # Picking from the list of orders is several times quicker than shuffling.
            sums += (orders := _orders(tuple(row))).take(rng.integers(len(orders), size=PERMUTATIONS), axis=0)
        else:
            sums += rng.permuted(np.broadcast_to(row, sums.shape), axis=1)
    return _sampled((sums**2).sum(axis=1) >= observed)


def _friedman_distribution(rows: Ranks) -> tuple[Ranks, Values] | None:
    """Return the columns' possible sums with their chances; or None if there are too many."""
    if rows.shape[1] > _MOST_EXACT_ALGORITHMS:
        return None
    sums, chances, work = rows[:1], np.ones(1), 0
    for row in rows[1:].tolist():
        orders = _orders(tuple(row))
        if (work := work + len(sums) * len(orders)) > _MOST_STATES:
            return None
        sums, chances = _step(sums, chances / len(orders), orders)
    return sums, chances


@lru_cache(maxsize=128)
def _orders(ranks: tuple[int, ...]) -> Ranks:
    return np.array(sorted(set(permutations(ranks))))


def _step(
    states: Ranks, ways: Values, steps: Ranks, is_possible: Callable[[Ranks], Any] | None = None
) -> tuple[Ranks, Values]:
    """Add each step to each state, and merge the states that differ only in their order."""
    states, ways = np.sort((states[:, None] + steps).reshape(-1, steps.shape[1])), ways.repeat(len(steps))
    order = np.lexsort(states.T)
    order = order[is_possible(states)[order]] if is_possible else order
    firsts = np.flatnonzero(np.diff(states[order], axis=0, prepend=-1).any(axis=1))
    return states[order[firsts]], np.add.reduceat(ways[order], firsts)


def _block_sizes(count: int) -> list[int]:
    rows = max(1, _VALUES_AT_A_TIME // count)
    return [min(rows, PERMUTATIONS - first) for first in range(0, PERMUTATIONS, rows)]


def _shuffles(count: int) -> Iterator[NDArray[np.unsignedinteger]]:
    """Yield the random orders of so many places, in blocks. Most tests of a study ask for the same ones."""
    return (_shuffled_block(count, rows, seed) for seed, rows in enumerate(_block_sizes(count)))


@lru_cache(maxsize=32)
def _shuffled_block(count: int, rows: int, seed: int) -> NDArray[np.unsignedinteger]:
    places = np.tile(np.arange(count), (rows, 1))
    return np.random.default_rng(seed).permuted(places, axis=1).astype(np.min_scalar_type(count))
