"""The p-values of tests on the runs of several algorithms on one instance."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np
from scipy import stats

from fjsp.analysis.statistics.verdicts import (
    NO_TEST,
    OmnibusTest,
    PairTest,
    PairVerdict,
    Values,
    holm_verdicts,
    omnibus,
    pairs_to_test,
)

KRUSKAL_WALLIS, MANN_WHITNEY, SIGN = "Kruskal-Wallis", "Mann-Whitney", "sign"
_MOST_EXACT = 50
_MAGNITUDES = ((0.06, "negligible"), (0.14, "small"), (0.21, "medium"), (1.0, "large"))


def kruskal_wallis(samples: Sequence[Values]) -> OmnibusTest:
    if len(samples) < 2:
        return OmnibusTest(KRUSKAL_WALLIS, "one algorithm")
    if np.ptp(np.concatenate(samples)) == 0:
        return OmnibusTest(KRUSKAL_WALLIS, "all tied")
    sizes = list(map(len, samples))
    if max(sizes) == 1:
        return OmnibusTest(KRUSKAL_WALLIS, "too few")
    least_p = math.exp(math.lgamma(len(sizes) + 1) - log_arrangements(sizes))
    return omnibus(KRUSKAL_WALLIS, stats.kruskal(*samples), least_p)


def log_arrangements(sizes: Sequence[int]) -> float:
    """Return the logarithm of the number of ways in which things can be dealt into groups of these sizes."""
    return math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes)


def compare_runs(samples: Sequence[Values], deterministic: Collection[int] = ()) -> list[PairVerdict]:
    """Test each pair of algorithms. The one value of a `deterministic` one is no sample."""
    pairs = pairs_to_test(len(samples), best=int(np.argmin([sample.mean() for sample in samples]))) if samples else []
    trials: dict[tuple[int, int], PairTest] = {}
    alike = defaultdict(list)
    for first, second in pairs:
        one, other = samples[first], samples[second]
        if first in deterministic and second in deterministic:
            trials[first, second] = _sign_test(other - one)._replace(test=NO_TEST)
        elif first in deterministic or second in deterministic or len(one) == len(other) == 1:
            trials[first, second] = _sign_test(other - one)
        else:
            alike[len(one), len(other), len(np.union1d(one, other)) < len(one) + len(other)].append((first, second))
    for (*_, has_ties), each in alike.items():
        ones, others = (np.array([samples[index] for index in side]) for side in zip(*each, strict=True))
        trials |= zip(each, _mann_whitney(ones, others, has_ties), strict=True)
    return holm_verdicts(
        {pair: trials[pair] for pair in pairs}, math.comb(len(samples), 2) - math.comb(len(deterministic), 2)
    )


def _mann_whitney(ones: Values, others: Values, has_ties: bool) -> list[PairTest]:
    """Run the Mann-Whitney test on each row, which holds one pair of algorithms.

    The effect is Vargha and Delaney's A.
    """
    sizes = ones.shape[1], others.shape[1]
    least_p = min(1.0, 2 * math.exp(-log_arrangements(sizes)))
    all_tied = np.ptp(np.hstack([ones, others]), axis=1) == 0
    # SciPy's own choice turns to an approximation at nine runs, too coarse for the small p that many pairs need.
    method = "exact" if not has_ties and max(sizes) <= _MOST_EXACT else "asymptotic"
    found = stats.mannwhitneyu(others, ones, axis=1, method=method)
    return [
        PairTest(MANN_WHITNEY, 1.0 if tied else max(p, least_p), least_p, u / math.prod(sizes), tied)
        for u, p, tied in zip(found.statistic.tolist(), found.pvalue.tolist(), all_tied.tolist(), strict=True)
    ]


def _sign_test(leads: Values) -> PairTest:
    wins, losses = int((leads > 0).sum()), int((leads < 0).sum())
    p = float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses > 1 else 1.0
    return PairTest(SIGN, p, 2.0 ** (1 - len(leads)), 0.5 + (wins - losses) / len(leads) / 2, wins + losses == 0)


def magnitude(effect: float) -> str:
    """Name the size of an effect, by the usual limits for Vargha and Delaney's A: 0.56, 0.64 and 0.71."""
    return next(name for limit, name in _MAGNITUDES if round(abs(effect - 0.5), 9) < limit)
