"""The papers' own figures."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fjsp.algorithms.stop import Stop
from fjsp.inputs.errors import InputError
from fjsp.instances import shipped
from fjsp.instances.derived import is_as_gonzalez_draws
from fjsp.instances.generators import generate_instance
from fjsp.instances.json_writing import fingerprint
from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN
from fjsp.study.plan import Group

_GONZALEZ = "González-Rodríguez et al. (2010)"
_THESIS = dict.fromkeys(("3.10", "3.13", "3.15", "3.19"), "Fig.") | dict.fromkeys(("4.1", "4.2", "4.3", "4.4"), "Table")
_OTHER_DRAWS = "30 other random instances, with an arrival rate that it does not give"
_SOURCES = {
    "lei-2": "Lei (2010), Table 2: 20 runs",
    "lei-3": "Lei (2010), Table 3: a mean over problems 5 to 8, on a 2 GHz Pentium",
    "lei-4": "Lei (2010), Table 4: 20 runs",
    "lei-5": "Lei (2010), Table 5: 20 runs",
    "palacios-fig1": "Palacios et al. (2017), Fig. 1: 30 runs; worked out from its stated gains over RKGA",
    "palacios-1": "Palacios et al. (2017), Table 1: 30 runs; our due dates are a reconstruction of its own",
    "gonzalez-1": f"{_GONZALEZ}, Table 1: 30 runs on each of ten other random instances",
    "gonzalez-2": f"{_GONZALEZ}, Table 2: other random instances; the annealing is Fortemps's (1997)",
    "gonzalez-3": f"{_GONZALEZ}, Table 3: other random instances, and a lower bound that it does not name",
    **{f"thesis-{place}": f"Kaweegitbundit (2019), {kind} {place}: {_OTHER_DRAWS}" for place, kind in _THESIS.items()},
}
for _place in ("3.15", "4.2", "4.4"):
    _SOURCES[f"thesis-{_place}"] += "; its due-date factors are 1 to 2, and ours are calibrated to 1.35 to 2.7"
_CHOICES = {"crossover", "job_rule", "machine_rule", "evolve", "mutate_elite"}
"""The settings that a paper varies, or leaves open."""


class Published(NamedTuple):
    best: float | None
    mean: float
    source: str


def published_figure(group: Group) -> Published | None:
    """The figure for this method on this very problem. An instance counts by its data, never by its name."""
    problem = group.task.problem
    if problem.instance.features:
        return None
    instance = problem.instance if problem.objective.needs_due_dates else problem.instance.without_due_dates()
    return _lookup(fingerprint(instance)[:16], group).get(problem.objective.goals[0].measure)


def published_for_family(group: Group) -> dict[str, Published]:
    """By measure: the means over instances that were drawn in the same way."""
    instance = group.task.problem.instance
    if "alternative machines" in instance.features:
        return _lookup(f"family {_thesis_design(instance)}", group)
    return _lookup(f"family {fingerprint(_crisp(instance))[:16]}", group) if is_as_gonzalez_draws(instance) else {}


def _thesis_design(instance: Instance) -> str | None:
    """The name only says what to try: the instance counts if that draw gives its very data."""
    if not (
        named := re.fullmatch(
            r"(?P<design>random-shop|centres-(?P<condition>[a-z-]+))-(?P<seed>[0-9]{1,18})", instance.name
        )
    ):
        return None
    kind, settings = ("work-centre", {"condition": named["condition"]}) if named["condition"] else ("random-shop", {})
    with suppress(InputError):
        drawn = generate_instance(kind, None, settings, int(named["seed"]))
        if replace(instance, family=None) == drawn:
            return named["design"]
    return None


def has_papers_setup(group: Group) -> bool:
    """One population, with the paper's budget and targets and, but for the choices that it varies, its settings."""
    for goal in group.task.problem.objective.goals:
        if goal.target and not (goal.measure == "makespan" and group.aims_at_mean):
            return False
    task, default = group.task, group.task.algorithm.default_stop(group.task.problem.instance)
    same_budget = [default]
    if default.generations and task.algorithm.has_population:
        same_budget.append(Stop(evaluations=dict(task.settings)["population"] * (default.generations + 1)))
    changed = task.settings.model_dump(exclude_defaults=True).keys() - _CHOICES
    return not group.islands and not changed and task.stop.limits in [stop.limits for stop in same_budget]


def _lookup(data: str, group: Group) -> dict[str, Published]:
    problem = group.task.problem
    goals = ",".join(goal.measure + goal.sign * (goal.target is not None) for goal in problem.objective.goals)
    settings = {f"{key}={value}" for key, value in group.task.settings}
    return {
        row["measure"]: Published(
            float(row["best"]) if row["best"] else None, float(row["mean"]), _SOURCES[row["source"]]
        )
        for row in _table().get((data, group.task.algorithm.name, goals, problem.rule), [])
        if settings.issuperset(row["setting"].split())
    }


@cache
def _table() -> dict[tuple[str, str, str, str], list[dict[str, str]]]:
    rows = defaultdict(list)
    for row in shipped.table("published.csv", Path(__file__).parent):
        rows[row["data"], row["method"], row["objective"], row["max"]].append(row)
    return rows


def _crisp(instance: Instance) -> Instance:
    return instance.with_durations(lambda time: TFN.crisp(time.mode)).without_due_dates()
