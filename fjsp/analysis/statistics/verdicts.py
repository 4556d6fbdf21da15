"""What a test can say, how many values it needs for that, and Holm's correction for many tests."""

import itertools
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

ALPHA = 0.05
NO_TEST = "none"
MOST_FOR_ALL_PAIRS = 50
Values = NDArray[np.float64]
Verdict = Literal["different", "not shown", "all tied", "too few", "no chance", "one algorithm"]


class OmnibusTest(NamedTuple):
    """The result of a test of whether any of the algorithms differ. Where no test applies there are no figures."""

    test: str
    verdict: Verdict
    statistic: float | None = None
    p: float | None = None


class PairTest(NamedTuple):
    """One test of two algorithms, before the correction."""

    test: str
    p: float
    least_p: float
    """The lowest p that so many values could give."""
    effect: float
    """How often the first is the better, with ties as halves; for Wilcoxon's test, its share of the signed ranks."""
    all_tied: bool


class PairVerdict(NamedTuple):
    """What the test of two algorithms shows, after Holm's correction."""

    first: int
    second: int
    trial: PairTest
    p_holm: float
    verdict: Verdict
    family: int
    """The number of pairs that Holm's correction is for."""

    @property
    def winner(self) -> int | None:
        return None if self.verdict != "different" else self.first if self.trial.effect > 0.5 else self.second


def tidy(values: ArrayLike) -> Values:
    """Round to twelve digits, so that means which differ only by the rounding of their sums are tied."""
    array = np.asarray(values, np.float64)
    return np.array([float(f"{value:.12g}") for value in array.ravel().tolist()]).reshape(array.shape)


def holm(p_values: Sequence[float], family: int) -> list[float]:
    """Adjust p-values by Holm's method, for `family` hypotheses.

    Those beyond the given ones count as never rejected.
    """
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.maximum(family - np.arange(len(order)), 1))
    return [min(1.0, p) for p in tidy(adjusted).tolist()]


def pairs_to_test(count: int, best: int) -> list[tuple[int, int]]:
    """List all pairs of algorithms; or, if there are very many, only the pairs with the best."""
    if count <= MOST_FOR_ALL_PAIRS:
        return list(itertools.combinations(range(count), 2))
    return [(min(best, other), max(best, other)) for other in range(count) if other != best]


def holm_verdicts(trials: dict[tuple[int, int], PairTest], family: int) -> list[PairVerdict]:
    """Correct the tests and give each its verdict.

    The family is all pairs that could be tested, since the data chose which of them were. A pair that ties throughout
    stays in it, with a p of 1.
    """

    def verdict(trial: PairTest, p_holm: float) -> Verdict:
        if trial.all_tied:
            return "all tied"
        if trial.test == NO_TEST:
            return "no chance"
        if p_holm < ALPHA and trial.effect != 0.5:
            return "different"
        return "too few" if trial.least_p * open_pairs >= ALPHA else "not shown"

    adjusted = holm([trial.p for trial in trials.values()], family) if trials else []
    # Holm's correction steps down: each pair that differs eases it for the others.
    open_pairs = max(1, family - sum(p < ALPHA for p in adjusted))
    return [
        PairVerdict(*pair, trial, p, verdict(trial, p), family)
        for (pair, trial), p in zip(trials.items(), adjusted, strict=True)
    ]


def omnibus(test: str, statistic: float, p: float, least_p: float) -> OmnibusTest:
    """Give an omnibus test its verdict. `least_p` is the lowest p that so many values could give."""
    # An exact p can be the level itself, and must not pass below it by rounding.
    p, least_p = tidy([p, least_p]).tolist()
    if min(p, least_p) >= ALPHA:
        return OmnibusTest(test, "too few")
    return OmnibusTest(test, "different" if p < ALPHA else "not shown", float(statistic), p)


def signs_needed(pairs: int) -> int:
    """Return how many differing values Wilcoxon's test and the sign test need, under Holm's correction for `pairs`."""
    return next(size for size in itertools.count(1) if pairs * 2.0 ** (1 - size) < ALPHA)


def runs_needed(pairs: int) -> int:
    """Return how many runs of each algorithm the Mann-Whitney test needs, under Holm's correction for `pairs` tests."""
    return next(size for size in itertools.count(1) if pairs * 2 / math.comb(2 * size, size) < ALPHA)
