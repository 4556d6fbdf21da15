"""The quality indicators of fronts, from moocore. A front has a row for each point and a column for each measure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fjsp.analysis.statistics.verdicts import Values
from fjsp.model.objective import Goal
from fjsp.study.front_reference import FRONT, IDEAL, NADIR, REFERENCE_POINT

HYPERVOLUME, IGD_PLUS, EPSILON = INDICATORS = "hypervolume", "igd_plus", "epsilon"
USUAL_REFERENCE_POINT = 1.1


class Indicator(Goal):
    """An indicator, in the place of the measure by which other runs are compared."""

    @property
    def maximised(self) -> bool:
        return self.measure == HYPERVOLUME


def _moocore() -> Any:
    # Here, so that a study without fronts does not load it.
    import moocore

    return moocore


def signs_of(goals: Sequence[Goal]) -> Values:
    """Return the factors that make lower better in every measure."""
    return np.array([-1.0 if goal.maximised else 1.0 for goal in goals])


def non_dominated(points: Values, goals: Sequence[Goal]) -> Values:
    """Return the points that no other matches in every measure, each once, from the best in the first measure."""
    losses = np.unique(points * signs_of(goals), axis=0)
    return np.asarray(_moocore().filter_dominated(losses) * signs_of(goals) + 0.0)


def attainment_surface(fronts: Sequence[Values], goals: Sequence[Goal], percent: float) -> Values:
    """Return the corners of the region that at least this share of the fronts reach, from the best in the first."""
    runs = np.repeat(np.arange(1, len(fronts) + 1), list(map(len, fronts)))
    corners = _moocore().eaf(np.concatenate(fronts) * signs_of(goals), runs, percentiles=[percent])[:, :-1]
    return non_dominated(corners * signs_of(goals), goals)


def coverage(ones: Sequence[Values], others: Sequence[Values], goals: Sequence[Goal]) -> float:
    """Zitzler and Thiele's C: the share of one of `others` that one of `ones` matches or beats, over all such pairs."""
    targets = np.concatenate(others) * signs_of(goals)
    weights = np.concatenate([np.full(len(front), 1 / len(front)) for front in others])
    total = 0.0
    for front in ones:
        columns = zip((front * signs_of(goals)).T, targets.T, strict=True)
        total += weights[np.all([ours[:, None] <= theirs for ours, theirs in columns], axis=0).any(axis=0)].sum()
    return round(float(total) / (len(ones) * len(others)), 12)


@dataclass(frozen=True, eq=False)
class FrontScale:
    """What the fronts on one instance are measured against. All points are in the measures' own units.

    The nadir is the worst of every run's points, and not only of the reference front. Otherwise all runs that are far
    behind that front would tie at a hypervolume of 0.
    """

    goals: tuple[Goal, ...]
    points: Values
    """Of all the runs."""
    fixed: Mapping[str, Sequence[Sequence[float]]]
    """The user's points, by their kind."""
    scaled_reference_point: float = USUAL_REFERENCE_POINT

    @cached_property
    def ideal(self) -> Values:
        signs = signs_of(self.goals)
        return np.array(self.fixed[IDEAL][0]) if IDEAL in self.fixed else (self.points * signs).min(axis=0) * signs

    @cached_property
    def nadir(self) -> Values:
        signs = signs_of(self.goals)
        return np.array(self.fixed[NADIR][0]) if NADIR in self.fixed else (self.points * signs).max(axis=0) * signs

    @cached_property
    def _span(self) -> Values:
        """From the ideal to the nadir. A measure in which they are equal keeps its own unit."""
        return np.where(self.nadir == self.ideal, signs_of(self.goals), self.nadir - self.ideal)

    @cached_property
    def reference_point(self) -> Values:
        if REFERENCE_POINT in self.fixed:
            return np.array(self.fixed[REFERENCE_POINT][0])
        return self.ideal + self.scaled_reference_point * self._span

    @cached_property
    def reference_front(self) -> Values:
        return non_dominated(np.array(self.fixed[FRONT]) if FRONT in self.fixed else self.points, self.goals)

    def scaled(self, points: Values) -> Values:
        """Put the ideal at 0 and the nadir at 1, so that lower is better in every measure."""
        return (points - self.ideal) / self._span

    def indicator(self, name: str, front: Values) -> float:
        if name == HYPERVOLUME:
            return float(_moocore().hypervolume(self.scaled(front), self.scaled(self.reference_point)))
        distance = _moocore().igd_plus if name == IGD_PLUS else _moocore().epsilon_additive
        return float(distance(self.scaled(front), self.scaled(self.reference_front))) + 0.0
