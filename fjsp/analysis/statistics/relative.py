"""How far algorithms are behind the best, over instances. A row is an instance, a column an algorithm."""

from collections.abc import Mapping, Sequence
from statistics import fmean, pstdev
from typing import Any, NamedTuple

import numpy as np

from fjsp.analysis.statistics.verdicts import Values, tidy
from fjsp.model.objective import Goal

_SAME_SCALE = 1.1
NO_DEVIATION: dict[str, Any] = dict.fromkeys(("diff_mean", "diff_sd", "relative_percent"))
RELATIVE_MEASURES = {
    "RPD %": "the distance from the best algorithm's mean on the instance, in percent of that mean",
    "RDI %": "the place between the best (0) and the worst (100) algorithm's mean on the instance",
}


def relative_name(measure: str) -> str:
    """Choose between RPD and RDI. Only a makespan is divided by the best value, since it is never near 0."""
    return "RPD %" if measure == "makespan" else "RDI %"


def relative_deviations(values: Values, measure: str, maximised: bool) -> Values:
    """Each algorithm's mean over the instances of the relative measure that `relative_name` gives."""
    losses = tidy(-values if maximised else values)
    behind = losses - losses.min(axis=1, keepdims=True)
    unit = losses.min(axis=1, keepdims=True) if measure == "makespan" else behind.max(axis=1, keepdims=True)
    return np.asarray(100 * np.divide(behind, unit, out=np.zeros_like(behind), where=unit > 0).mean(axis=0))


def differ_in_scale(values: Values) -> bool:
    sizes = abs(values).mean(axis=1)
    return bool(sizes.max() > _SAME_SCALE * sizes.min())


def pooled(values: Values, groups: Sequence[Sequence[int]]) -> Values:
    """Replace each group of rows with their mean."""
    return tidy([values[list(group)].mean(axis=0) for group in groups]).reshape(len(groups), values.shape[1])


class DeviationFromBest(NamedTuple):
    """The mean and standard deviation of a method's differences from the method with the best mean."""

    mean: float
    sd: float


def deviations(values: Mapping[str, Mapping[str, float]], maximised: bool) -> dict[str, DeviationFromBest]:
    """Work out each method's deviation from the best: Kaweegitbundit (2019), equations 2.3 to 2.5.

    Only instances that all methods have count, so the pairs match.
    """
    if not (shared := _shared_instances(values)):
        return {}
    sign = -1 if maximised else 1
    losses = {method: [sign * each[instance] for instance in shared] for method, each in values.items()}
    best = min(losses.values(), key=fmean)
    differences = {method: [a - b for a, b in zip(each, best, strict=True)] for method, each in losses.items()}
    return {method: DeviationFromBest(fmean(each), pstdev(each)) for method, each in differences.items()}


def deviation_columns(values: Mapping[str, Mapping[str, float]], goal: Goal) -> dict[str, dict[str, Any]]:
    """Each method's deviation from the best and its mean RPD or RDI, as the columns of a table."""
    if not (shared := _shared_instances(values)):
        return dict.fromkeys(values, NO_DEVIATION)
    table = np.array([[each[instance] for each in values.values()] for instance in shared])
    relative = relative_deviations(table, goal.measure, goal.maximised).tolist()
    found = zip(deviations(values, goal.maximised).items(), relative, strict=True)
    return {method: dict(zip(NO_DEVIATION, (*each, percent), strict=True)) for (method, each), percent in found}


def _shared_instances(values: Mapping[str, Mapping[str, float]]) -> list[str]:
    return sorted(set.intersection(*map(set, values.values()))) if len(values) > 1 else []
