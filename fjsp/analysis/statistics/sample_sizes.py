"""How many runs or instances a test needs before any result could be significant."""

import math
from itertools import count

from fjsp.analysis.statistics.verdicts import ALPHA


def signs_needed(pairs: int) -> int:
    """Return how many differing values Wilcoxon's test and the sign test need, under Holm's correction for `pairs`
    tests.
    """
    return next(size for size in count(1) if pairs * 2.0 ** (1 - size) < ALPHA)


def runs_needed(pairs: int) -> int:
    """Return how many runs of each algorithm the Mann-Whitney test needs, under Holm's correction for `pairs` tests."""
    return next(size for size in count(1) if pairs * 2 / math.comb(2 * size, size) < ALPHA)
