"""The algorithms that share an aim, held against each other on each instance and over the instances."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np
from scipy.stats import rankdata

from fjsp.analysis.run_sets import Aim, Cell
from fjsp.analysis.statistics.many_instances import compare_instances, friedman, mean_ranks
from fjsp.analysis.statistics.one_instance import KRUSKAL_WALLIS, compare_runs, kruskal_wallis
from fjsp.analysis.statistics.relative import pooled
from fjsp.analysis.statistics.verdicts import Omnibus, Pair, Values, tidy
from fjsp.instances.lineage import by_shop, independent_units
from fjsp.model.instance import Instance
from fjsp.model.metrics import title_of
from fjsp.model.objective import Goal, Objective


@dataclass(frozen=True, eq=False)
class Contest:
    """On one instance."""

    instance: str
    entered: list[Cell]

    @cached_property
    def cells(self) -> list[Cell]:
        """Those with a finished run. The other fields go by their places."""
        return [cell for cell in self.entered if len(cell.values)]

    @property
    def algorithms(self) -> list[str]:
        return [cell.algorithm for cell in self.cells]

    @cached_property
    def losses(self) -> list[Values]:
        """A number for each run that is lower the better the run is."""
        objective = self.entered[0].group.task.problem.objective
        if has_one_number(objective) or not self.cells:
            return [tidy(-cell.values if objective.goals[0].maximised else cell.values) for cell in self.cells]
        keys = np.concatenate([_shortfalls(cell, objective) for cell in self.cells])
        places = rankdata(np.unique(keys, axis=0, return_inverse=True)[1].ravel()) / len(keys)
        return np.split(places, np.cumsum([len(cell.values) for cell in self.cells])[:-1])

    @cached_property
    def means(self) -> Values:
        return tidy([own.mean() for own in self.losses])

    @cached_property
    def best_first(self) -> list[int]:
        return [int(place) for place in np.argsort(self.means, kind="stable")]

    @cached_property
    def exact(self) -> set[int]:
        return {place for place, cell in enumerate(self.cells) if cell.group.task.algorithm.is_deterministic}

    @cached_property
    def omnibus(self) -> Omnibus:
        samples = [own for place, own in enumerate(self.losses) if place not in self.exact]
        return Omnibus(KRUSKAL_WALLIS, "too few") if len(samples) < 2 <= len(self.cells) else kruskal_wallis(samples)

    @cached_property
    def pairs(self) -> list[Pair]:
        """None if each algorithm has one run, since no pair could then tell anything."""
        return compare_runs(self.losses, self.exact) if any(len(own) > 1 for own in self.losses) else []

    def time_ratio(self, one: str, other: str) -> float:
        """How many times as long one algorithm's runs took: on the clock or on the processors, whichever is more."""
        first, second = (self._cell_of[name] for name in (one, other))
        if first.group.task.algorithm.is_deterministic:
            return 1.0
        times = ((getattr(first.summary, key), getattr(second.summary, key)) for key in ("seconds", "cpu_seconds"))
        return float(max((own / theirs for own, theirs in times if own and theirs), default=1.0))

    @cached_property
    def _cell_of(self) -> dict[str, Cell]:
        return {cell.algorithm: cell for cell in self.cells}


def has_one_number(objective: Objective) -> bool:
    """Otherwise a run's `value` does not tell how good it is."""
    return len(objective.goals) == 1 and objective.goals[0].target is None


def _shortfalls(cell: Cell, objective: Objective) -> Values:
    columns = []
    for goal in objective.goals:
        values = cell.measured(goal)
        behind = (-1 if goal.maximised else 1) * (values - float(goal.target or 0))
        columns.append(tidy(behind if goal.target is None else np.maximum(behind, 0)))
    return np.column_stack(columns)


