"""Measures that can be averaged over instances of different scale. A row is an instance, a column an algorithm."""

from collections.abc import Sequence

import numpy as np

from fjsp.analysis.statistics.verdicts import Values, tidy

_SAME_SCALE = 1.1
RELATIVE_MEASURES = {
    "RPD %": "the distance from the best algorithm's mean on the instance, in percent of that mean",
    "RDI %": "the place between the best (0) and the worst (100) algorithm's mean on the instance",
}


def relative_name(measure: str) -> str:
    """Choose between RPD and RDI. A makespan is never near 0, as a tardiness can be, so only it is divided by the best
    value.
    """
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
