"""A shop: jobs, their operations, and machines."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from fjsp.model.due import DueDate
from fjsp.model.tfn import TFN, Exact

DueDateRule = Literal["given", "doublet", "total-work", "one-sided"]
Feature = Literal["alternative machines", "maintenance"]

Operation = Mapping[int, TFN]
"""The duration on each eligible machine."""


@dataclass(frozen=True)
class Job:
    """A job's operations in the order of its route, its release time and its due date."""

    operations: tuple[Operation, ...]
    release: Exact = 0
    due: DueDate | None = None


@dataclass(frozen=True, order=True)
class MaintenanceWindow:
    """A machine is down for maintenance in `[start, end)`."""

    machine: int
    start: Exact
    end: Exact


class TimeExtent(NamedTuple):
    """How fine and how large an instance's times are."""

    denominator: int
    horizon: Exact
    """No schedule ends later."""
    last_date: Exact


@dataclass(frozen=True, repr=False)
class Instance:
    """A shop's data: its jobs, machines, durations, dates and maintenance. Get one from `load_instance` or `generate`.

    Attributes:
        name: The name that results and charts show.
        machines: The number of machines.
        jobs: The jobs, in the order of their numbers.
    """

    name: str
    machines: int
    jobs: tuple[Job, ...]
    maintenance: tuple[MaintenanceWindow, ...] = ()
    resumable: bool = False
    family: str | None = None
    """Shared by instances drawn at random from one original, whose results are also reported together."""
    job_names: tuple[str, ...] = ()
    machine_names: tuple[str, ...] = ()
    """Empty where they are only numbered."""

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.jobs)} jobs, {self.machines} machines>"

    def job_label(self, job: int) -> str:
        return self.job_names[job - 1] if 0 < job <= len(self.job_names) else str(job)

    def machine_name(self, machine: int) -> str:
        """Return a machine's name or number, as the user's file has it."""
        return self.machine_names[machine - 1] if 0 < machine <= len(self.machine_names) else str(machine)

    def machine_label(self, machine: int) -> str:
        """Return a machine's name for display, where a bare number could be taken for a job or a time."""
        return f"M{name}" if (name := self.machine_name(machine)).isdigit() else name

    def options_by_step(self) -> dict[tuple[int, int], Operation]:
        """Return each operation's machines and durations, by its job's number and its own."""
        routes = (enumerate(job.operations, 1) for job in self.jobs)
        return {(job, step): options for job, route in enumerate(routes, 1) for step, options in route}

    @property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @property
    def operations(self) -> list[Operation]:
        return [operation for job in self.jobs for operation in job.operations]

    @property
    def durations(self) -> list[TFN]:
        return [time for options in self.operations for time in options.values()]

    @property
    def used_machines(self) -> list[int]:
        return sorted({machine for options in self.operations for machine in options})

    @property
    def is_crisp(self) -> bool:
        return all(time.low == time.high for time in self.durations)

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

    @cached_property
    def extent(self) -> TimeExtent:
        durations = self.durations
        dates = [date for due in self.due_dates for date in due.numbers]
        fixed = [job.release for job in self.jobs] + [edge for w in self.maintenance for edge in (w.start, w.end)]
        denominator = math.lcm(*{time.denominator for time in [*fixed, *dates, *(p for d in durations for p in d)]})
        return TimeExtent(denominator, max(fixed) + sum(time.high for time in durations), max(dates, default=0))

    @cached_property
    def features(self) -> frozenset[Feature]:
        """What the instance has beyond a job shop, which a method must be able to handle."""
        present: dict[Feature, bool] = {
            "alternative machines": any(len(operation) > 1 for operation in self.operations),
            "maintenance": bool(self.maintenance),
        }
        return frozenset(feature for feature, has in present.items() if has)

    @cached_property
    def why_no_flow_shop(self) -> str | None:
        """Tell why this is no flow shop, if it is none.

        In a flow shop all jobs pass the same stages in the same order, and each machine belongs to one stage.
        """
        stages = [sorted(options) for options in self.jobs[0].operations]
        first_job = self.job_label(1)
        for number, job in enumerate(self.jobs, 1):
            label = self.job_label(number)
            if len(job.operations) != len(stages):
                return f"job {label} has {len(job.operations)} operations, and job {first_job} has {len(stages)}"
            for step, (options, stage) in enumerate(zip(job.operations, stages, strict=True), 1):
                if sorted(options) != stage:
                    here, first = (" or ".join(map(self.machine_label, each)) for each in (sorted(options), stage))
                    return f"operation {step} of job {label} runs on {here}, and that of job {first_job} on {first}"
        machine, visits = Counter(machine for stage in stages for machine in stage).most_common(1)[0]
        return f"machine {self.machine_name(machine)} serves {visits} stages" if visits > 1 else None

    def with_durations(self, change: Callable[[TFN], TFN]) -> "Instance":
        def changed(job: Job) -> Job:
            return replace(job, operations=tuple({m: change(t) for m, t in each.items()} for each in job.operations))

        return replace(self, jobs=tuple(map(changed, self.jobs)))

    def without_due_dates(self) -> "Instance":
        return replace(self, jobs=tuple(replace(job, due=None) for job in self.jobs))

    def with_due_dates(self, rule: DueDateRule) -> "Instance":
        return replace(self, jobs=tuple(replace(job, due=_due_date(job, rule)) for job in self.jobs))


def _due_date(job: Job, rule: DueDateRule) -> DueDate | None:
    if rule == "total-work":
        work = sum(Fraction(sum(time.mode for time in options.values()), len(options)) for options in job.operations)
        return DueDate((round(work * Fraction("1.4")), round(work * Fraction("1.61"))))
    if rule == "doublet" and job.due:
        return DueDate(job.due.numbers[-2:])
    return job.due and DueDate(job.due.numbers, is_one_sided=rule == "one-sided" and len(job.due.numbers) == 4)
