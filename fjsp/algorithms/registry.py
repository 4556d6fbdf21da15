"""The algorithms by name, and an algorithm made ready for one problem."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fjsp.algorithms.annealing import ANNEALING
from fjsp.algorithms.cpsat import CPSAT
from fjsp.algorithms.dispatch import DISPATCH
from fjsp.algorithms.flow import FLOW_GA, FLOW_MEMETIC, FLOW_RKGA
from fjsp.algorithms.goal_ga import GOAL_GA
from fjsp.algorithms.memetic import MEMETIC, MULTISTART
from fjsp.algorithms.opga import OPGA
from fjsp.algorithms.protocol import Algorithm, Search
from fjsp.algorithms.rkga import RKGA
from fjsp.algorithms.rule_ga import RULE_GA
from fjsp.algorithms.smga import SMGA
from fjsp.algorithms.stop import Stop
from fjsp.algorithms.tabu_memetic import TABU_MEMETIC
from fjsp.algorithms.tally import Tally
from fjsp.inputs.errors import InputError, unknown
from fjsp.inputs.settings import Settings
from fjsp.instances.bounds import is_unbeatable, key_floor
from fjsp.kernels.shop import choose_ticks
from fjsp.model.problem import Problem

_FOR_JOB_SHOPS = (TABU_MEMETIC, RKGA, OPGA, SMGA, MEMETIC, MULTISTART, GOAL_GA, ANNEALING)
_FOR_ALTERNATIVE_MACHINES = (FLOW_GA, FLOW_MEMETIC, FLOW_RKGA, DISPATCH, RULE_GA)
ALGORITHMS = {algorithm.name: algorithm for algorithm in (*_FOR_JOB_SHOPS, *_FOR_ALTERNATIVE_MACHINES, CPSAT)}


def find_algorithm(name: str) -> Algorithm:
    if str(name).lower() not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name.lower()]


def default_algorithm(settings: Collection[str], migrants: int) -> Algorithm:
    """Calls that were written for the earlier default, with its settings or its large population, still get that."""
    own = TABU_MEMETIC.settings.model_fields
    is_for_rkga = not RKGA.settings.model_fields.keys().isdisjoint(set(settings) - own.keys())
    return (
        RKGA if is_for_rkga or ("population" not in settings and migrants > own["population"].default) else TABU_MEMETIC
    )


def list_algorithms() -> dict[str, dict[str, Any]]:
    """Each algorithm's name, with its settings and their defaults."""
    return {name: algorithm.settings().model_dump() for name, algorithm in ALGORITHMS.items()}


def require(algorithm: Algorithm, can: Callable[[Algorithm], bool], what: str) -> None:
    """Refuse what the algorithm cannot handle, and name those that can."""
    if not can(algorithm):
        able = [name for name, other in ALGORITHMS.items() if can(other)]
        advice = f"these can: {', '.join(able)}" if able else "no algorithm of this version can"
        raise InputError(f"{algorithm.name} cannot handle {what}; {advice}")


@dataclass(frozen=True)
class Task:
    """All that decides a run's result, but for its seed and its islands."""

    problem: Problem
    algorithm: Algorithm
    settings: Settings
    stop: Stop

    def __post_init__(self) -> None:
        instance, objective = self.problem.instance, self.problem.objective
        has = " and ".join(sorted(instance.features - self.algorithm.features))
        what = f"the {has} of {instance.name}" if has else f"{instance.name}, which is no flow shop"
        if self.algorithm.needs_flow_shop and not has:
            what += f": {instance.why_no_flow_shop}"
        require(self.algorithm, lambda able: able.handles(instance), what)
        require(self.algorithm, lambda able: able.compares_only or len(objective.goals) == 1, "a list of goals")
        # Times that no kernel can hold are refused now, not in every run.
        choose_ticks(instance, self.problem.rule)
        self.algorithm.check(self.problem, self.settings)
        if self.algorithm.solver and self.stop.seconds is None:
            raise InputError(f"{self.algorithm.name} counts neither generations nor evaluations; give it seconds")
        if self.algorithm.is_deterministic:
            object.__setattr__(self, "stop", Stop(generations=0))

    @classmethod
    def of(cls, problem: Problem, algorithm: Algorithm, settings: Mapping[str, Any], stop: Stop | None) -> "Task":
        stop = stop or algorithm.default_stop(problem.instance)
        return cls(problem, algorithm, algorithm.settings.parse(settings), stop)

    @cached_property
    def _floor(self) -> tuple[float, ...] | None:
        return key_floor(self.problem) if self.algorithm.stops_at_bound else None

    def is_over(self, tally: Tally) -> bool:
        return self.stop.allowance(tally.spent).used_up or self.is_solved(tally)

    def is_solved(self, tally: Tally) -> bool:
        return self._floor is not None and is_unbeatable(tally.key, self._floor)

    def search(self) -> Search | None:
        """None for a solver."""
        return self.algorithm.search(self.problem, self.settings) if self.algorithm.search else None