@dataclass(frozen=True, eq=False)
class League:
    """Over all the instances of a comparison, or those of one family. It has one value a shop.

    That is the mean of the runs, and of the instances that derive from the shop.
    """

    family: str
    entered: list[Contest]

    @cached_property
    def algorithms(self) -> list[str]:
        return list(dict.fromkeys(name for contest in self.entered for name in contest.algorithms))

    @cached_property
    def contests(self) -> list[Contest]:
        """Those in which every algorithm has a finished run, so that the values pair up."""
        return [contest for contest in self.entered if contest.cells and len(contest.cells) == len(self.algorithms)]

    def _table(self, rows: Sequence[Sequence[float] | Values]) -> Values:
        named = (
            dict(zip(contest.algorithms, row, strict=True)) for contest, row in zip(self.contests, rows, strict=True)
        )
        table = [[own[name] for name in self.algorithms] for own in named]
        return np.array(table).reshape(len(self.contests), len(self.algorithms))

    @property
    def _instances(self) -> list[Instance]:
        return [contest.cells[0].group.task.problem.instance for contest in self.contests]

    @cached_property
    def units(self) -> list[list[int]]:
        """The places of the contests that count as one."""
        return independent_units(self._instances, is_family=bool(self.family))

    @cached_property
    def is_of_one_shop(self) -> bool:
        return len(self.contests) > 1 and len(by_shop(self._instances)) == 1

    @property
    def has_copies(self) -> bool:
        return len(self.units) < len(self.contests)

    @property
    def unit_name(self) -> str:
        """What a test counts."""
        return "version" if self.family and self.is_of_one_shop else "shop" if self.has_copies else "instance"

    @cached_property
    def losses(self) -> Values:
        """A row for each unit."""
        return pooled(self._table([contest.means for contest in self.contests]), self.units)

    def time_ratio(self, one: str, other: str) -> float:
        """The median over the instances."""
        return median(contest.time_ratio(one, other) for contest in self.contests)

    @cached_property
    def values(self) -> Values:
        return self._table([[float(cell.values.mean()) for cell in contest.cells] for contest in self.contests])

    @cached_property
    def ranks(self) -> Values:
        return tidy(mean_ranks(self.losses))

    @cached_property
    def best_first(self) -> list[int]:
        return [int(place) for place in np.argsort(self.ranks, kind="stable")] if self.contests else []

    @property
    def can_be_tested(self) -> bool:
        return len(self.algorithms) > 1 and len(self.contests) > 1

    @property
    def has_too_few(self) -> bool:
        """Then no pair could be told apart, whatever its values."""
        return {pair.verdict for pair in self.pairs} - {"all tied"} == {"too few"}

    @cached_property
    def omnibus(self) -> Omnibus | None:
        """Two algorithms need none."""
        return friedman(self.losses) if self.can_be_tested and len(self.algorithms) > 2 else None

    @cached_property
    def pairs(self) -> list[Pair]:
        return compare_instances(self.losses) if self.can_be_tested else []


def beaten_by(place: int, pairs: Sequence[Pair]) -> set[int]:
    """Those that are significantly worse."""
    return {pair.first + pair.second - place for pair in pairs if pair.winner == place}


@dataclass(frozen=True, eq=False)
class Comparison:
    aim: Aim
    cells: list[Cell]

    @property
    def objective(self) -> Objective:
        """Any targets are those of the first instance."""
        return self.cells[0].group.task.problem.objective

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
        aim = self.aim
        what = title_of(aim.objective) if has_one_number(self.objective) else f"goals {aim.objective}"
        notes = [f"max: {aim.max}", *[f"due dates: {aim.due_dates}"] * bool(aim.due_dates), *filter(None, [aim.folder])]
        return f"{f'{aim.block}: ' if aim.block else ''}{what} ({'; '.join(notes)})"

    @cached_property
    def due_dates(self) -> str:
        """The rule that its runs had, also where the objective needs none."""
        return ",".join(dict.fromkeys(cell.group.task.problem.due_dates for cell in self.cells))

    @cached_property
    def contests(self) -> dict[str, Contest]:
        contests: dict[str, Contest] = {}
        for cell in self.cells:
            contests.setdefault(cell.instance, Contest(cell.instance, [])).entered.append(cell)
        return contests

    @cached_property
    def leagues(self) -> list[League]:
        """All the instances, and then each family that is only some of them."""
        families: dict[str, list[Contest]] = {}
        for contest in self.contests.values():
            families.setdefault(contest.entered[0].family or "", []).append(contest)
        whole = League(next(iter(families)) if len(families) == 1 else "", list(self.contests.values()))
        return [whole, *(League(name, own) for name, own in families.items() if name and len(families) > 1)]
