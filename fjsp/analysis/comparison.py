"""Compares the algorithms that ran under the same terms, on each instance and over the instances."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import numpy as np
from scipy.stats import rankdata

from fjsp.analysis.grouping import grouped
from fjsp.analysis.run_sets import ComparisonTerms, FolderRunSet, OutsideRunSet, outside_only, stored_only
from fjsp.analysis.statistics.many_instances import compare_instances, friedman, mean_ranks
from fjsp.analysis.statistics.one_instance import KRUSKAL_WALLIS, compare_runs, kruskal_wallis
from fjsp.analysis.statistics.relative import pooled
from fjsp.analysis.statistics.verdicts import OmnibusTest, PairVerdict, Values, tidy
from fjsp.analysis.summary import RunSummary, marked_unchecked
from fjsp.instances.lineage import by_shop, independent_units
from fjsp.model.instance import Instance
from fjsp.model.metrics import title_of
from fjsp.model.objective import Goal, Goals


@dataclass(frozen=True, eq=False)
class InstanceComparison:
    """The algorithms' runs on one instance, with their order and the tests between them."""

    instance: str
    entered: list[FolderRunSet]

    @cached_property
    def run_sets(self) -> list[FolderRunSet]:
        """The stored run sets that have a finished run."""
        return [run_set for run_set in stored_only(self.entered) if len(run_set.values)]

    @cached_property
    def outside(self) -> list[OutsideRunSet]:
        return outside_only(self.entered)

    @cached_property
    def samples(self) -> list[FolderRunSet]:
        """All that have runs to test, the stored first. Other properties refer to algorithms by their index here."""
        return [*self.run_sets, *(run_set for run_set in self.outside if len(run_set.values))]

    @cached_property
    def means_without_runs(self) -> list[OutsideRunSet]:
        return [run_set for run_set in self.outside if "mean" in run_set.statistics]

    @property
    def algorithms(self) -> list[str]:
        return [run_set.algorithm for run_set in self.samples]

    @property
    def shown_names(self) -> list[str]:
        return [run_set.shown_name for run_set in self.samples]

    @cached_property
    def losses(self) -> list[Values]:
        """A number for each run that is lower the better the run is."""
        objective = self.entered[0].judged_by
        if has_one_number(objective) or not self.run_sets:
            return [tidy(self._sign * each.values) for each in self.samples]
        keys = np.concatenate([_shortfalls(run_set, objective) for run_set in self.run_sets])
        places = rankdata(np.unique(keys, axis=0, return_inverse=True)[1].ravel()) / len(keys)
        return np.split(places, np.cumsum([len(run_set.values) for run_set in self.run_sets])[:-1])

    @property
    def _sign(self) -> int:
        return -1 if self.entered[0].judged_by.goals[0].maximised else 1

    @cached_property
    def means(self) -> Values:
        return tidy([each.mean() for each in self.losses])

    @cached_property
    def mean_values(self) -> dict[str, float]:
        """The mean of each algorithm that has one, with or without its runs."""
        reported = {each.algorithm: each.statistics["mean"] for each in self.means_without_runs}
        return {each.algorithm: float(each.values.mean()) for each in self.samples} | reported

    @cached_property
    def mean_losses(self) -> dict[str, float]:
        """For the same algorithms, a number that is lower the better they are."""
        reported = {name: float(tidy(self._sign * mean)) for name, mean in self.mean_values.items()}
        return reported | dict(zip(self.algorithms, self.means.tolist(), strict=True))

    @cached_property
    def best_first(self) -> list[int]:
        return [int(place) for place in np.argsort(self.means, kind="stable")]

    @property
    def ranked(self) -> list[FolderRunSet]:
        """The stored run sets from best to worst."""
        return [self.run_sets[place] for place in self.best_first if place < len(self.run_sets)]

    @cached_property
    def deterministic(self) -> set[int]:
        return {place for place, run_set in enumerate(self.run_sets) if run_set.group.task.algorithm.is_deterministic}

    @cached_property
    def omnibus(self) -> OmnibusTest:
        samples = [each for place, each in enumerate(self.losses) if place not in self.deterministic]
        if len(samples) < 2 <= len(self.samples):
            return OmnibusTest(KRUSKAL_WALLIS, "too few")
        return kruskal_wallis(samples)

    @cached_property
    def pairs(self) -> list[PairVerdict]:
        """The tests of pairs of algorithms.

        There are none if each has one run, since no pair could then tell anything.
        """
        return compare_runs(self.losses, self.deterministic) if any(len(each) > 1 for each in self.losses) else []

    def time_ratio(self, one: str, other: str) -> float | None:
        """How many times as long one algorithm's runs took: on the clock or on the processors, whichever is more.

        The clock does not count if it was slowed. The ratio is unknown for results from elsewhere.
        """
        if not (pair := self.stored_pair(one, other)):
            return None
        first, second = (run_set.summary for run_set in pair)
        if pair[0].group.task.algorithm.is_deterministic:
            return 1.0
        keys = ["cpu_seconds"] + ["seconds"] * (not first.slowed and not second.slowed)
        times = ((getattr(first, key), getattr(second, key)) for key in keys)
        return float(max((each / theirs for each, theirs in times if each and theirs), default=1.0))

    def stored_pair(self, one: str, other: str) -> tuple[FolderRunSet, FolderRunSet] | None:
        stored = self._run_set_of
        return (stored[one], stored[other]) if one in stored and other in stored else None

    @cached_property
    def _run_set_of(self) -> dict[str, FolderRunSet]:
        return {run_set.algorithm: run_set for run_set in self.run_sets}


