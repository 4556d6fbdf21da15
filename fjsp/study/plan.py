"""A study as a list of runs, each with a seed and an id that nothing else in the study can change."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Protocol

import numpy as np

from fjsp.algorithms.registry import ALGORITHMS
from fjsp.extend.lookup import own_parts
from fjsp.instances.layouts.json_writing import power_hash
from fjsp.model.metrics import column_of
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.task import SearchTask
from fjsp.study.references import resolve_objective, resolve_stop

DoubletPair = Literal["middle", "last"] | None
OUTDATED_DOUBLETS = (
    "in a study of format 1 or 2, the doublets of S10.1 are the last pairs of its trapezoids, which is an easier"
    " problem than the papers'; set 'format: 3' in the study and run it again"
)


@dataclass(frozen=True)
class RunGroup:
    """The replications of one algorithm on one instance, in one block."""

    block: str
    label: str
    task: SearchTask
    islands: IslandSettings | None
    study_seed: int
    instance_fingerprint: str
    """Of the instance as it was read, so that seeds do not change with the due-date rule."""
    aims_at_mean: bool = False
    """Whether a target comes from an earlier block."""
    doublet_pair: DoubletPair = None
    """Only for S10.1's doublets: the middle pairs are the papers', and studies before format 3 took the last."""

    @property
    def instance(self) -> str:
        return self.task.problem.instance.name

    @property
    def title(self) -> str:
        return " ".join(filter(None, (self.block, self.instance, self.label)))

    @property
    def place(self) -> tuple[str, str, str]:
        """What tells it from the study's other groups, also while it waits for a mean and has no id."""
        return self.block, self.instance, self.label

    @property
    def kind(self) -> tuple[str, str, str]:
        """A key that is shared by the groups that differ only in their family's instance."""
        return self.block, self.task.problem.instance.family or self.instance, self.label

    @property
    def kind_title(self) -> str:
        return " ".join(filter(None, self.kind))

    @property
    def raised_revision(self) -> int | None:
        """The revision of a built-in algorithm, if that is no longer its first."""
        revision = self.task.algorithm.revision
        return revision if isinstance(revision, int) and revision > 1 else None

    @property
    def can_repeat(self) -> bool:
        """False for stored runs of a built-in algorithm that has another revision by now."""
        algorithm = self.task.algorithm
        return isinstance(algorithm.revision, str) or algorithm.revision == ALGORITHMS[algorithm.name].revision

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """Every setting, defaults included."""
        return {
            **self.task.settings.model_dump(),
            "stop": self.task.stop.limits,
            **({"islands": self.islands.model_dump()} if self.islands else {}),
            **({"algorithm_revision": self.raised_revision} if self.raised_revision else {}),
            **{f"{each.kind}_revision": each.code.revision for each in own_parts(self.task)},
        }

    @property
    def flat_parameters(self) -> dict[str, Any]:
        return flattened(self.parameters)

    @cached_property
    def id(self) -> str:
        problem, algorithm = self.task.problem, self.task.algorithm
        # Defaults are left out, so that a setting added in a later version does not change the ids of stored runs.
        parts = (self.task.settings, self.task.stop, self.islands)
        settings = [part.model_dump(exclude_defaults=True) if part else None for part in parts]
        facts: list[Any] = [
            [self.instance, self.instance_fingerprint, str(problem.objective), problem.rule, problem.due_dates],
            [self.block, self.label, algorithm.name, algorithm.revision, settings, self.study_seed],
        ]
        facts += [problem.objective.own.revision] if problem.objective.own else []
        # A user's code can read the names, which the fingerprint leaves out.
        facts += [problem.instance.job_names, problem.instance.machine_names] if own_parts(self.task) else []
        facts += [power_hash(problem.instance)] if problem.instance.is_power_inferred else []
        facts += ["middle pair"] if self.doublet_pair == "middle" else []
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


