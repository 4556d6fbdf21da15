"""A shop: jobs, their operations, and machines."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from fjsp.model.due import DueDate
from fjsp.model.tfn import TFN, Exact

DueDateRule = Literal["given", "doublet", "total-work"]
Feature = Literal["alternative machines", "maintenance"]

Operation = Mapping[int, TFN]
"""The duration on each eligible machine."""


@dataclass(frozen=True)
class Job:
    operations: tuple[Operation, ...]
    release: Exact = 0
    due: DueDate | None = None


@dataclass(frozen=True, order=True)
class Window:
    """A machine is down for maintenance in `[start, end)`."""

    machine: int
    start: Exact
    end: Exact


@dataclass(frozen=True, repr=False)
class Instance:
    """A scheduling problem's data. Get one from `load_instance`."""

    name: str
    machines: int
    jobs: tuple[Job, ...]
    maintenance: tuple[Window, ...] = ()
    resumable: bool = False
    family: str | None = None
    """Shared by instances drawn at random from one original, whose results are also reported together."""

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.jobs)} jobs, {self.machines} machines>"

    @property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @property
    def durations(self) -> list[TFN]:
        return [time for job in self.jobs for options in job.operations for time in options.values()]

    @property
    def used_machines(self) -> list[int]:
        return sorted({machine for job in self.jobs for options in job.operations for machine in options})

    @property
    def due_dates(self) -> list[DueDate]:
        return [job.due for job in self.jobs if job.due]

    @cached_property
    def windows(self) -> dict[int, list[tuple[Exact, Exact]]]:
        """Each machine's maintenance, in order of time."""
        windows: dict[int, list[tuple[Exact, Exact]]] = {}
        for window in sorted(self.maintenance):
            windows.setdefault(window.machine, []).append((window.start, window.end))
        return windows

    @property
    def features(self) -> frozenset[Feature]:
        """What the instance has beyond a job shop, which a method must be able to handle."""
        present: dict[Feature, bool] = {
            "alternative machines": any(len(operation) > 1 for job in self.jobs for operation in job.operations),
            "maintenance": bool(self.maintenance),
        }
        return frozenset(feature for feature, has in present.items() if has)

    def with_due_dates(self, rule: DueDateRule) -> "Instance":
        return replace(self, jobs=tuple(replace(job, due=_due_date(job, rule)) for job in self.jobs))


def _due_date(job: Job, rule: DueDateRule) -> DueDate | None:
    if rule == "total-work":
        work = sum(Fraction(sum(time.mode for time in options.values()), len(options)) for options in job.operations)
        return DueDate((round(work * Fraction("1.4")), round(work * Fraction("1.61"))))
    if rule == "doublet" and job.due:
        return DueDate(job.due.numbers[-2:])
    return job.due
