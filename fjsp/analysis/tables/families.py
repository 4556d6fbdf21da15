"""Figures over the instances of a family, as González-Rodríguez et al. and Kaweegitbundit give them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from fjsp.analysis.grouping import grouped
from fjsp.analysis.papers.published import paper_columns, published_for_family
from fjsp.analysis.run_sets import RunSet
from fjsp.analysis.simulation import SIMULATED_MEASURES, SimulatedRun
from fjsp.analysis.statistics.intervals import mean_interval
from fjsp.analysis.statistics.relative import deviation_columns
from fjsp.analysis.summary import values_of
from fjsp.instances.lineage import independent_units
from fjsp.model.objective import Goal

_Simulated = Mapping[RunSet, Sequence[SimulatedRun]]


@dataclass(frozen=True)
class FamilySummary:
    """A row of `families.csv`: each instance's best, mean and worst run, averaged over a family's instances."""

    family: str
    algorithm: str
    block: str
    max: str
    measure: str
    instances: int
    runs: int
    best: float
    mean: float
    worst: float
    published_mean: float | None
    published_source: str | None
    published_setup: bool | None
    diff_mean: float | None
    diff_sd: float | None
    """Of the differences from the family's best algorithm."""
    interval_low: float | None
    interval_high: float | None
    """Of the mean, with the independent instances as the sample."""
    published_in_interval: bool | None
    published_stand_in: str | None
    replication_low: float | None
    replication_high: float | None
    relative_percent: float | None
    """The RPD or the RDI, in which each instance has the same weight whatever its scale."""


def summarise_families(run_sets: Sequence[RunSet], simulated: _Simulated) -> list[FamilySummary]:
    """Summarise every measure that some objective of the study names, and ME and F of the runs in `simulated`.

    Fronts have only their indicator.
    """
    goals = dict.fromkeys(goal.measure for each in run_sets if not each.fronts for goal in each.judged_by.goals)
    measures, families = [*goals, *SIMULATED_MEASURES], grouped((each for each in run_sets if each.family), _family_key)
    return [row for members in families.values() for row in _figures(members, simulated, measures)]


def _family_key(run_set: RunSet) -> Hashable:
    """Runs that were set aside may differ in their rules and objective, even within a block."""
    problem = run_set.problem
    return run_set.family, run_set.group.block, problem.rule, problem.due_dates, problem.objective.without_targets


def _figures(run_sets: Sequence[RunSet], simulated: _Simulated, measures: Sequence[str]) -> Iterable[FamilySummary]:
    members, one = grouped(run_sets, lambda run_set: run_set.group.label), run_sets[0]
    published = {label: published_for_family(each[0].group) for label, each in members.items()}
    shops = {one.instance: one.problem.instance for each in members.values() for one in each}
    names = list(shops)
    units = [[names[place] for place in unit] for unit in independent_units(list(shops.values()), is_family=True)]
    first_goal = one.judged_by.goals[0]
    for measure in [first_goal.measure] if one.fronts else measures:
        # A block has one objective. A user's measure has values only where it is that objective's.
        goal = first_goal if first_goal.measure == measure else Goal(measure)
        values = {label: found for label, sets in members.items() if (found := _best_first(sets, simulated, goal))}
        means = {label: {name: fmean(runs) for name, runs in each.items()} for label, each in values.items()}
        behind = deviation_columns(means, goal)
        for label, found in values.items():
            by_unit = ([means[label][name] for name in unit if name in found] for unit in units)
            sample = [fmean(unit) for unit in by_unit if unit]
            low, high = mean_interval(sample) or (None, None)
            yield FamilySummary(
                family=str(one.family),
                algorithm=label,
                block=one.group.block,
                max=one.problem.rule,
                measure=measure,
                instances=len(found),
                runs=sum(map(len, found.values())),
                best=fmean(runs[0] for runs in found.values()),
                mean=fmean(means[label].values()),
                worst=fmean(runs[-1] for runs in found.values()),
                interval_low=low,
                interval_high=high,
                **behind[label],
                **paper_columns(published[label].get(measure), sample),
            )


def _best_first(run_sets: Sequence[RunSet], simulated: _Simulated, goal: Goal) -> dict[str, list[float]]:
    """The sorted values on each instance that has any."""

    def values(run_set: RunSet) -> list[float]:
        if run_set.fronts:
            return list(run_set.values.tolist())
        if goal.measure not in SIMULATED_MEASURES:
            return values_of(run_set.rows, goal.column)
        return [value for run in simulated.get(run_set, ()) if (value := getattr(run, goal.measure)) is not None]

    return {each.instance: sorted(found, reverse=goal.maximised) for each in run_sets if (found := values(each))}