def has_one_number(objective: Goals) -> bool:
    """Whether the objective is one measure without a target. Otherwise a run's `value` does not tell how good it is."""
    return len(objective.goals) == 1 and objective.goals[0].target is None


def _shortfalls(run_set: FolderRunSet, objective: Goals) -> Values:
    columns = []
    for goal in objective.goals:
        values = run_set.measured(goal)
        behind = (-1 if goal.maximised else 1) * (values - float(goal.target or 0))
        columns.append(tidy(behind if goal.target is None else np.maximum(behind, 0)))
    return np.column_stack(columns)


@dataclass(frozen=True, eq=False)
class OverallComparison:
    """The algorithms' ranks and tests over all the instances of a comparison, or over those of one family.

    An algorithm has one value for each shop: the mean of its runs, and of the instances that derive from that shop.
    Within a family that is drawn from a single shop, it has one for each different version.
    """

    family: str
    entered: list[InstanceComparison]
    outside: tuple[str, ...] = ()
    """The algorithms from elsewhere that take part. Each has a mean on all of `by_instance`."""
    is_partial: bool = False
    """Whether it has just the instances that some algorithms from elsewhere cover."""

    @cached_property
    def _stored(self) -> list[str]:
        return list(dict.fromkeys(each.algorithm for on_instance in self.entered for each in on_instance.run_sets))

    @cached_property
    def algorithms(self) -> list[str]:
        return [*self._stored, *self.outside]

    @property
    def shown_names(self) -> list[str]:
        return [*self._stored, *map(marked_unchecked, self.outside)]

    @cached_property
    def by_instance(self) -> list[InstanceComparison]:
        """The instances on which every stored algorithm has a finished run, so that the values pair up."""
        return [each for each in self.entered if each.mean_values and len(each.run_sets) == len(self._stored)]

    @cached_property
    def coverage(self) -> dict[str, list[InstanceComparison]]:
        """For each algorithm from elsewhere, those of `by_instance` on which it has a mean."""
        covered: dict[str, list[InstanceComparison]] = {}
        for on_instance in self.by_instance:
            for run_set in on_instance.outside:
                if run_set.algorithm in on_instance.mean_values:
                    covered.setdefault(run_set.algorithm, []).append(on_instance)
        return covered

    def with_outside(self) -> "OverallComparison":
        """Add the algorithms from elsewhere that cover all its instances. Any other would take instances away."""
        return replace(self, outside=tuple(name for name, each in self.coverage.items() if each == self.by_instance))

    @property
    def checked(self) -> "OverallComparison":
        """The comparison of the stored algorithms alone, which keep their indices."""
        return replace(self, outside=()) if self.outside else self

    def _table(self, figures: Callable[[InstanceComparison], dict[str, float]]) -> Values:
        table = [[each[name] for name in self.algorithms] for each in map(figures, self.by_instance)]
        return np.array(table).reshape(len(self.by_instance), len(self.algorithms))

    @property
    def _instances(self) -> list[Instance]:
        return [on_instance.entered[0].problem.instance for on_instance in self.by_instance]

    @cached_property
    def units(self) -> list[list[int]]:
        """The indices in `by_instance`, in groups that each count once in a test."""
        return independent_units(self._instances, is_family=bool(self.family))

    @cached_property
    def is_of_one_shop(self) -> bool:
        return len(self.by_instance) > 1 and len(by_shop(self._instances)) == 1

    @property
    def has_copies(self) -> bool:
        return len(self.units) < len(self.by_instance)

    @property
    def unit_name(self) -> str:
        """The word for what a test counts."""
        return "version" if self.family and self.is_of_one_shop else "shop" if self.has_copies else "instance"

    @cached_property
    def losses(self) -> Values:
        """The mean losses, with a row for each unit and a column for each algorithm."""
        return pooled(self._table(lambda on_instance: on_instance.mean_losses), self.units)

    def time_ratio(self, one: str, other: str) -> float | None:
        """How many times as long one algorithm took as another: the median over the instances."""
        ratios = [ratio for each in self.by_instance if (ratio := each.time_ratio(one, other)) is not None]
        return median(ratios) if ratios else None

    @cached_property
    def values(self) -> Values:
        return self._table(lambda on_instance: on_instance.mean_values)

    @cached_property
    def ranks(self) -> Values:
        return tidy(mean_ranks(self.losses))

    @cached_property
    def best_first(self) -> list[int]:
        return [int(place) for place in np.argsort(self.ranks, kind="stable")] if self.by_instance else []

    @property
    def can_be_tested(self) -> bool:
        return len(self.algorithms) > 1 and len(self.by_instance) > 1

    @property
    def has_too_few(self) -> bool:
        """Whether there are too few units for any pair to be told apart, whatever its values."""
        return {pair.verdict for pair in self.pairs} - {"all tied"} == {"too few"}

    @cached_property
    def omnibus(self) -> OmnibusTest | None:
        """Friedman's test. Two algorithms need none."""
        return friedman(self.losses) if self.can_be_tested and len(self.algorithms) > 2 else None

    @cached_property
    def pairs(self) -> list[PairVerdict]:
        return compare_instances(self.losses) if self.can_be_tested else []


