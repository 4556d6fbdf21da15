"""The response of each row of a design, and Taguchi's signal-to-noise (S/N) ratio."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fjsp.analysis.statistics.relative import RELATIVE_MEASURES, relative_deviations, relative_name
from fjsp.analysis.statistics.verdicts import Values, tidy
from fjsp.model.metrics import MAXIMISED, title_of

Runs = Sequence[Sequence[Values]]
"""For each instance and each row of a design, the values of the runs."""


class Responses(NamedTuple):
    """A mean and an S/N ratio for each row of a design. Every instance has the same weight in them."""

    name: str
    meaning: str
    is_maximised: bool
    means: Values
    sn_ratios: Values
    sn_formula: str


def responses(runs: Runs, measure: str, maximised: bool) -> Responses:
    """Work out the responses. Over several instances they are relative, unless the measure has a scale of its own."""
    means = np.array([[values.mean() for values in rows] for rows in runs])
    if len(runs) == 1 or measure in MAXIMISED:
        return plain_responses(runs, title_of(measure), maximised)
    name, ratios = relative_name(measure), None
    if measure == "makespan" and means.min() > 0:
        ratios = _sn_ratios(
            [[values / best for values in rows] for rows, best in zip(runs, means.min(axis=1), strict=True)]
        )
    formula = "-10 log10(mean y^2), where y is a run's makespan over the best row's mean on its instance"
    meaning = RELATIVE_MEASURES[name].replace("algorithm", "row")
    figures = relative_deviations(means, measure, maximised)
    return Responses(name, meaning, False, figures, *_or_by_place(ratios, formula, runs, maximised))


def plain_responses(runs: Runs, name: str, maximised: bool) -> Responses:
    """Work out the responses from the values as they are."""
    means = np.mean([[values.mean() for values in rows] for rows in runs], axis=0)
    formula = f"-10 log10(mean {'1/y^2' if maximised else 'y^2'}), where y is a run's {name}"
    ratios = _or_by_place(_sn_ratios(runs, maximised), formula, runs, maximised)
    return Responses(name, f"{'higher' if maximised else 'lower'} is better", maximised, means, *ratios)


def _sn_ratios(runs: Runs, maximised: bool = False) -> Values | None:
    """Taguchi's ratio for larger or for smaller is better; None where zeros or negative values leave it no meaning."""
    with np.errstate(divide="ignore", over="ignore"):
        squares = [[np.mean(values ** (-2.0 if maximised else 2.0)) for values in rows] for rows in runs]
        ratios: Values = -10 * np.log10(np.mean(squares, axis=0))
    return ratios if np.isfinite(ratios).all() and all(values.min() >= 0 for rows in runs for values in rows) else None


def _or_by_place(ratios: Values | None, formula: str, runs: Runs, maximised: bool) -> tuple[Values, str]:
    """Without `ratios`, take them of the runs on a scale from 1 to 2, which has no zero."""
    if ratios is not None:
        return ratios, formula

    def placed(rows: Sequence[Values]) -> list[Values]:
        losses = [tidy(-values if maximised else values) for values in rows]
        pooled = np.concatenate(losses)
        return [1 + (each - pooled.min()) / (np.ptp(pooled) or 1) for each in losses]

    ratios = _sn_ratios(list(map(placed, runs)))
    assert ratios is not None
    place = "place between the best (1) and the worst (2) on its instance"
    return ratios, f"-10 log10(mean y^2), where y is a run's {place}"
