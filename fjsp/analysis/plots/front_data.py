"""Picks what a chart of fronts shows: the fronts on an instance, and the single solutions to draw beside them."""

from typing import NamedTuple

import numpy as np

from fjsp.analysis.fronts import points_of
from fjsp.analysis.plots.style import MOST_ALGORITHMS, best_of
from fjsp.analysis.results import Results
from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.statistics.indicators import FrontScale
from fjsp.analysis.statistics.verdicts import Values
from fjsp.inputs.errors import InputError, unknown

_MOST_RUNS, _MOST_SOLUTION_SETS = 500, 10


class FrontData(NamedTuple):
    """The points of one instance, in the scale's order of the measures."""

    instance: str
    scale: FrontScale
    fronts: dict[str, list[Values]]
    """By algorithm, the best first."""
    solutions: dict[str, Values]
    """The results of the runs without a front, by their block and algorithm."""
    shown: str
    """The end of a title, if something is left out."""

    @property
    def names(self) -> list[str]:
        return [*self.fronts, *self.solutions]


def front_data(results: Results, instance: str | None) -> FrontData:
    if instance is not None and instance not in results.instances:
        raise unknown("instance", instance, results.instances)
    if not (with_fronts := [each for each in results.run_sets if each.fronts and instance in (None, each.instance)]):
        raise InputError("these results have no fronts, which come from a study with 'pareto'")
    on_instance = Results(with_fronts).on_instance(instance)[1]
    ranked = [(each.algorithm, each.fronts) for each in on_instance.ranked[:MOST_ALGORITHMS] if each.fronts]
    scale, solutions = ranked[0][1].scale, {}
    for other in (each for each in results.run_sets if _has_same_rules(each, on_instance.run_sets[0])):
        points = points_of(other.finished.slice(0, _MOST_RUNS), scale.goals)
        if len(points) and not np.isnan(points).any():
            name = f"{other.terms.block or other.terms.objective}: {other.algorithm}"
            solutions[name + f" ({other.folder})" * (name in solutions)] = points
    shown = best_of(len(ranked), len(on_instance.run_sets))
    shown += f" ({_MOST_SOLUTION_SETS} of {len(solutions)} other sets)" * (len(solutions) > _MOST_SOLUTION_SETS)
    fronts = {name: list(each.points[:_MOST_RUNS]) for name, each in ranked}
    return FrontData(on_instance.instance, scale, fronts, dict(list(solutions.items())[:_MOST_SOLUTION_SETS]), shown)


def _has_same_rules(other: FolderRunSet, front: FolderRunSet) -> bool:
    """Whether runs without a front have stored the front's measures with the same meaning."""
    own, theirs = front.problem.objective.own, other.problem.objective.own
    return (
        not other.fronts
        and (other.instance, other.terms.max) == (front.instance, front.terms.max)
        and other.group.instance_fingerprint == front.group.instance_fingerprint
        and front.terms.due_dates in ("", other.problem.due_dates)
        and (not own or (theirs is not None and (own.name, own.revision) == (theirs.name, theirs.revision)))
    )
