"""Intervals for the mean of some runs."""

import math
import statistics
from collections.abc import Sequence

import numpy as np

CONFIDENCE, RESAMPLES, FEWEST_RUNS = 0.95, 4999, 5
_VALUES_AT_A_TIME = 500_000


def mean_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Return the mean's 95% interval, by the expanded percentile bootstrap.

    The same values, in any order, give the same interval.
    """
    count, sample = len(values), np.sort(values)
    if count < FEWEST_RUNS:
        return None
    if sample[0] == sample[-1]:
        return float(sample[0]), float(sample[0])
    # Here, since it takes a second to import.
    from scipy import stats

    # Plain percentiles are too narrow for 20 runs, as z is beside t; so they are widened by just that much.
    reach = math.sqrt(count / (count - 1)) * stats.t.ppf((1 + CONFIDENCE) / 2, count - 1)
    low, high = stats.bootstrap(
        (sample,),
        np.mean,
        n_resamples=RESAMPLES,
        batch=max(1, _VALUES_AT_A_TIME // count),
        confidence_level=1 - 2 * stats.norm.sf(reach),
        method="percentile",
        rng=np.random.default_rng(0),
    ).confidence_interval
    return float(low), float(high)


def replication_interval(values: Sequence[float], other_count: int) -> tuple[float, float] | None:
    """The prediction interval for the mean of `other_count` further values, such as a paper's runs of the method.

    Both means are of random samples, so it is wider than the interval of our mean alone.
    """
    if len(values) < FEWEST_RUNS:
        return None
    from scipy import stats

    spread = statistics.stdev(values) * math.sqrt(1 / len(values) + 1 / other_count)
    reach = float(stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1)) * spread
    return statistics.fmean(values) - reach, statistics.fmean(values) + reach
