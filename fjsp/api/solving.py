"""One run of an algorithm on an instance."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from fjsp.algorithms.registry import build_task, check_islands, default_algorithm
from fjsp.api.problems import InstanceSource, build_problem
from fjsp.extend.lookup import find_algorithm
from fjsp.inputs.settings import Settings
from fjsp.instances.catalogue.bounds import measure_bound
from fjsp.model.result import Result
from fjsp.search.islands.settings import IslandSettings, IslandsOrCount
from fjsp.search.running import OnProgress, run_alone
from fjsp.search.stop import StopRule
from fjsp.search.task import SearchTask
from fjsp.study.schema import Seed

_MOST_WORKERS = 16


class _Arguments(Settings):
    seed: Seed
    islands: IslandsOrCount


def solve(
    instance: InstanceSource,
    algorithm: str | type | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    seed: int = 1,
    islands: int | Mapping[str, Any] | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    stall: int | None = None,
    objective: str | type = "makespan",
    max: str = "componentwise",
    due_dates: str = "given",
    on_progress: Callable[[float], None] | None = None,
) -> Result:
    """Search for a good schedule, and return it checked.

    With no limit given, the algorithm's own applies. `islands` is their number or their settings, and starts Ray.
    """
    problem = build_problem(instance, objective, max, due_dates)
    limits = {"generations": generations, "evaluations": evaluations, "seconds": seconds, "stall": stall}
    stop = StopRule.parse(limits) if any(limit is not None for limit in limits.values()) else None
    given, chosen = _Arguments.parse({"seed": seed, "islands": islands}), dict(settings or {})
    migrants = given.islands.migrants if given.islands else 0
    method = default_algorithm(problem, chosen, migrants) if algorithm is None else find_algorithm(algorithm)
    if method.solver:
        # In a study each run has one CPU; here it has the machine.
        chosen.setdefault("workers", min(_usable_cpus(), _MOST_WORKERS))
    task = build_task(problem, method, method.parse_settings(chosen), stop)
    result = (
        run_alone(task, given.seed, on_progress)
        if given.islands is None
        else _on_islands(task, given.islands, given.seed, on_progress)
    )
    first = problem.objective.goals[0]
    return result if first.own else result.with_bound(measure_bound(problem, first.measure))


def _on_islands(task: SearchTask, islands: IslandSettings, seed: int, on_progress: OnProgress | None) -> Result:
    check_islands(islands, task.algorithm, task.settings)

    from fjsp.cluster.solving import solve_on_islands

    return solve_on_islands(task, islands, seed, min(islands.count, _usable_cpus()), on_progress)


def _usable_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
