"""Figures over the instances of a family, as González-Rodríguez et al. give them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from fjsp.model.metrics import MAXIMISED
from fjsp.report.published import has_papers_setup, published_for_family
from fjsp.results.datasets import Row
from fjsp.study.plan import Group

SIMULATED_MEASURES = ("me_percent", "f_percent")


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


def summarise_families(groups: Sequence[Group], rows: Mapping[str, Sequence[Row]]) -> list[FamilyFigure]:
    """For every measure that some objective of the study names, and ME and F where the rows have them."""
    goals = dict.fromkeys(goal.measure for group in groups for goal in group.task.problem.objective.goals)
    members = defaultdict(list)
    for group in groups:
        if family := group.task.problem.instance.family:
            members[group.block, family, group.label].append(group)
    return [
        figure
        for (_, family, _), own in members.items()
        for figure in _figures(family, own, rows, [*goals, *SIMULATED_MEASURES])
    ]


def _figures(
    family: str, groups: Sequence[Group], rows: Mapping[str, Sequence[Row]], measures: Sequence[str]
) -> Iterable[FamilyFigure]:
    first = groups[0]
    published = published_for_family(first)
    for measure in measures:
        column = "expected_makespan" if measure == "makespan" else measure
        values = [[row[column] for row in rows[group.id] if row.get(column) is not None] for group in groups]
        if values := [sorted(own, reverse=measure in MAXIMISED) for own in values if own]:
            figure = published.get(measure)
            yield FamilyFigure(
                family=family,
                algorithm=first.label,
                block=first.block,
                max=first.task.problem.rule,
                measure=measure,
                instances=len(values),
                runs=sum(map(len, values)),
                best=fmean(own[0] for own in values),
                mean=fmean(map(fmean, values)),
                worst=fmean(own[-1] for own in values),
                published_mean=figure.mean if figure else None,
                published_source=figure.source if figure else None,
                published_setup=has_papers_setup(first) if figure else None,
            )
