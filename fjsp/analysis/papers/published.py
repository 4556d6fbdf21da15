"""The papers' own figures."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from fjsp.analysis.grouping import grouped
from fjsp.analysis.statistics.intervals import replication_interval
from fjsp.inputs.errors import InputError
from fjsp.instances.catalogue import shipped
from fjsp.instances.generators.derived import is_as_gonzalez_draws
from fjsp.instances.generators.registry import generate_instance
from fjsp.instances.layouts.json_writing import fingerprint
from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN
from fjsp.search.stop import StopRule
from fjsp.study.plan import RunGroup

_GONZALEZ = "González-Rodríguez et al. (2010)"
_THESIS = dict.fromkeys(("3.10", "3.13", "3.15", "3.19"), "Fig.") | dict.fromkeys(("4.1", "4.2", "4.3", "4.4"), "Table")


class _Citation(NamedTuple):
    """Where a paper's figure stands, how many values it is the mean of, and how it was rounded."""

    citation: str
    sample_size: int
    """The runs behind each of its means; for a family, the instances."""
    rounding: float
    """Half of the last digit that it prints."""


_SOURCES = {
    "lei-2": _Citation("Lei (2010), Table 2: 20 runs", 20, 1e-6),
    "lei-3": _Citation("Lei (2010), Table 3: a mean over problems 5 to 8, on a 2 GHz Pentium", 20, 0.005),
    "lei-4": _Citation("Lei (2010), Table 4: 20 runs", 20, 1e-6),
    "lei-5": _Citation("Lei (2010), Table 5: 20 runs", 20, 1e-6),
    "palacios-fig1": _Citation(
        "Palacios et al. (2017), Fig. 1: 30 runs; worked out from its stated gains over RKGA", 30, 0.0005
    ),
    "palacios-text": _Citation("Palacios et al. (2017), section 4: 30 runs", 30, 1e-6),
    "palacios-1": _Citation("Palacios et al. (2017), Table 1: 30 runs", 30, 0.0005),
    "gonzalez-1": _Citation(f"{_GONZALEZ}, Table 1: 30 runs on each of ten other random instances", 10, 0.005),
    "gonzalez-2": _Citation(f"{_GONZALEZ}, Table 2: ten other random instances", 10, 0.005),
    "gonzalez-3": _Citation(
        f"{_GONZALEZ}, Table 3: ten other random instances; its lower bound and the date of its F are inferred from"
        " its figures",
        10,
        0.005,
    ),
    **{
        f"thesis-{place}": _Citation(f"Kaweegitbundit (2019), {kind} {place}: 30 other random instances", 30, 0.05)
        for place, kind in _THESIS.items()
    },
}
_MAKESPAN_ROUNDING = 0.05
"""Lei prints the parts of a mean makespan with one decimal."""
_STAND_IN_METHODS = {
    "smga": "smga is our stand-in for Sakawa and Mori's algorithm",
    "annealing": "annealing is our stand-in for Fortemps's algorithm",
}
_CHOICES = {"crossover", "job_rule", "machine_rule", "evolve", "mutate_elite"}
"""The settings that a paper varies, or leaves open."""


class PublishedFigure(NamedTuple):
    """A paper's figures for one method and measure, and how far our runs are like the paper's."""

    best: float | None
    mean: float
    source: str
    sample_size: int
    rounding: float
    has_same_settings: bool
    stand_in: str | None
    """What we have put in the place of something that the paper does not give."""


def paper_columns(figure: PublishedFigure | None, values: Sequence[float]) -> dict[str, Any]:
    """Set our values beside a paper's figure. They are our runs' results, or for a family the instances' means."""
    ends = figure and replication_interval(values, figure.sample_size)
    agrees = ends[0] - figure.rounding <= figure.mean <= ends[1] + figure.rounding if figure and ends else None
    # Runs that all end on one value say nothing of how far a rare other one lies.
    can_tell = agrees or (ends and ends[0] < ends[1])
    return {
        "published_mean": figure and figure.mean,
        "published_source": figure and figure.source,
        "published_setup": figure and figure.has_same_settings and not figure.stand_in,
        "published_stand_in": figure and figure.stand_in,
        "replication_low": ends and ends[0],
        "replication_high": ends and ends[1],
        "published_in_interval": agrees if can_tell else None,
    }


