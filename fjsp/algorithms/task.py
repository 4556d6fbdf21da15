"""An algorithm made ready for one problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fjsp.algorithms.own import OwnAlgorithm
from fjsp.algorithms.protocol import Algorithm, Search
from fjsp.algorithms.registry import require
from fjsp.algorithms.stop import Stop
from fjsp.algorithms.tally import Tally
from fjsp.inputs.errors import InputError
from fjsp.inputs.settings import Settings
from fjsp.instances.bounds import is_unbeatable, key_floor
from fjsp.kernels.shop import choose_ticks
from fjsp.model.problem import Problem
from fjsp.own.objective import OwnObjective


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
        goals = "a list of goals" + " without follows_goals = True" * isinstance(self.algorithm, OwnAlgorithm)
        needs: dict[str, Callable[[Algorithm], bool]] = {
            what: lambda able: able.handles(instance),
            goals: lambda able: able.compares_only or len(objective.goals) == 1,
            "a user's own objective": lambda able: able.takes_own_objectives or not objective.own,
        }
        require(self.algorithm, needs)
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
        return cls(problem, algorithm, algorithm.parse_settings(settings), stop)

    @property
    def own_parts(self) -> list[OwnAlgorithm | OwnObjective]:
        """What a user has written of it."""
        parts = self.algorithm, self.problem.objective.own
        return [part for part in parts if isinstance(part, OwnAlgorithm | OwnObjective)]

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