def beaten_by(place: int, pairs: Sequence[PairVerdict]) -> set[int]:
    """Return the algorithms that are significantly worse than the one at `place`."""
    return {pair.first + pair.second - place for pair in pairs if pair.winner == place}


@dataclass(frozen=True, eq=False)
class Comparison:
    """All the run sets that may be compared with each other, since they have the same terms."""

    terms: ComparisonTerms
    entered: list[FolderRunSet]

    @cached_property
    def run_sets(self) -> list[FolderRunSet]:
        return stored_only(self.entered)

    @cached_property
    def outside(self) -> list[OutsideRunSet]:
        return outside_only(self.entered)

    @property
    def objective(self) -> Goals:
        """The goals, or for fronts the indicator. Any targets are those of the first instance."""
        return self.entered[0].judged_by

    @property
    def has_fronts(self) -> bool:
        return self.entered[0].problem.objective.is_front

    @property
    def goal(self) -> Goal:
        return self.objective.goals[0]

    @property
    def measure(self) -> str:
        return title_of(self.goal.measure)

    @property
    def axis(self) -> str:
        note = f"{'higher' if self.goal.maximised else 'lower'} is better"
        return f"{self.measure} ({note if has_one_number(self.objective) else 'the first goal'})"

    @property
    def direction(self) -> str:
        if not has_one_number(self.objective):
            return f"figures are of {self.measure}, ranks by all goals"
        return f"{self.measure}, " * self.has_fronts + f"{'higher' if self.goal.maximised else 'lower'} is better"

    @property
    def title(self) -> str:
        terms = self.terms
        what = title_of(terms.objective) if has_one_number(self.objective) else f"goals {terms.objective}"
        what = f"{self.measure} of {what}" if self.has_fronts else what
        notes = filter(None, [f"max: {terms.max}", terms.due_dates and f"due dates: {terms.due_dates}", terms.folder])
        return f"{f'{terms.block}: ' if terms.block else ''}{what} ({'; '.join(notes)})"

    @cached_property
    def due_dates(self) -> str:
        """The due-date rule that its runs had, also where the objective needs none."""
        return ",".join(dict.fromkeys(run_set.problem.due_dates for run_set in self.entered))

    @cached_property
    def by_instance(self) -> dict[str, InstanceComparison]:
        run_sets = grouped(self.entered, lambda run_set: run_set.instance)
        return {instance: InstanceComparison(instance, each) for instance, each in run_sets.items()}

    @property
    def finished(self) -> list[InstanceComparison]:
        """The instances on which a run has finished."""
        return [on_instance for on_instance in self.by_instance.values() if on_instance.run_sets]

    @property
    def summaries(self) -> list[RunSummary]:
        """The summaries of the run sets that have a finished run."""
        return [run_set.summary for run_set in self.run_sets if run_set.summary.runs]

    @cached_property
    def by_family(self) -> list[OverallComparison]:
        """The comparison over all the instances, and then one for each family that is only some of them."""
        families = grouped(self.by_instance.values(), lambda on_instance: on_instance.entered[0].family or "")
        whole = OverallComparison(next(iter(families)) if len(families) == 1 else "", list(self.by_instance.values()))
        parts = [OverallComparison(name, one) for name, one in families.items() if name and len(families) > 1]
        return [each.with_outside() for each in (whole, *parts)]

    @cached_property
    def partial(self) -> list[OverallComparison]:
        """A further comparison for each set of instances to which an algorithm from elsewhere is limited."""
        whole, have = self.by_family[0], [each.by_instance for each in self.by_family]
        subsets = dict.fromkeys(tuple(each) for each in whole.coverage.values() if each[1:] and each not in have)
        return [OverallComparison(whole.family, list(each), is_partial=True).with_outside() for each in subsets]

    @property
    def overall(self) -> list[OverallComparison]:
        return [*self.by_family, *self.partial]