def published_figure(group: RunGroup) -> PublishedFigure | None:
    """The figure for this method on this very problem. An instance counts by its data, never by its name."""
    problem = group.task.problem
    if problem.instance.features:
        return None
    instance = problem.instance if problem.objective.needs_due_dates else problem.instance.without_due_dates()
    data = fingerprint(instance)[:16] + " one-sided" * _is_one_sided(group)
    return _lookup(data, group).get(problem.objective.goals[0].measure)


def published_for_family(group: RunGroup) -> dict[str, PublishedFigure]:
    """Return a paper's means over instances that were drawn in the same way, by measure."""
    instance = group.task.problem.instance
    if "alternative machines" in instance.features:
        return _lookup(f"family {_thesis_design(instance)}", group)
    return _lookup(f"family {fingerprint(_crisp(instance))[:16]}", group) if is_as_gonzalez_draws(instance) else {}


def _thesis_design(instance: Instance) -> str | None:
    """Tell which of the thesis's kinds of shop an instance is.

    Its name only says what to try: it counts if that draw gives its very data.
    """
    pattern = r"(?P<design>random-shop|centres-(?P<condition>[a-z-]+))-(?P<seed>[0-9]{1,18})"
    if not (named := re.fullmatch(pattern, instance.name)):
        return None
    kind, settings = ("work-centre", {"condition": named["condition"]}) if named["condition"] else ("random-shop", {})
    with suppress(InputError):
        drawn = generate_instance(kind, None, settings, int(named["seed"]))
        if replace(instance, family=None) == drawn:
            return named["design"]
    return None


def has_papers_setup(group: RunGroup) -> bool:
    """Whether the runs had one population, the paper's budget and targets, and the settings that it keeps fixed."""
    for goal in group.task.problem.objective.goals:
        if goal.target and not (goal.measure == "makespan" and group.aims_at_mean):
            return False
    task, default = group.task, group.task.algorithm.default_stop(group.task.problem.instance)
    same_budget = [default]
    if default.generations and task.algorithm.has_population:
        same_budget.append(StopRule(evaluations=dict(task.settings)["population"] * (default.generations + 1)))
    changed = task.settings.model_dump(exclude_defaults=True).keys() - _CHOICES
    return not group.islands and not changed and task.stop.limits in [stop.limits for stop in same_budget]


def _lookup(data: str, group: RunGroup) -> dict[str, PublishedFigure]:
    problem = group.task.problem
    goals = ",".join(goal.measure + goal.sign * (goal.target is not None) for goal in problem.objective.goals)
    settings = {f"{key}={value}" for key, value in group.task.settings}
    return {
        row["measure"]: _published(row, group)
        for row in _table().get((data, group.task.algorithm.name, goals, problem.rule), [])
        if settings.issuperset(row["setting"].split())
    }


def _is_one_sided(group: RunGroup) -> bool:
    problem = group.task.problem
    return problem.objective.needs_due_dates and any(due.is_one_sided for due in problem.instance.due_dates)


def _published(row: dict[str, str], group: RunGroup) -> PublishedFigure:
    citation, size, rounding = _SOURCES[row["source"]]
    if _is_one_sided(group):
        citation += "; that its index is one-sided is inferred from its figures"
    if group.doublet_pair and group.task.problem.objective.needs_due_dates:
        citation += "; that the doublets of S10.1 are the middle pairs is inferred from its figures"
    if row["source"].startswith("lei") and row["measure"] == "makespan":
        rounding = _MAKESPAN_ROUNDING
    best, stand_in = float(row["best"]) if row["best"] else None, _stand_in(row)
    has_same_settings = has_papers_setup(group)
    if stand_in and not has_same_settings:
        stand_in += "; these runs also differ in their settings or budget"
    return PublishedFigure(best, float(row["mean"]), citation, size, rounding, has_same_settings, stand_in)


def _stand_in(row: dict[str, str]) -> str | None:
    if row["source"] == "palacios-1":
        return "total-work is our stand-in for the paper's due dates, and was chosen for its closeness to this table"
    if row["source"].startswith("thesis"):
        tight = ", and so are the tight due-date factors, 1.35 to 2.7 for its 1 to 2" * ("tight" in row["data"])
        return f"the arrival rate, which the thesis does not give, is our calibration{tight}"
    return _STAND_IN_METHODS.get(row["method"])


@cache
def _table() -> dict[tuple[str, str, str, str], list[dict[str, str]]]:
    rows = shipped.table("published.csv", Path(__file__).parent)
    return grouped(rows, lambda row: (row["data"], row["method"], row["objective"], row["max"]))


def _crisp(instance: Instance) -> Instance:
    return instance.with_durations(lambda time: TFN.crisp(time.mode)).without_due_dates()
