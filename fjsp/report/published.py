"""The papers' own figures."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fjsp.algorithms.registry import Task
from fjsp.instances.catalogue import from_catalogue
from fjsp.model.instance import Instance
from fjsp.model.problem import ModelSettings, Problem


class Published(NamedTuple):
    best: float
    mean: float
    source: str


def published_figure(task: Task) -> Published | None:
    """The figure for this method on this very problem. An instance counts by its data, never by its name."""
    ours = (task.algorithm.name, dict(task.settings).get("crossover"))
    for method, problem, figure in _figures():
        if method == ours and _essence(problem) == _essence(task.problem):
            return figure
    return None


@cache
def _figures() -> list[tuple[tuple[str, str], Problem, Published]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        (
            (row["method"], row["crossover"]),
            ModelSettings.parse({key: row[key] for key in ModelSettings.model_fields if row[key]}).problem(
                from_catalogue(row["instance"])
            ),
            Published(float(row["best"]), float(row["mean"]), row["source"]),
        )
        for row in rows
    ]


def _essence(problem: Problem) -> tuple[str, str, Instance]:
    instance = replace(problem.instance, name="")
    if not problem.objective.needs_due_dates:
        instance = replace(instance, jobs=tuple(replace(job, due=None) for job in instance.jobs))
    return str(problem.objective), problem.rule, instance
