"""An instance together with the choices that decide what a good schedule is."""

from dataclasses import dataclass, replace

from fjsp.inputs.errors import InputError, warn
from fjsp.inputs.settings import Settings
from fjsp.model.instance import DueDateRule, Instance
from fjsp.model.metrics import Metrics, measure
from fjsp.model.objective import Goals
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import MaxRule


@dataclass(frozen=True)
class Problem:
    """An instance with its objective, its maximum rule and its due-date rule."""

    instance: Instance
    """With the due dates that `due_dates` gives."""
    objective: Goals
    rule: MaxRule
    due_dates: DueDateRule

    def measure(self, schedule: Schedule) -> Metrics:
        metrics, own = measure(self.instance, schedule, self.rule), self.objective.own
        if own is None:
            return metrics
        return replace(metrics, values=metrics.values | {own.name: own.of(self.instance, schedule, metrics.makespan)})


class ModelSettings(Settings):
    """The maximum rule and the due-date rule, as a user gives them."""

    max: MaxRule = "componentwise"
    due_dates: DueDateRule = "given"

    def problem(self, instance: Instance, objective: Goals) -> Problem:
        instance = instance.with_due_dates(self.due_dates)
        if objective.needs_due_dates:
            _require_due_dates(instance, objective)
        return Problem(instance, objective, self.max, self.due_dates)


def _require_due_dates(instance: Instance, objective: Goals) -> None:
    remedy = "'--due-dates total-work' (in a study, 'due_dates: total-work') derives them from the durations"
    dates = instance.due_dates
    if not dates:
        raise InputError(f"the objective {objective} needs due dates, and {instance.name} has none; {remedy}")
    first = dates[0].numbers
    if len(dates) > 1 and len(set(dates)) == 1 and len(first) == 2 and first[0] == first[1]:
        warn(f"every job of {instance.name} has the due date {dates[0]}, which looks like a placeholder; {remedy}")
