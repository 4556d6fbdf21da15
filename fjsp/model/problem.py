"""An instance together with the choices that decide what a good schedule is."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fjsp.inputs.errors import InputError, brief, warn
from fjsp.inputs.settings import Settings
from fjsp.model.instance import DueDateRule, Instance
from fjsp.model.measures import BUILT_IN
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
        if self.due_dates == "total-work":
            note_dates_without_lags(instance)
        if any(BUILT_IN[name].needs_power for name in objective.measures):
            _require_powers(instance, objective)
        return Problem(instance, objective, self.max, self.due_dates)


def note_free_job_orders(instances: Iterable[Instance], one_order: str, free: str) -> None:
    """Say that flow shops are solved with an order for each machine. The other arguments spell the user's choices."""
    for shop in instances:
        has_choice = len(shop.jobs) > 1 and len(shop.jobs[0].operations) > 1
        if has_choice and not shop.permutation and not shop.why_no_permutation:
            warn(
                f"{shop.name} is a flow shop, and here each machine may take the jobs in its own order. Most published"
                f" figures assume one order on all machines, which {one_order} asks for; {free} ends this note"
            )
            return


def note_dates_without_lags(instance: Instance) -> None:
    if instance.setups or instance.transport:
        warn(f"the due dates of {instance.name} come from its durations, and leave no time for set-ups or transport")


def _require_powers(instance: Instance, objective: Goals) -> None:
    if not instance.power:
        raise InputError(f"the objective {objective} needs the machines' powers, and {instance.name} has none")
    if lacking := [instance.machine_label(each) for each in instance.used_machines if each not in instance.power]:
        warn(f"{instance.name} gives no power for {brief(', '.join(lacking))}, so work there takes no energy")


def _require_due_dates(instance: Instance, objective: Goals) -> None:
    remedy = "'--due-dates total-work' (in a study, 'due_dates: total-work') derives them from the durations"
    dates = instance.due_dates
    if not dates:
        raise InputError(f"the objective {objective} needs due dates, and {instance.name} has none; {remedy}")
    first = dates[0].numbers
    if len(dates) > 1 and len(set(dates)) == 1 and len(first) == 2 and first[0] == first[1]:
        warn(f"every job of {instance.name} has the due date {dates[0]}, which looks like a placeholder; {remedy}")
