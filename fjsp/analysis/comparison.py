"""The algorithms that share an terms, held against each other on each instance and over the instances."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np
from scipy.stats import rankdata

from fjsp.analysis.run_sets import ComparisonTerms, FolderRunSet
from fjsp.analysis.statistics.many_instances import compare_instances, friedman, mean_ranks
from fjsp.analysis.statistics.one_instance import KRUSKAL_WALLIS, compare_runs, kruskal_wallis
from fjsp.analysis.statistics.relative import pooled
from fjsp.analysis.statistics.verdicts import OmnibusTest, PairVerdict, Values, tidy
from fjsp.instances.lineage import by_shop, independent_units
from fjsp.model.instance import Instance
from fjsp.model.metrics import title_of
from fjsp.model.objective import Goal, Goals


@dataclass(frozen=True, eq=False)
class InstanceComparison:
    """On one instance."""

    instance: str
    entered: list[FolderRunSet]

    @cached_property
    def run_sets(self) -> list[FolderRunSet]:
        """Those with a finished run. The other fields go by their places."""
        return [run_set for run_set in self.entered if len(run_set.values)]

    @property
    def algorithms(self) -> list[str]:
        return [run_set.algorithm for run_set in self.run_sets]

    @cached_property
    def losses(self) -> list[Values]:
        """A number for each run that is lower the better the run is."""
        objective = self.entered[0].group.task.problem.objective
        if has_one_number(objective) or not self.run_sets:
            return [
                tidy(-run_set.values if objective.goals[0].maximised else run_set.values) for run_set in self.run_sets
            ]
        keys = np.concatenate([_shortfalls(run_set, objective) for run_set in self.run_sets])
        places = rankdata(np.unique(keys, axis=0, return_inverse=True)[1].ravel()) / len(keys)
        return np.split(places, np.cumsum([len(run_set.values) for run_set in self.run_sets])[:-1])

    @cached_property
    def means(self) -> Values:
        return tidy([own.mean() for own in self.losses])

    @cached_property
    def best_first(self) -> list[int]:
        return [int(place) for place in np.argsort(self.means, kind="stable")]

    @cached_property
    def exact(self) -> set[int]:
        return {place for place, run_set in enumerate(self.run_sets) if run_set.group.task.algorithm.is_deterministic}

    @cached_property
    def omnibus(self) -> OmnibusTest:
        samples = [own for place, own in enumerate(self.losses) if place not in self.exact]
        return (
            OmnibusTest(KRUSKAL_WALLIS, "too few")
            if len(samples) < 2 <= len(self.run_sets)
            else kruskal_wallis(samples)
        )

    @cached_property
    def pairs(self) -> list[PairVerdict]:
        """None if each algorithm has one run, since no pair could then tell anything."""
        return compare_runs(self.losses, self.exact) if any(len(own) > 1 for own in self.losses) else []

    def time_ratio(self, one: str, other: str) -> float:
        """How many times as long one algorithm's runs took: on the clock or on the processors, whichever is more."""
        first, second = (self._run_set_of[name] for name in (one, other))
        if first.group.task.algorithm.is_deterministic:
            return 1.0
        times = ((getattr(first.summary, key), getattr(second.summary, key)) for key in ("seconds", "cpu_seconds"))
        return float(max((own / theirs for own, theirs in times if own and theirs), default=1.0))

    @cached_property
    def _run_set_of(self) -> dict[str, FolderRunSet]:
        return {run_set.algorithm: run_set for run_set in self.run_sets}


