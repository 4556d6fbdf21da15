"""Times a given order of jobs."""

import re
from collections.abc import Sequence
from time import perf_counter

from fjsp.api.problems import InstanceSource, build_problem
from fjsp.inputs.errors import InputError, brief
from fjsp.model.decoders import decode
from fjsp.model.metrics import measure
from fjsp.model.result import Result
from fjsp.model.schedule import time_orders


def evaluate(
    instance: InstanceSource,
    order: str | Sequence[int],
    *,
    decoder: str = "append",
    objective: str = "makespan",
    max: str = "componentwise",
    due_dates: str = "given",
) -> Result:
    """The schedule that a decoder builds from `order`, in which each job's number stands once for each operation."""
    problem = build_problem(instance, objective, max, due_dates)
    words = order.replace(",", " ").split() if isinstance(order, str) else list(map(str, order))
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"order: {brief(word)} is not a job's number")
    began = perf_counter()
    orders = decode(problem.instance, list(map(int, words)), decoder, problem.rule)
    schedule = time_orders(problem.instance, orders, problem.rule)
    metrics = measure(problem.instance, schedule, problem.rule)
    return Result(problem, schedule, metrics, decoder, seconds=perf_counter() - began)
