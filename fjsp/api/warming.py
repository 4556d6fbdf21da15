"""Compiles ahead of time what a study, or everyday use, will need."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from functools import cache
from multiprocessing import get_context
from warnings import catch_warnings

from fjsp.algorithms.registry import ALGORITHMS, build_task
from fjsp.api.generating import generate
from fjsp.api.problems import build_problem
from fjsp.cpus import usable_cpus
from fjsp.inputs.errors import InputError, InputWarning
from fjsp.kernels.cache import CACHE_VARIABLE, cache_folder
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.search.running import run_alone
from fjsp.search.stop import StopRule
from fjsp.search.task import SearchTask
from fjsp.study.loading import find_study, load_study

_EVERYDAY = (
    ("pareto-memetic", "lei01", "pareto(makespan,ai_avg)", "componentwise"),
    ("tabu-memetic", "flow-shop", "mean_tardiness", "componentwise"),
    ("tabu-memetic", "flow-shop", "makespan", "componentwise"),
    *(
        (algorithm, "lei01", objective, rule)
        for algorithm, objective in (("tabu-memetic", "ai_avg"), ("tabu-memetic", "makespan"), ("rkga", "makespan"))
        for rule in ("rank", "componentwise")
    ),
)
"""The longest to compile come first, so that the cores end at about the same time."""


def warm(study: str | None, cpus: int | None, on_ready: Callable[[str], None]) -> None:
    """Make the first generation of each kind of run, a process a core, and name each kind once it is compiled."""
    if cache_folder() is None:
        raise InputError(f"no folder for compiled code can be written; name one in {CACHE_VARIABLE}")
    count = len(_tasks(study))
    # Each process plans the study for itself, so a user's code need not be sent to it.
    with ProcessPoolExecutor(max(1, min(count, cpus or usable_cpus())), get_context("spawn")) as pool:
        try:
            for done in as_completed([pool.submit(_compile, study, index) for index in range(count)]):
                on_ready(done.result())
        finally:
            pool.shutdown(cancel_futures=True)


@cache
def _tasks(study: str | None) -> list[SearchTask]:
    if study is None:
        return [_everyday_task(*case) for case in _EVERYDAY]
    tasks = (draft.group.task for draft in load_study(find_study(study)).drafts)
    return list({_kind_of(task): task for task in tasks if task.algorithm.search}.values())


def _everyday_task(algorithm: str, shop: str, objective: str, rule: str) -> SearchTask:
    instance = generate(shop, settings={"size": "medium"}) if shop == "flow-shop" else shop
    method = ALGORITHMS[algorithm]
    return build_task(build_problem(instance, objective, rule, "given"), method, method.settings(), None)


def _kind_of(task: SearchTask) -> tuple[object, ...]:
    """Return what can decide a run's kernels. The default solvers choose their parts by a shop's size and routes."""
    problem, instance = task.problem, task.problem.instance
    switches = [value for value in dict(task.settings).values() if isinstance(value, bool)]
    shape = instance.features, len(instance.jobs), instance.machines, instance.why_no_flow_shop is None
    layout = choose_ticks(instance, problem.rule).layout
    return task.algorithm.name, *switches, problem.objective.without_targets, layout, *shape


def _compile(study: str | None, index: int) -> str:
    with catch_warnings(action="ignore", category=InputWarning):
        task = _tasks(study)[index]
        run_alone(replace(task, stop=StopRule(generations=0)), seed=0)
    problem = task.problem
    return f"{task.algorithm.name} on {problem.instance.name}, {problem.objective.without_targets}, max {problem.rule}"
