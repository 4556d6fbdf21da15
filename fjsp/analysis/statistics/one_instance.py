"""The p-values of tests on the runs of several algorithms on one instance."""

import math
from collections.abc import Collection, Sequence

import numpy as np
from scipy import stats

from fjsp.analysis.statistics.permutations import doubled_ranks, kruskal_wallis_p, log_arrangements, rank_sum_p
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
    p = kruskal_wallis_p(doubled_ranks(np.concatenate(samples)), sizes)
    return omnibus(KRUSKAL_WALLIS, stats.kruskal(*samples).statistic, p, least_p)


def compare_runs(samples: Sequence[Values], deterministic: Collection[int] = ()) -> list[PairVerdict]:
    """Test each pair of algorithms. The one value of a `deterministic` one is no sample."""
    pairs = pairs_to_test(len(samples), best=int(np.argmin([sample.mean() for sample in samples]))) if samples else []
    trials: dict[tuple[int, int], PairTest] = {}
    for first, second in pairs:
        one, other = samples[first], samples[second]
        if first in deterministic and second in deterministic:
            trials[first, second] = _sign_test(other - one)._replace(test=NO_TEST)
        elif first in deterministic or second in deterministic or len(one) == len(other) == 1:
            trials[first, second] = _sign_test(other - one)
        else:
            trials[first, second] = _mann_whitney(one, other)
    return holm_verdicts(trials, math.comb(len(samples), 2) - math.comb(len(deterministic), 2))


def _mann_whitney(one: Values, other: Values) -> PairTest:
    """Run the Mann-Whitney test. The effect is Vargha and Delaney's A."""
    ranks = doubled_ranks(np.concatenate([one, other]))
    least_p = 2 * math.exp(-log_arrangements([len(one), len(other)]))
    if ranks.min() == ranks.max():
        return PairTest(MANN_WHITNEY, 1.0, least_p, 0.5, all_tied=True)
    wins = (int(ranks[len(one) :].sum()) - len(other) * (len(other) + 1)) / 2
    return PairTest(MANN_WHITNEY, rank_sum_p(ranks, len(one)), least_p, wins / (len(one) * len(other)), all_tied=False)


def _sign_test(leads: Values) -> PairTest:
    wins, losses = int((leads > 0).sum()), int((leads < 0).sum())
    p = float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses > 1 else 1.0
    return PairTest(SIGN, p, 2.0 ** (1 - len(leads)), 0.5 + (wins - losses) / len(leads) / 2, wins + losses == 0)


def magnitude(effect: float) -> str:
    """Name the size of an effect, by the usual limits for Vargha and Delaney's A: 0.56, 0.64 and 0.71."""
    return next(name for limit, name in _MAGNITUDES if round(abs(effect - 0.5), 9) < limit)
