"""What cannot be right about results from elsewhere, as far as that shows without their schedules."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from fjsp.analysis.outside.reading import ReportedFigure
from fjsp.inputs.errors import InputError
from fjsp.instances.catalogue.bounds import measure_bound
from fjsp.model.metrics import title_of
from fjsp.model.objective import Goal
from fjsp.model.problem import Problem

_FLOAT_NOISE = 1e-9


def doubts_about(
    runs: Sequence[ReportedFigure], statistics: Mapping[str, ReportedFigure], problem: Problem
) -> Iterator[str]:
    """Say which figures beat a proven bound, or are out of order, by more than their rounding explains."""
    goal = problem.objective.goals[0]
    sign = -1 if goal.maximised else 1
    ordered = {key: statistics[key] for key in ("best", "mean", "median", "worst") if key in statistics}
    if not goal.own:
        bound = float(measure_bound(problem, goal.measure))
        figures = [*(("value", run) for run in runs), *ordered.items()]
        beyond = [(key, each) for key, each in figures if sign * (bound - each.figure.value) > _slack(each)]
        if beyond:
            key, first = beyond[0]
            side = "above the proven upper" if goal.maximised else "below the proven lower"
            yield (
                f"{_named(key, first)} is {side} bound {bound:.12g} on the {title_of(goal.measure)}"
                + f" (with {len(beyond) - 1:,} more of its figures there)" * bool(beyond[1:])
                + "; it may be mistyped, or of other data, another measure or other rules"
            )
    for (key, one), (other_key, other) in combinations(ordered.items(), 2):
        is_worse = sign * (one.figure.value - other.figure.value) > _slack(one) + _slack(other)
        if is_worse and (key, other_key) != ("mean", "median"):
            yield f"{_named(key, one)} is worse than its {other_key}, {other.figure.value:.12g}; are columns swapped?"
            return


def check_range(figures: Iterable[ReportedFigure], goal: Goal) -> None:
    """Refuse a figure that the measure cannot have, such as a negative agreement index."""
    most = 1 if goal.maximised else math.inf
    for each in figures if not goal.own else ():
        if each.statistic != "runs" and not 0 <= each.figure.value <= most + _FLOAT_NOISE:
            allowed = "lies between 0 and 1" if goal.maximised else "is never negative"
            raise InputError(
                f"{_named(each.statistic, each)} is impossible, since the {title_of(goal.measure)} {allowed}; correct"
                " it, or leave the cell empty if there is no result"
            )


def _slack(reported: ReportedFigure) -> float:
    return reported.figure.rounding + _FLOAT_NOISE * abs(reported.figure.value)


def _named(statistic: str, each: ReportedFigure) -> str:
    return f"{each.place}: the {statistic} {each.figure.value:.12g} of {each.algorithm} on {each.instance}"
