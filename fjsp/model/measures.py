"""The built-in measures, each as one record with its exact definition."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from statistics import fmean

from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import TFN, Exact, MaxRule, maximum


class Basis(IntEnum):
    """What a measure counts of each job or machine. It tells a local search which of them hold the measure back."""

    COMPLETION, IDLENESS, AGREEMENT, TARDINESS, FLOW_TIME, LOAD = range(6)


class ScheduleFacts:
    """What the measures read of a timed schedule."""

    def __init__(self, instance: Instance, schedule: Schedule, rule: MaxRule) -> None:
        self.instance, self.schedule = instance, schedule
        self.job_end = {row.job: row.end for row in schedule}
        self.machine_end = {row.machine: row.end for row in sorted(schedule, key=lambda row: row.position)}
        self.makespan = maximum(rule, *self.job_end.values())

    @cached_property
    def agreements(self) -> list[Fraction]:
        return [job.due.agreement(self.job_end[number]) for number, job in enumerate(self.instance.jobs, 1) if job.due]

    @cached_property
    def tardiness(self) -> list[TFN]:
        return [job.due.tardiness(self.job_end[number]) for number, job in enumerate(self.instance.jobs, 1) if job.due]

    @cached_property
    def loads(self) -> dict[int, Fraction]:
        quarters: dict[int, Exact] = dict.fromkeys(self.machine_end, 0)
        for row in self.schedule:
            options = self.instance.jobs[row.job - 1].operations[row.operation - 1]
            quarters[row.machine] += options[row.machine].ranking()[0]
        return {machine: Fraction(load, 4) for machine, load in quarters.items()}


@dataclass(frozen=True)
class Measure:
    """A built-in measure. Its fast version has the same name, in `kernels/schedule/measures.py`."""

    name: str
    basis: Basis
    is_sum: bool
    """Whether every job or machine adds to it. Otherwise the worst one decides."""
    exact: Callable[[ScheduleFacts], Exact]
    typical_change: Callable[[Instance, float], float] = lambda instance, duration: duration / 5
    """By about how much one move changes it, given the mean duration. That is the default solver's temperature."""
    is_weighted: bool = False
    needs_power: bool = False

    @property
    def maximised(self) -> bool:
        return self.basis == Basis.AGREEMENT

    @property
    def needs_due_dates(self) -> bool:
        return self.basis in (Basis.AGREEMENT, Basis.TARDINESS)

    @property
    def sums_jobs(self) -> bool:
        return self.is_sum and self.basis != Basis.LOAD


def _max_idleness(facts: ScheduleFacts) -> Exact:
    return maximum("componentwise", *(facts.makespan - end for end in facts.machine_end.values())).expected


def _weighted_tardiness(facts: ScheduleFacts) -> Exact:
    weights = (job.weight for job in facts.instance.jobs if job.due)
    return sum(weight * delay.expected for weight, delay in zip(weights, facts.tardiness, strict=True))


def _mean_flow_time(facts: ScheduleFacts) -> Exact:
    jobs = facts.instance.jobs
    return Fraction(
        sum(end.ranking()[0] - 4 * jobs[job - 1].release for job, end in facts.job_end.items()), 4 * len(jobs)
    )


def _energy(facts: ScheduleFacts) -> Exact:
    total, powers = Fraction(0), facts.instance.power
    for first in (row for row in facts.schedule if row.position == 1 and row.machine in powers):
        power, load = powers[first.machine], facts.loads[first.machine]
        waiting = facts.machine_end[first.machine].expected - first.start.expected - load
        total += power.active * load + power.idle * waiting
    return total


_RECORDS = (
    Measure("makespan", Basis.COMPLETION, is_sum=False, exact=lambda facts: facts.makespan.expected),
    Measure("max_idleness", Basis.IDLENESS, is_sum=False, exact=_max_idleness),
    Measure(
        "ai_min",
        Basis.AGREEMENT,
        is_sum=False,
        exact=lambda facts: min(facts.agreements),
        typical_change=lambda instance, duration: 0.02,
    ),
    Measure(
        "ai_avg",
        Basis.AGREEMENT,
        is_sum=True,
        exact=lambda facts: Fraction(sum(facts.agreements), len(facts.agreements)),
        typical_change=lambda instance, duration: 0.2 / len(instance.due_dates),
    ),
    Measure(
        "max_tardiness",
        Basis.TARDINESS,
        is_sum=False,
        exact=lambda facts: maximum("componentwise", *facts.tardiness).expected,
    ),
    Measure(
        "mean_tardiness",
        Basis.TARDINESS,
        is_sum=True,
        exact=lambda facts: Fraction(sum(delay.expected for delay in facts.tardiness), len(facts.tardiness)),
        typical_change=lambda instance, duration: duration / len(instance.due_dates),
    ),
    Measure(
        "weighted_tardiness",
        Basis.TARDINESS,
        is_sum=True,
        exact=_weighted_tardiness,
        typical_change=lambda instance, duration: duration * fmean(job.weight for job in instance.jobs if job.due),
        is_weighted=True,
    ),
    Measure(
        "mean_flow_time",
        Basis.FLOW_TIME,
        is_sum=True,
        exact=_mean_flow_time,
        typical_change=lambda instance, duration: duration / len(instance.jobs),
    ),
    Measure("total_workload", Basis.LOAD, is_sum=True, exact=lambda facts: sum(facts.loads.values())),
    Measure(
        "max_workload",
        Basis.LOAD,
        is_sum=False,
        exact=lambda facts: max(facts.loads.values()),
        typical_change=lambda instance, duration: duration / 50,
    ),
    Measure(
        "energy",
        Basis.LOAD,
        is_sum=True,
        exact=_energy,
        typical_change=lambda instance, duration: duration / 5 * fmean(map(max, instance.power.values())),
        needs_power=True,
    ),
)
BUILT_IN = {record.name: record for record in _RECORDS}
