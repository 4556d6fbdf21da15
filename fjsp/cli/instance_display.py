"""How `fjsp instances` shows an instance."""

from collections.abc import Iterator
from typing import get_args

from fjsp.instances.catalogue import shipped
from fjsp.instances.catalogue.best_known import best_known, best_published
from fjsp.instances.catalogue.bounds import known_bound
from fjsp.model.instance import Instance, Operation
from fjsp.model.tfn import MaxRule, plain

CATALOGUE_HEADINGS = ("name", "size", "due dates", "best makespan", "source")
_WINDOWS_SHOWN = 5


def catalogue_row(instance: Instance) -> tuple[str, ...]:
    size, best = f"{len(instance.jobs)}x{instance.machines}", _best_makespan(instance, "componentwise")
    return instance.name, size, _due_date_kinds(instance), best, _source(instance)


def _source(instance: Instance) -> str:
    entry = shipped.entries().get(instance.name)
    return "added" if entry is None or shipped.load_shipped(instance.name) != instance else entry.source


def _best_makespan(instance: Instance, rule: MaxRule) -> str:
    """Format the range from the bound to the best known makespan, or the optimum alone."""
    known = best_known(instance, rule)
    if (best := known.value if known else best_published(instance)) is None:
        return ""
    ends = dict.fromkeys((known_bound(instance, rule).value, best))
    return " to ".join(str(plain(end)) for end in ends) + ("" if known else " (published)")


def _due_date_kinds(instance: Instance) -> str:
    kinds = {len(due.numbers) for due in instance.due_dates}
    return ", ".join({1: "crisp", 2: "doublet", 4: "trapezoid"}[kind] for kind in sorted(kinds)) or "none"


def describe(instance: Instance) -> str:
    size = f"{len(instance.jobs)} jobs, {instance.machines} machines, {instance.operation_count} operations"
    lines = [f"{instance.name}: {size}; due dates: {_due_date_kinds(instance)}", ""]
    rules: dict[MaxRule, str] = (
        {"rank": ""} if instance.is_crisp else {rule: f" ({rule})" for rule in get_args(MaxRule)}
    )
    notes = [f"best makespan {best}{note}" for rule, note in rules.items() if (best := _best_makespan(instance, rule))]
    if notes := [source for source in [_source(instance)] if source != "added"] + notes:
        lines.insert(1, "; ".join(notes))
    for number, job in enumerate(instance.jobs, 1):
        release = f", release {plain(job.release)}" if job.release else ""
        due, weight = f", due {job.due}" * bool(job.due), f", weight {plain(job.weight)}" * (job.weight != 1)
        kinds = f", kinds {' '.join(map(str, job.kinds))}" * bool(job.kinds)
        lines.append(f"job {instance.job_label(number)}{release}{due}{weight}{kinds}")
        lines.append("  " + "  ".join(_options(instance, options) for options in job.operations))
    work = "work resumes after it" if instance.resumable else "work must avoid it"
    for machine, windows in instance.windows.items():
        spans = ", ".join(f"{plain(start)} to {plain(end)}" for start, end in windows[:_WINDOWS_SHOWN])
        more = f" and {len(windows) - _WINDOWS_SHOWN} more" * (len(windows) > _WINDOWS_SHOWN)
        lines.append(f"maintenance of {instance.machine_label(machine)} ({work}): {spans}{more}")
    return "\n".join([*lines, *_machine_data(instance)])


def _machine_data(instance: Instance) -> Iterator[str]:
    for what, times in (("set-ups", instance.setups), ("transport times", instance.transport)):
        if times:
            least, most = min(time.low for time in times.values()), max(time.high for time in times.values())
            yield f"{what}: {len(times):,}, from {plain(least)} to {plain(most)} (--json lists them)"
    if instance.power:
        powers = (
            f"{instance.machine_label(m)} {plain(active)}/{plain(idle)}" for m, (active, idle) in instance.power.items()
        )
        reading = ", as we read the file's last two lists" * instance.is_power_inferred
        yield f"powers, active/idle{reading}: {', '.join(powers)}"
    if instance.permutation:
        yield "all machines take the jobs in one order"


def _options(instance: Instance, operation: Operation) -> str:
    return " or ".join(
        f"{instance.machine_label(machine)} {plain(time.mode) if time.low == time.high else time}"
        for machine, time in operation.items()
    )
