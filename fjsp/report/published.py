"""The papers' own figures."""

import csv
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fjsp.algorithms.stop import Stop
from fjsp.instances.generators import is_as_gonzalez_draws
from fjsp.instances.json_layout import fingerprint
from fjsp.instances.shipped import without_due_dates
from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN
from fjsp.study.plan import Group

_GONZALEZ = "González-Rodríguez et al. (2010)"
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
}


class Published(NamedTuple):
    best: float | None
    mean: float
    source: str


def published_figure(group: Group) -> Published | None:
    """The figure for this method on this very problem. An instance counts by its data, never by its name."""
    problem = group.task.problem
    instance = problem.instance if problem.objective.needs_due_dates else without_due_dates(problem.instance)
    return _lookup(fingerprint(instance)[:16], group).get(problem.objective.goals[0].measure)


def published_for_family(group: Group) -> dict[str, Published]:
    """By measure: the means over instances drawn from the same crisp original, in the same way."""
    if not is_as_gonzalez_draws(group.task.problem.instance):
        return {}
    return _lookup(f"family {fingerprint(_crisp(group.task.problem.instance))[:16]}", group)


def has_papers_setup(group: Group) -> bool:
    """One population, with the paper's budget and targets and, but for the crossover, its settings."""
    for goal in group.task.problem.objective.goals:
        if goal.target and not (goal.measure == "makespan" and group.aims_at_mean):
            return False
    task, default = group.task, group.task.algorithm.default_stop(group.task.problem.instance)
    same_budget = [default]
    if default.generations and task.algorithm.has_population:
        same_budget.append(Stop(evaluations=dict(task.settings)["population"] * (default.generations + 1)))
    changed = task.settings.model_dump(exclude_defaults=True).keys() - {"crossover"}
    return not group.islands and not changed and task.stop.limits in [stop.limits for stop in same_budget]


def _lookup(data: str, group: Group) -> dict[str, Published]:
    problem = group.task.problem
    goals = ",".join(goal.measure + goal.sign * (goal.target is not None) for goal in problem.objective.goals)
    settings = {"", *(f"{key}={value}" for key, value in group.task.settings)}
    return {
        row["measure"]: Published(
            float(row["best"]) if row["best"] else None, float(row["mean"]), _SOURCES[row["source"]]
        )
        for row in _table().get((data, group.task.algorithm.name, goals, problem.rule), [])
        if row["setting"] in settings
    }


@cache
def _table() -> dict[tuple[str, str, str, str], list[dict[str, str]]]:
    rows = defaultdict(list)
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            rows[row["data"], row["method"], row["objective"], row["max"]].append(row)
    return rows


def _crisp(instance: Instance) -> Instance:
    jobs = (
        replace(job, operations=tuple({m: TFN.crisp(time.mode) for m, time in each.items()} for each in job.operations))
        for job in instance.jobs
    )
    return without_due_dates(replace(instance, jobs=tuple(jobs)))
