"""Everything that is measured on a timed schedule."""

from dataclasses import dataclass, field
from fractions import Fraction

from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import TFN, MaxRule, maximum

DUE_DATE_MEASURES = ("ai_min", "ai_avg", "max_tardiness", "mean_tardiness")
MEASURES = ("makespan", "max_idleness", *DUE_DATE_MEASURES)
MAXIMISED = ("ai_min", "ai_avg")
METRIC_COLUMNS = ("makespan_1", "makespan_2", "makespan_3", "expected_makespan", *MEASURES[1:])


@dataclass(frozen=True)
class Metrics:
    """A schedule's fuzzy makespan, and the exact value of each measure."""

    makespan: TFN
    values: dict[str, Fraction] = field(repr=False)
    """Each measure's value; the makespan's is its expected value. Due-date measures need a due date."""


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
    dated = [(job.due, job_end[number]) for number, job in enumerate(instance.jobs, 1) if job.due]
    if dated:
        agreements = [due.agreement(end) for due, end in dated]
        delays = [due.tardiness(end) for due, end in dated]
        values |= {
            "ai_min": min(agreements),
            "ai_avg": Fraction(sum(agreements), len(dated)),
            "max_tardiness": maximum("componentwise", *delays).expected,
            "mean_tardiness": Fraction(sum(delay.expected for delay in delays), len(dated)),
        }
    return Metrics(makespan, values)
