"""Periodic maintenance, as the fixed windows that it comes to."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from fjsp.inputs.errors import InputError
from fjsp.model.instance import Instance, MaintenanceWindow
from fjsp.model.tfn import TFN, Exact, plain

_MOST_WINDOWS = 200_000


class PeriodicWindow(NamedTuple):
    """A window that comes back every `period`, for ever."""

    first: MaintenanceWindow
    period: Exact

    @property
    def length(self) -> Exact:
        return self.first.end - self.first.start

    @property
    def gap(self) -> Exact:
        return self.period - self.length


def with_maintenance(
    instance: Instance, fixed: Sequence[MaintenanceWindow], plans: Sequence[PeriodicWindow]
) -> Instance:
    """Add periodic maintenance to an instance, as fixed windows up to a time that no schedule can reach."""
    plan_of = {plan.first.machine: plan for plan in plans}
    if len(plan_of) < len(plans):
        raise InputError("a machine can have only one periodic window")
    for plan in plans:
        if plan.gap <= 0:
            raise InputError(f"on machine {plan.first.machine}, the period must be longer than the window")
    horizon = _horizon(instance, fixed, plan_of)
    counts = [(horizon - plan.first.start) // plan.period + 1 for plan in plans]
    if sum(counts) > _MOST_WINDOWS:
        raise InputError(
            f"the periods are too short: they give {sum(counts):,} windows; the limit is {_MOST_WINDOWS:,}"
        )
    windows = list(fixed)
    for (first, period), count in zip(plans, counts, strict=True):
        windows += [
            MaintenanceWindow(first.machine, first.start + k * period, first.end + k * period) for k in range(count)
        ]
    windows.sort()
    for earlier, later in pairwise(windows):
        if earlier.machine == later.machine and later.start < earlier.end:
            raise InputError(f"two windows of machine {later.machine} overlap at {plain(later.start)}")
    return replace(instance, maintenance=tuple(windows))


def _horizon(instance: Instance, fixed: Sequence[MaintenanceWindow], plan_of: dict[int, PeriodicWindow]) -> Exact:
    """Return a time that no schedule reaches: past the last irregular event, every operation in turn, each with its
    longest wait.
    """
    irregular = [*fixed, *(plan.first for plan in plan_of.values())]
    horizon = max([job.release for job in instance.jobs] + [window.end for window in irregular])
    for number, job in enumerate(instance.jobs, 1):
        for step, options in enumerate(job.operations, 1):
            for machine, time in options.items():
                if machine in plan_of and not instance.resumable and time.high > plan_of[machine].gap:
                    raise InputError(
                        f"job {number} operation {step} can take {plain(time.high)} on machine {machine}, and so never"
                        f" fits into the {plain(plan_of[machine].gap)} between its windows;"
                        " lengthen the period or make the work resumable"
                    )
            horizon += instance.longest_delay
            horizon += max(_longest_stay(time, plan_of.get(m), instance.resumable) for m, time in options.items())
    return horizon


def _longest_stay(time: TFN, plan: PeriodicWindow | None, resumable: bool) -> Exact:
    if plan is None:
        return time.high
    if resumable:
        return time.high + plan.length * (time.high // plan.gap + 2)
    return 2 * time.high + plan.length
