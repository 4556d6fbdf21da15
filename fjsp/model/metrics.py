"""Everything that is measured on a timed schedule."""

from dataclasses import dataclass, field
from fractions import Fraction

from fjsp.model.instance import Instance
from fjsp.model.measures import BUILT_IN, Basis, ScheduleFacts
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import TFN, MaxRule

MEASURES = tuple(BUILT_IN)
PAPER_MEASURES, FURTHER_MEASURES = MEASURES[:6], MEASURES[6:]
"""Users' own objectives may have the further names too, and only some results folders have columns for them."""
LOAD_MEASURES = tuple(name for name, record in BUILT_IN.items() if record.basis == Basis.LOAD)
DUE_DATE_MEASURES = tuple(name for name, record in BUILT_IN.items() if record.needs_due_dates)
MAXIMISED = tuple(name for name, record in BUILT_IN.items() if record.maximised)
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
    facts, has_dates = ScheduleFacts(instance, schedule, rule), bool(instance.due_dates)
    values = {
        name: Fraction(record.exact(facts))
        for name, record in BUILT_IN.items()
        if (has_dates or not record.needs_due_dates) and (instance.power or not record.needs_power)
    }
    return Metrics(facts.makespan, values)
