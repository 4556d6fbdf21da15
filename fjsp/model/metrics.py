"""Everything that is measured on a timed schedule."""

from dataclasses import dataclass, field
from fractions import Fraction

from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import TFN, Exact, MaxRule, maximum

PAPER_MEASURES = ("makespan", "max_idleness", "ai_min", "ai_avg", "max_tardiness", "mean_tardiness")
LOAD_MEASURES = ("total_workload", "max_workload", "energy")
FURTHER_MEASURES = ("weighted_tardiness", "mean_flow_time", *LOAD_MEASURES)
"""Users' own objectives may have these names too, and only some results folders have columns for them."""
MEASURES = (*PAPER_MEASURES, *FURTHER_MEASURES)
DUE_DATE_MEASURES = ("ai_min", "ai_avg", "max_tardiness", "mean_tardiness", "weighted_tardiness")
MAXIMISED = ("ai_min", "ai_avg")
METRIC_COLUMNS = ("makespan_1", "makespan_2", "makespan_3", "expected_makespan", *MEASURES[1:])


@dataclass(frozen=True)
class Metrics:
    """A schedule's fuzzy makespan, and the exact value of each measure."""

    makespan: TFN
    values: dict[str, Fraction] = field(repr=False)
    """Each measure's value; the makespan's is its expected value. Due-date measures need a due date, and the
    energy needs a power."""


def column_of(name: str) -> str:
    """Return the column in which results keep a built-in measure."""
    return "expected_makespan" if name == "makespan" else name


def title_of(name: str) -> str:
    """Return the name under which a reader sees a measure."""
    return "expected makespan" if name == "makespan" else name


def measure(instance: Instance, schedule: Schedule, rule: MaxRule) -> Metrics:
    job_end = {row.job: row.end for row in schedule}
    machine_end = {row.machine: row.end for row in sorted(schedule, key=lambda row: row.position)}
    makespan = maximum(rule, *job_end.values())
    idleness = maximum("componentwise", *(makespan - end for end in machine_end.values()))
    values = {"makespan": makespan.expected, "max_idleness": idleness.expected}
    flow = sum(end.ranking()[0] - 4 * instance.jobs[job - 1].release for job, end in job_end.items())
    values |= _due_date_measures(instance, job_end) | {"mean_flow_time": Fraction(flow, 4 * len(job_end))}
    return Metrics(makespan, values | _load_measures(instance, schedule, machine_end))


def _due_date_measures(instance: Instance, job_end: dict[int, TFN]) -> dict[str, Fraction]:
    dated = [(job.due, job_end[number], job.weight) for number, job in enumerate(instance.jobs, 1) if job.due]
    if not dated:
        return {}
    agreements = [due.agreement(end) for due, end, _ in dated]
    delays = [due.tardiness(end) for due, end, _ in dated]
    return {
        "ai_min": min(agreements),
        "ai_avg": Fraction(sum(agreements), len(dated)),
        "max_tardiness": maximum("componentwise", *delays).expected,
        "mean_tardiness": Fraction(sum(delay.expected for delay in delays), len(dated)),
        "weighted_tardiness": Fraction(
            sum(weight * delay.expected for (_, _, weight), delay in zip(dated, delays, strict=True))
        ),
    }


def _load_measures(instance: Instance, schedule: Schedule, machine_end: dict[int, TFN]) -> dict[str, Fraction]:
    quarters: dict[int, Exact] = dict.fromkeys(machine_end, 0)
    for row in schedule:
        quarters[row.machine] += instance.jobs[row.job - 1].operations[row.operation - 1][row.machine].ranking()[0]
    loads = {machine: Fraction(load, 4) for machine, load in quarters.items()}
    values = {"total_workload": Fraction(sum(loads.values())), "max_workload": max(loads.values())}
    if instance.power:
        values["energy"] = Fraction(0)
        for first in (row for row in schedule if row.position == 1 and row.machine in instance.power):
            power, load = instance.power[first.machine], loads[first.machine]
            waiting = machine_end[first.machine].expected - first.start.expected - load
            values["energy"] += power.active * load + power.idle * waiting
    return values
