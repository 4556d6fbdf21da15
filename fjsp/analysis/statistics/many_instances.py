"""The p-values of tests over instances. Each takes one value for each instance (a row) and algorithm (a column)."""

import math

import numpy as np
from scipy import stats

from fjsp.analysis.statistics.one_instance import log_arrangements
from fjsp.analysis.statistics.verdicts import (
    ALPHA,
    OmnibusTest,
    PairTest,
    PairVerdict,
    Values,
    holm_verdicts,
    omnibus,
    pairs_to_test,
    tidy,
)

FRIEDMAN, WILCOXON = "Friedman", "Wilcoxon"
_MOST_COUNTED = 50


def mean_ranks(values: Values) -> Values:
    return np.asarray(stats.rankdata(values, axis=1).mean(axis=0))


def friedman(values: Values) -> OmnibusTest:
    """Test whether any of three or more algorithms differ, by Friedman's test."""
    if not np.ptp(values, axis=1).any():
        return OmnibusTest(FRIEDMAN, "all tied")
    # By chance, all other rows fall in line with one of them this often.
    ways = [log_arrangements(np.unique(row, return_counts=True)[1].tolist()) for row in values]
    return omnibus(FRIEDMAN, stats.friedmanchisquare(*values.T), least_p=math.exp(max(ways) - sum(ways)))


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
    leads = tidy((others - ones)[others != ones])
    if not len(leads):
        return PairTest(WILCOXON, 1.0, 1.0, 0.5, all_tied=True)
    ranks, least_p = stats.rankdata(abs(leads)), 2.0 ** (1 - len(leads))
    p = _counted_p(ranks, leads) if len(leads) <= _MOST_COUNTED else float(stats.wilcoxon(leads).pvalue)
    return PairTest(WILCOXON, max(p, least_p), least_p, float(ranks[leads > 0].sum() / ranks.sum()), all_tied=False)


def _counted_p(ranks: Values, leads: Values) -> float:
    """Count out the exact p-value.

    With ties, SciPy takes a second for it, and from 14 values gives a coarse approximation.
    """
    doubled = np.rint(2 * ranks).astype(int)
    ways = np.zeros(doubled.sum() + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] = ways[rank:] + ways[:-rank]
    lesser = min(doubled[leads > 0].sum(), doubled[leads < 0].sum())
    return min(1.0, 2 * float(ways[: lesser + 1].sum() / ways.sum()))


def wins_ties_losses(ones: Values, others: Values) -> tuple[int, int, int]:
    return int((ones < others).sum()), int((ones == others).sum()), int((ones > others).sum())


def critical_difference(algorithms: int, instances: int) -> float:
    """Return Nemenyi's critical difference, in mean ranks."""
    quantile = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf) / math.sqrt(2)
    return float(quantile * math.sqrt(algorithms * (algorithms + 1) / (6 * instances)))