def flattened(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Put settings into one flat mapping, with keys such as `islands.count`."""
    flat: dict[str, Any] = {}
    for key, value in parameters.items():
        flat |= {f"{key}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {key: value}
    return flat


@dataclass(frozen=True)
class Run:
    """One replication of a group."""

    group: RunGroup
    replication: int

    @property
    def id(self) -> str:
        return f"{self.group.id}-{self.replication}"

    @property
    def title(self) -> str:
        return f"{self.group.title} #{self.replication}"

    @property
    def seed(self) -> int:
        return run_seed(self.group.study_seed, self.group.instance_fingerprint, self.replication)


def run_seed(study_seed: int, instance_fingerprint: str, replication: int) -> int:
    """A run's seed, which is the same for every algorithm. It has 48 bits, so that a spreadsheet keeps its digits."""
    where = (int(instance_fingerprint[:8], 16), replication)
    return int(np.random.SeedSequence(study_seed, spawn_key=where).generate_state(1, np.uint64)[0]) >> 16


def split_run_id(run_id: str) -> tuple[str, int]:
    """Split a run's id into its group's id and its replication."""
    group, _, replication = run_id.partition("-")
    return group, int(replication)


class StoredRunFigures(Protocol):
    """What a plan needs to know of a folder's successful runs, by the id of their group."""

    def count(self, group: str, up_to: int) -> int: ...

    def mean(self, group: str, column: str) -> float: ...


@dataclass(frozen=True, eq=False)
class GroupDraft:
    """A group as the study file gives it. If it refers to the means of earlier blocks, stand-ins hold their place."""

    group: RunGroup
    objective: str
    stop: Mapping[str, Any] | None
    sources: Mapping[str, "GroupDraft"]

    def resolve(self, ids: Mapping[str, str], stored: StoredRunFigures) -> RunGroup:
        """Fill in the means that the draft refers to. `ids` has the group of each source."""

        def mean(source: str, name: str) -> float:
            return stored.mean(ids[source], column_of(name))

        task = self.group.task
        problem = replace(task.problem, objective=resolve_objective(self.objective, task.problem.objective.own, mean))
        stop = task.stop if self.stop is None else resolve_stop(self.stop, mean)
        return replace(self.group, task=replace(task, problem=problem, stop=stop))


@dataclass(frozen=True)
class Study:
    """A checked study: its groups of runs, and how many replications each has."""

    name: str
    runs: int
    samples: int | None
    """How often to simulate each stored schedule."""
    tracks_runs: bool
    """Whether MLflow gets each run, or only the summaries."""
    drafts: tuple[GroupDraft, ...]
    document: dict[str, Any]
    """The study file with its defaults filled in, and each instance in place of its name."""
    code: Mapping[str, bytes]
    """The user's files that the document names, by their paths in a results folder."""
    raced_runs: Mapping[tuple[str, str], int] | None = None
    """In a tuning, the replications of each label on each instance."""
    further_runs: Mapping[tuple[str, str, str], int] = field(default_factory=dict)
    """The replications of the groups, by their places, that have more than `runs` in the study's folder."""

    def replications(self, group: RunGroup) -> int:
        if self.raced_runs:
            return self.raced_runs[group.label, group.instance]
        return 1 if group.task.algorithm.is_deterministic else self.further_runs.get(group.place, self.runs)

    def with_further_runs(self, counts: Mapping[tuple[str, str, str], int]) -> "Study":
        """Return the study with at least so many replications of some groups. `runs` rises to what all have."""
        further = {place: count for place, count in counts.items() if count > self.runs}
        if self.raced_runs or not further:
            return self
        random = [draft.group for draft in self.drafts if not draft.group.task.algorithm.is_deterministic]
        runs = min((further.get(group.place, self.runs) for group in random), default=self.runs)
        return replace(self, runs=runs, document=self.document | {"runs": runs}, further_runs=further)

    @property
    def size(self) -> int:
        """The number of runs."""
        return sum(self.replications(draft.group) for draft in self.drafts)

    def groups(self, stored: StoredRunFigures | None = None) -> dict[GroupDraft, RunGroup]:
        """Return the groups that can run, given the stored runs: a mean needs all the replications of its source.

        It is the mean that the tables show, so it includes those stored beyond `runs`.
        """
        groups: dict[GroupDraft, RunGroup] = {}

        def is_complete(source: GroupDraft) -> bool:
            wanted = self.replications(source.group)
            return stored is not None and source in groups and stored.count(groups[source].id, wanted) == wanted

        for draft in self.drafts:
            if not draft.sources:
                groups[draft] = draft.group
            elif stored is not None and all(map(is_complete, draft.sources.values())):
                ids = {key: groups[source].id for key, source in draft.sources.items()}
                groups[draft] = draft.resolve(ids, stored)
        return groups

    def plan(self, groups: Iterable[RunGroup]) -> Iterator[Run]:
        return (Run(group, number) for group in groups for number in range(1, self.replications(group) + 1))
