"""Times a given order of jobs, or a schedule from a file."""

import re
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

from fjsp.api.problems import InstanceSource, build_problem
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.files import PathLike
from fjsp.instances.catalogue.lookup import load_instance
from fjsp.instances.layouts.schedule_files import read_schedule_file
from fjsp.model.decoders import decode
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule, time_orders


def evaluate(
    instance: InstanceSource,
    order: str | Sequence[int] | None = None,
    *,
    schedule: PathLike | None = None,
    decoder: str = "append",
    objective: str | type = "makespan",
    max: str = "componentwise",
    due_dates: str = "given",
    encoding: str | None = None,
) -> Result:
    """The schedule in a file, or the one that a decoder builds from `order`: each job's number, once an operation."""
    if (order is None) == (schedule is None):
        raise InputError("give either an order (--order) or a schedule's file (--schedule)")
    shop = instance if isinstance(instance, Instance) else load_instance(instance, encoding=encoding)
    problem, began = build_problem(shop, objective, max, due_dates), perf_counter()
    if order is None:
        timed = read_schedule_file(Path(schedule or ""), problem, encoding)
    else:
        timed = _decoded(problem, order, decoder)
    metrics = problem.measure(timed)
    return Result(problem, timed, metrics, "file" if order is None else decoder, seconds=perf_counter() - began)


def _decoded(problem: Problem, order: str | Sequence[int], decoder: str) -> Schedule:
    words = order.replace(",", " ").split() if isinstance(order, str) else list(map(str, order))
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"order: {brief(word)} is not a job's number")
    return time_orders(
        problem.instance, decode(problem.instance, list(map(int, words)), decoder, problem.rule), problem.rule
    )
