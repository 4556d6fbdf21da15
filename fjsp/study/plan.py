"""A study as a list of runs, each with a seed and an id that nothing else in the study can change."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fjsp.algorithms.registry import Task
from fjsp.islands.settings import Islands
from fjsp.model.instance import Instance


@dataclass(frozen=True)
class Group:
    """The replications of one algorithm on one instance."""

    label: str
    task: Task
    islands: Islands | None
    study_seed: int
    instance_fingerprint: str
    """Of the instance as it was read, so that seeds do not change with the due-date rule."""

    @property
    def instance(self) -> str:
        return self.task.problem.instance.name

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """Every setting, defaults included."""
        return {
            **self.task.settings.model_dump(),
            "stop": self.task.stop.limits,
            **({"islands": self.islands.model_dump()} if self.islands else {}),
        }

    @cached_property
    def id(self) -> str:
        problem, algorithm = self.task.problem, self.task.algorithm
        # Defaults are left out, so that a setting added in a later version does not change the ids of stored runs.
        parts = (self.task.settings, self.task.stop, self.islands)
        settings = [part.model_dump(exclude_defaults=True) if part else None for part in parts]
        facts = [
            [self.instance, self.instance_fingerprint, str(problem.objective), problem.rule, problem.due_dates],
            [self.label, algorithm.name, algorithm.revision, settings, self.study_seed],
        ]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Run:
    group: Group
    replication: int

    @property
    def id(self) -> str:
        return f"{self.group.id}-{self.replication}"

    @property
    def seed(self) -> int:
        """The same for every algorithm. It has 48 bits, so that a spreadsheet keeps all its digits."""
        where = (int(self.group.instance_fingerprint[:8], 16), self.replication)
        return int(np.random.SeedSequence(self.group.study_seed, spawn_key=where).generate_state(1, np.uint64)[0]) >> 16


@dataclass(frozen=True)
class Study:
    name: str
    runs: int
    instances: tuple[Instance, ...]
    groups: tuple[Group, ...]
    resolved: dict[str, Any]
    """The study file's other keys, with their defaults filled in."""

    def plan(self) -> Iterator[Run]:
        return (Run(group, replication) for group in self.groups for replication in range(1, self.runs + 1))
