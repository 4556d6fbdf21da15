"""The algorithms by name, and an algorithm made ready for one problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fjsp.algorithms.protocol import Algorithm, Search
from fjsp.algorithms.rkga import RKGA
from fjsp.algorithms.stop import Stop
from fjsp.inputs.errors import InputError, unknown
from fjsp.inputs.settings import Settings
from fjsp.kernels.shop import choose_ticks
from fjsp.model.problem import Problem

ALGORITHMS = {algorithm.name: algorithm for algorithm in (RKGA,)}
DEFAULT_ALGORITHM = RKGA.name


def find_algorithm(name: str) -> Algorithm:
    if name.lower() not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name.lower()]


def list_algorithms() -> dict[str, dict[str, Any]]:
    """Each algorithm's name, with its settings and their defaults."""
    return {name: algorithm.settings().model_dump() for name, algorithm in ALGORITHMS.items()}


@dataclass(frozen=True)
class Task:
    """All that decides a run's result, but for its seed and its islands."""

    problem: Problem
    algorithm: Algorithm
    settings: Settings
    stop: Stop

    def __post_init__(self) -> None:
        instance = self.problem.instance
        if unhandled := instance.features - self.algorithm.features:
            able = [name for name, other in ALGORITHMS.items() if instance.features <= other.features]
            raise InputError(
                f"{instance.name} has {' and '.join(sorted(unhandled))}, which {self.algorithm.name} cannot handle; "
                + (f"use {' or '.join(able)}" if able else "no algorithm of this version can")
            )
        # Times that no kernel can hold are refused now, not in every run.
        choose_ticks(instance, self.problem.rule)

    @classmethod
    def of(cls, problem: Problem, algorithm: Algorithm, settings: Mapping[str, Any], stop: Stop | None) -> "Task":
        stop = stop or algorithm.default_stop(problem.instance)
        return cls(problem, algorithm, algorithm.settings.parse(settings), stop)

    def search(self) -> Search:
        return self.algorithm.search(self.problem, self.settings)
