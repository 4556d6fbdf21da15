"""The deviation from the best method: Kaweegitbundit (2019), equations 2.3 to 2.5."""

from collections.abc import Mapping
from statistics import fmean, pstdev
from typing import NamedTuple

import numpy as np

from fjsp.analysis.statistics.relative import relative_deviations
from fjsp.model.objective import Goal


class DeviationFromBest(NamedTuple):
    """The mean and standard deviation of a method's differences from the method with the best mean."""

    mean: float
    sd: float


def deviations(values: Mapping[str, Mapping[str, float]], maximised: bool) -> dict[str, DeviationFromBest]:
    """Work out each method's deviation from its value on each instance.

    Only instances that all methods have count, so the pairs match.
    """
    if not (shared := _shared_instances(values)):
        return {}
    sign = -1 if maximised else 1
    losses = {method: [sign * each[instance] for instance in shared] for method, each in values.items()}
    best = min(losses.values(), key=fmean)
    differences = {method: [a - b for a, b in zip(each, best, strict=True)] for method, each in losses.items()}
    return {method: DeviationFromBest(fmean(each), pstdev(each)) for method, each in differences.items()}


def relative_to_best(values: Mapping[str, Mapping[str, float]], goal: Goal) -> dict[str, float]:
    """Each method's mean RPD or RDI, over the same instances as `deviations`."""
    if not (shared := _shared_instances(values)):
        return {}
    table = np.array([[each[instance] for each in values.values()] for instance in shared])
    return dict(zip(values, relative_deviations(table, goal.measure, goal.maximised).tolist(), strict=True))


def _shared_instances(values: Mapping[str, Mapping[str, float]]) -> list[str]:
    return sorted(set.intersection(*map(set, values.values()))) if len(values) > 1 else []
