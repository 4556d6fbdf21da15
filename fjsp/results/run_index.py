"""Which runs a folder holds, in a few bytes each. Planning needs no more."""

import math
import statistics
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator

import pyarrow as pa

from fjsp.model.metrics import MEASURES
from fjsp.results.parts import DatasetParts
from fjsp.study.plan import Run, RunGroup, Study

_QUANTITIES = ("expected_makespan", *MEASURES[1:], "generations", "evaluations", "seconds")
COLUMNS = ("group_id", "replication", "status", "error", *_QUANTITIES)


class RunIndex:
    """Which stored runs have succeeded or failed, with their built-in measures and their effort."""

    def __init__(self, tables: Iterable[pa.Table] = ()) -> None:
        self.finished: dict[str, set[int]] = defaultdict(set)
        """The replications that have succeeded, by group."""
        self._quantities: dict[str, array[float]] = defaultdict(lambda: array("d"))
        self.failures: dict[tuple[str, int], str] = {}
        """The last line of the error, by group and replication."""
        for table in tables:
            self.note(table)

    @classmethod
    def of(cls, parts: DatasetParts) -> "RunIndex":
        return cls(parts.read("runs", name, COLUMNS) for name in parts.names())

    def note(self, runs: pa.Table) -> None:
        for batch in runs.select(COLUMNS).to_batches(max_chunksize=1000):
            for group, replication, status, error, *values in zip(*batch.to_pydict().values(), strict=True):
                if status != "ok":
                    self.failures[group, replication] = (error or "").strip().rpartition("\n")[2][:400]
                elif replication not in self.finished[group]:
                    self.finished[group].add(replication)
                    self._quantities[group].extend(float("nan") if value is None else value for value in values)

    @property
    def group_ids(self) -> set[str]:
        return self.finished.keys() | {group for group, _ in self.failures}

    def has_succeeded(self, group: str, replication: int) -> bool:
        return replication in self.finished.get(group, ())

    def has(self, group: str, replication: int) -> bool:
        """Whether a replication has run, well or not."""
        return self.has_succeeded(group, replication) or (group, replication) in self.failures

    def count(self, group: str, up_to: float = math.inf) -> int:
        """Count how many of a group's first replications have succeeded."""
        return sum(replication <= up_to for replication in self.finished.get(group, ()))

    def mean(self, group: str, column: str) -> float:
        return statistics.fmean(self._quantities[group][_QUANTITIES.index(column) :: len(_QUANTITIES)])

    def lacking(self, study: Study, groups: Iterable[RunGroup]) -> Iterator[Run]:
        return (run for run in study.plan(groups) if not self.has(run.group.id, run.replication))

    def planned_failures(self, study: Study) -> list[tuple[Run, str]]:
        """Return each failed run that the study plans, with its error."""
        groups = {group.id: group for group in study.groups(self).values()} if self.failures else {}
        return [
            (Run(groups[group], replication), error)
            for (group, replication), error in self.failures.items()
            if group in groups and replication <= study.replications(groups[group])
        ]

    def done(self, study: Study, groups: Iterable[RunGroup]) -> int:
        return sum(self.count(group.id, study.replications(group)) for group in groups)
