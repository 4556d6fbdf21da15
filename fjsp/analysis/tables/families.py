"""Figures over the instances of a family, as González-Rodríguez et al. and Kaweegitbundit give them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import pyarrow as pa

from fjsp.analysis.papers.published import paper_columns, published_for_family
from fjsp.analysis.statistics.deviation import deviations, relative_to_best
from fjsp.analysis.statistics.intervals import mean_interval
from fjsp.analysis.summary import values_of
from fjsp.instances.lineage import independent_units
from fjsp.model.objective import Goal
from fjsp.study.plan import Group

SIMULATED_MEASURES = ("me_percent", "f_percent", "f_later_percent")


@dataclass(frozen=True)
class FamilyFigure:
    """Each instance's best, mean and worst run, averaged over the instances."""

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


def summarise_families(groups: Sequence[Group], rows: Mapping[str, pa.Table]) -> list[FamilyFigure]:
    """For every measure that some objective of the study names, and ME and F where the rows have them."""
    goals = dict.fromkeys(goal.measure for group in groups for goal in group.task.problem.objective.goals)
    families: dict[tuple[str, str], dict[str, list[Group]]] = defaultdict(lambda: defaultdict(list))
    for group in groups:
        if family := group.task.problem.instance.family:
            families[group.block, family][group.label].append(group)
    return [
        figure
        for (_, family), members in families.items()
        for figure in _figures(family, members, rows, [*goals, *SIMULATED_MEASURES])
    ]


def _figures(
    family: str, members: Mapping[str, Sequence[Group]], rows: Mapping[str, pa.Table], measures: Sequence[str]
) -> Iterable[FamilyFigure]:
    published = {label: published_for_family(groups[0]) for label, groups in members.items()}
    shops = list({g.instance: g.task.problem.instance for groups in members.values() for g in groups}.values())
    units = [[shops[place].name for place in unit] for unit in independent_units(shops, is_family=True)]
    for measure in measures:
        # A block has one objective. A user's measure has values only where it is that objective's.
        first_goal = next(iter(members.values()))[0].task.problem.objective.goals[0]
        goal = first_goal if first_goal.measure == measure else Goal(measure)
        values = {label: own for label, groups in members.items() if (own := _best_first(groups, rows, goal))}
        means = {label: {name: fmean(runs) for name, runs in own.items()} for label, own in values.items()}
        from_best, relative = deviations(means, goal.maximised), relative_to_best(means, goal)
        for label, own in values.items():
            first, figure, deviation = members[label][0], published[label].get(measure), from_best.get(label)
            by_unit = ([means[label][name] for name in unit if name in own] for unit in units)
            sample = [fmean(unit) for unit in by_unit if unit]
            low, high = mean_interval(sample) or (None, None)
            yield FamilyFigure(
                family=family,
                algorithm=label,
                block=first.block,
                max=first.task.problem.rule,
                measure=measure,
                instances=len(own),
                runs=sum(map(len, own.values())),
                best=fmean(runs[0] for runs in own.values()),
                mean=fmean(means[label].values()),
                worst=fmean(runs[-1] for runs in own.values()),
                diff_mean=deviation.mean if deviation else None,
                diff_sd=deviation.sd if deviation else None,
                interval_low=low,
                interval_high=high,
                relative_percent=relative.get(label),
                **paper_columns(figure, sample),
            )


def _best_first(groups: Sequence[Group], rows: Mapping[str, pa.Table], goal: Goal) -> dict[str, list[float]]:
    """The values on each instance that has any."""
    values = {group.instance: values_of(rows[group.id], goal.column) for group in groups if group.id in rows}
    return {name: sorted(own, reverse=goal.maximised) for name, own in values.items() if own}