def has_one_number(objective: Goals) -> bool:
    """Otherwise a run's `value` does not tell how good it is."""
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
    """Over all the instances of a comparison, or those of one family. It has one value a shop.

    That is the mean of the runs, and of the instances that derive from the shop.
    """

    family: str
    entered: list[InstanceComparison]

    @cached_property
    def algorithms(self) -> list[str]:
        return list(dict.fromkeys(name for on_instance in self.entered for name in on_instance.algorithms))

    @cached_property
    def by_instance(self) -> list[InstanceComparison]:
        """Those in which every algorithm has a finished run, so that the values pair up."""
        return [
            on_instance
            for on_instance in self.entered
            if on_instance.run_sets and len(on_instance.run_sets) == len(self.algorithms)
        ]

    def _table(self, rows: Sequence[Sequence[float] | Values]) -> Values:
        named = (
            dict(zip(on_instance.algorithms, row, strict=True))
            for on_instance, row in zip(self.by_instance, rows, strict=True)
        )
        table = [[own[name] for name in self.algorithms] for own in named]
        return np.array(table).reshape(len(self.by_instance), len(self.algorithms))

    @property
    def _instances(self) -> list[Instance]:
        return [on_instance.run_sets[0].group.task.problem.instance for on_instance in self.by_instance]

    @cached_property
    def units(self) -> list[list[int]]:
        """The places of the by_instance that count as one."""
        return independent_units(self._instances, is_family=bool(self.family))

    @cached_property
    def is_of_one_shop(self) -> bool:
        return len(self.by_instance) > 1 and len(by_shop(self._instances)) == 1

    @property
    def has_copies(self) -> bool:
        return len(self.units) < len(self.by_instance)

    @property
    def unit_name(self) -> str:
        """What a test counts."""
        return "version" if self.family and self.is_of_one_shop else "shop" if self.has_copies else "instance"

    @cached_property
    def losses(self) -> Values:
        """A row for each unit."""
        return pooled(self._table([on_instance.means for on_instance in self.by_instance]), self.units)

    def time_ratio(self, one: str, other: str) -> float:
        """The median over the instances."""
        return median(on_instance.time_ratio(one, other) for on_instance in self.by_instance)

    @cached_property
    def values(self) -> Values:
        return self._table(
            [[float(run_set.values.mean()) for run_set in on_instance.run_sets] for on_instance in self.by_instance]
        )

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
        """Then no pair could be told apart, whatever its values."""
        return {pair.verdict for pair in self.pairs} - {"all tied"} == {"too few"}

    @cached_property
    def omnibus(self) -> OmnibusTest | None:
        """Two algorithms need none."""
        return friedman(self.losses) if self.can_be_tested and len(self.algorithms) > 2 else None

    @cached_property
    def pairs(self) -> list[PairVerdict]:
        return compare_instances(self.losses) if self.can_be_tested else []


def beaten_by(place: int, pairs: Sequence[PairVerdict]) -> set[int]:
    """Those that are significantly worse."""
    return {pair.first + pair.second - place for pair in pairs if pair.winner == place}


@dataclass(frozen=True, eq=False)
class Comparison:
    terms: ComparisonTerms
    run_sets: list[FolderRunSet]

    @property
    def objective(self) -> Goals:
        """Any targets are those of the first instance."""
        return self.run_sets[0].group.task.problem.objective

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
        return f"{'higher' if self.goal.maximised else 'lower'} is better"

    @property
    def title(self) -> str:
        terms = self.terms
        what = title_of(terms.objective) if has_one_number(self.objective) else f"goals {terms.objective}"
        notes = [
            f"max: {terms.max}",
            *[f"due dates: {terms.due_dates}"] * bool(terms.due_dates),
            *filter(None, [terms.folder]),
        ]
        return f"{f'{terms.block}: ' if terms.block else ''}{what} ({'; '.join(notes)})"

    @cached_property
    def due_dates(self) -> str:
        """The rule that its runs had, also where the objective needs none."""
        return ",".join(dict.fromkeys(run_set.group.task.problem.due_dates for run_set in self.run_sets))

    @cached_property
    def by_instance(self) -> dict[str, InstanceComparison]:
        by_instance: dict[str, InstanceComparison] = {}
        for run_set in self.run_sets:
            by_instance.setdefault(run_set.instance, InstanceComparison(run_set.instance, [])).entered.append(run_set)
        return by_instance

    @cached_property
    def by_family(self) -> list[OverallComparison]:
        """All the instances, and then each family that is only some of them."""
        families: dict[str, list[InstanceComparison]] = {}
        for on_instance in self.by_instance.values():
            families.setdefault(on_instance.entered[0].family or "", []).append(on_instance)
        whole = OverallComparison(next(iter(families)) if len(families) == 1 else "", list(self.by_instance.values()))
        return [whole, *(OverallComparison(name, own) for name, own in families.items() if name and len(families) > 1)]
