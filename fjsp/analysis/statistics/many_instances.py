"""The p-values of tests over instances. Each takes one value for each instance (a row) and algorithm (a column)."""

import math

import numpy as np
from scipy import stats

from fjsp.analysis.statistics.permutations import Ranks, doubled_ranks, friedman_p, log_arrangements, signed_rank_p
from fjsp.analysis.statistics.verdicts import (
    ALPHA,
    OmnibusTest,
    PairTest,
    PairVerdict,
    Values,
    holm_verdicts,
    omnibus,
    pairs_to_test,
)

FRIEDMAN, WILCOXON = "Friedman", "Wilcoxon"


def mean_ranks(values: Values) -> Values:
    return np.asarray(stats.rankdata(values, axis=1).mean(axis=0))


def friedman(values: Values) -> OmnibusTest:
    """Test whether any of three or more algorithms differ, by Friedman's test."""
    if not np.ptp(values, axis=1).any():
        return OmnibusTest(FRIEDMAN, "all tied")
    # By chance, all other rows fall in line with one of them this often.
    ways = [log_arrangements(np.unique(row, return_counts=True)[1].tolist()) for row in values]
    p = friedman_p(np.array([doubled_ranks(row) for row in values]))
    return omnibus(FRIEDMAN, stats.friedmanchisquare(*values.T).statistic, p, least_p=math.exp(max(ways) - sum(ways)))


def compare_instances(values: Values) -> list[PairVerdict]:
    pairs = pairs_to_test(values.shape[1], best=int(mean_ranks(values).argmin()))
    return holm_verdicts(
        {(one, other): _wilcoxon(values[:, one], values[:, other]) for one, other in pairs},
        math.comb(values.shape[1], 2),
    )


def _wilcoxon(ones: Values, others: Values) -> PairTest:
    """Run Wilcoxon's signed-rank test, without the ties.

    The effect is the first algorithm's share of the signed ranks, so it points where the test does.
    """
    ones, others = ones[ones != others], others[ones != others]
    if not len(ones):
        return PairTest(WILCOXON, 1.0, 1.0, 0.5, all_tied=True)
    ranks, is_ahead = _ranks_of_differences(ones, others), ones < others
    effect = float(ranks[is_ahead].sum() / ranks.sum())
    return PairTest(WILCOXON, signed_rank_p(ranks, is_ahead), 2.0 ** (1 - len(ranks)), effect, all_tied=False)


def _ranks_of_differences(ones: Values, others: Values) -> Ranks:
    """The values have twelve digits, so differences are tied if they agree as far as those digits tell."""
    order = np.argsort(sizes := abs(ones - others))
    last_digit = 10 ** (np.floor(np.log10(np.maximum(abs(ones), abs(others))[order])) - 11)
    sizes[order] = np.cumsum([0, *(np.diff(sizes[order]) > last_digit[1:] + last_digit[:-1])])
    return doubled_ranks(sizes)


def wins_ties_losses(ones: Values, others: Values) -> tuple[int, int, int]:
    return int((ones < others).sum()), int((ones == others).sum()), int((ones > others).sum())


def critical_difference(algorithms: int, instances: int) -> float:
    """Return Nemenyi's critical difference, in mean ranks."""
    quantile = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf) / math.sqrt(2)
    return float(quantile * math.sqrt(algorithms * (algorithms + 1) / (6 * instances)))
