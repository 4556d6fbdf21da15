"""Times a given order of jobs, or a schedule from a file."""

import re
from collections.abc import Sequence
from time import perf_counter

from fjsp.api.problems import InstanceSource, build_problem
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.files import PathLike
from fjsp.inputs.paths import local_path
from fjsp.instances.catalogue.lookup import load_instance
from fjsp.instances.layouts.schedule_files import read_schedule_file
from fjsp.model.decoders import decode
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule, ScheduleError, time_orders


def evaluate(
    instance: InstanceSource,
    order: str | Sequence[int] | None = None,
    *,
    schedule: PathLike | None = None,
    decoder: str = "append",
    objective: str | type = "makespan",
    max: str = "componentwise",
    due_dates: str = "given",
    permutation: bool | None = None,
    encoding: str | None = None,
) -> Result:
    """Time and measure a given schedule, from an order of jobs or from a file.

    Args:
        instance: An `Instance`, the path of a file, or a name from `list_instances()`.
        order: Job numbers from 1, each once for every operation of its job, such as `[1, 2, 2, 1]` or `"1 2 2 1"`.
            With one job order, each job may stand just once.
        schedule: In place of `order`, a file as `fjsp solve --out` writes it.
        decoder: How `order` becomes a schedule: `append`, `insertion`, or `gt` for Giffler and Thompson's builder.
        objective: The measure or the goals, as in `solve`.
        max: The maximum of two fuzzy times: `componentwise` or `rank`.
        due_dates: How due dates are read: `given`, `doublet`, `total-work` or `one-sided`.
        permutation: Whether all machines of a flow shop take the jobs in one order. By default, the instance tells.
        encoding: The encoding of the files, such as `gbk`. By default, their bytes tell.

    Returns:
        The timed schedule with its metrics.

    Raises:
        InputError: A file cannot be read, an argument is wrong, or the order or the schedule does not fit the instance.
    """
    if (order is None) == (schedule is None):
        raise InputError("give either an order (--order) or a schedule's file (--schedule)")
    shop = instance if isinstance(instance, Instance) else load_instance(instance, encoding=encoding)
    problem, began = build_problem(shop, objective, max, due_dates, permutation), perf_counter()
    if order is None:
        timed = read_schedule_file(local_path(schedule or ""), problem, encoding)
    else:
        timed = _decoded(problem, order, decoder)
    metrics = problem.measure(timed)
    return Result(problem, timed, metrics, "file" if order is None else decoder, seconds=perf_counter() - began)


def _decoded(problem: Problem, order: str | Sequence[int], decoder: str) -> Schedule:
    words = order.replace(",", " ").split() if isinstance(order, str) else list(map(str, order))
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"order: {brief(word)} is not a job's number")
    orders = decode(problem.instance, list(map(int, words)), decoder, problem.rule)
    try:
        return time_orders(problem.instance, orders, problem.rule)
    except ScheduleError as error:
        raise InputError(f"order: {error}") from None
