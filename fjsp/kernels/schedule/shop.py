"""A shop as the arrays that kernels read."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fjsp.inputs.errors import InputError
from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Integers, copy_row
from fjsp.kernels.schedule.lags import TimeLags, build_lags
from fjsp.kernels.schedule.times import LAYOUTS, Time, TimePacking, TimeParts, Times, get, pack, zeros_like
from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN, Exact, MaxRule


class Options(Struct):
    """The ways in which the operations can be done. They are numbered through, as the instance lists them."""

    first: Indices
    """By operation, and one more for the end."""
    machine: Indices
    duration: Times


class MaintenanceCalendar(Struct):
    """The maintenance windows in ticks, machine after machine, in order of time."""

    first_window: Indices
    down: Integers
    up: Integers
    resumable: bool
    whole_times: bool
    """Whether the maximum is `rank`."""


class Shop(Struct):
    """A shop as arrays. Only machines that can get work are counted.

    Its nodes are the operations, job after job, then one for "none" that ends at 0, then one for each job, which ends
    at the job's release. A feature that the shop lacks is None, and its code is not compiled.
    """

    machine_count: int
    first_operation: Indices
    """By job, and one more for the end."""
    last_operation: Indices
    release: Times
    job: Indices
    job_before: Indices
    job_after: Indices
    """By operation. Beyond either end of a route lies the job's own node."""
    options: Options
    option: Indices
    """By operation: the one that it has in the schedule at hand."""
    calendar: MaintenanceCalendar | None
    lags: TimeLags | None

    def blank_ends(self) -> Times:
        """Return an array for the end of each node, with those that are fixed filled in."""
        return np.concatenate([zeros_like(self.release, len(self.job) + 1), self.release])


@step
def has_alternatives(shop: Shop) -> bool:
    return len(shop.options.machine) > len(shop.job)


@step
def option_of(shop: Shop, operation: int) -> int:
    # In a job shop this spares the hottest loops a load.
    return int(shop.option[operation]) if has_alternatives(shop) else operation


@step
def machine_of(shop: Shop, operation: int) -> int:
    return shop.options.machine[option_of(shop, operation)]  # type: ignore[no-any-return]


@step
def duration_of(shop: Shop, operation: int) -> Time:
    return get(shop.options.duration, option_of(shop, operation))


@step
def as_operations(shop: Shop, sequence: Indices, counts: Indices, operations: Indices) -> None:
    """Turn a sequence of jobs, in which a job's k-th entry is its k-th operation, into those operations."""
    copy_row(shop.first_operation, counts)
    for place in range(len(sequence)):
        job = sequence[place]
        operations[place] = counts[job]
        counts[job] += 1


class TickScale(NamedTuple):
    """The whole units in which kernels count an instance's time."""

    per_unit: int
    layout: TimePacking

    def of(self, time: Exact) -> int:
        return int(time * self.per_unit)

    def parts(self, time: TFN) -> TimeParts:
        return self.of(time.low), self.of(time.mode), self.of(time.high)

    def tfn(self, parts: TimeParts) -> TFN:
        return TFN(*parts) if self.per_unit == 1 else TFN(*(Fraction(part, self.per_unit) for part in parts))


def choose_ticks(instance: Instance, rule: MaxRule) -> TickScale:
    """Choose the coarsest ticks that are exact, in the narrowest layout that no schedule can overflow."""
    per_unit, horizon, last_date = instance.extent
    for layout in LAYOUTS:
        if layout.rule == rule and horizon * per_unit < layout.horizon and last_date * per_unit < 2**62:
            return TickScale(per_unit, layout)
    raise InputError(
        f"{instance.name}: times up to {float(max(horizon, last_date)):.3g} in steps of {1 / per_unit:.3g} need more"
        " than 18 digits; round the times to fewer decimals or use a larger unit"
    )


def build_shop(instance: Instance, ticks: TickScale) -> Shop:
    index_of = {machine: index for index, machine in enumerate(instance.used_machines)}
    options = Options(
        first=np.cumsum([0, *map(len, instance.operations)]).astype(np.uint32),
        machine=np.array([index_of[machine] for operation in instance.operations for machine in operation], np.uint32),
        duration=pack(ticks.layout, list(map(ticks.parts, instance.durations))),
    )
    lengths = [len(job.operations) for job in instance.jobs]
    first, operations = np.cumsum([0, *lengths]).astype(np.uint32), np.arange(sum(lengths), dtype=np.uint32)
    job_before, job_after = operations - 1, operations + 1
    job_before[first[:-1]] = job_after[first[1:] - 1] = len(operations) + 1 + np.arange(len(lengths))
    return Shop(
        machine_count=len(index_of),
        first_operation=first,
        last_operation=first[1:] - 1,
        release=pack(ticks.layout, [ticks.parts(TFN.crisp(job.release)) for job in instance.jobs]),
        job=np.repeat(np.arange(len(lengths), dtype=np.uint32), lengths),
        job_before=job_before,
        job_after=job_after,
        options=options,
        option=options.first[:-1].copy(),
        calendar=_build_calendar(instance, ticks) if instance.maintenance else None,
        lags=build_lags(instance, ticks.layout, ticks.parts),
    )


def _build_calendar(instance: Instance, ticks: TickScale) -> MaintenanceCalendar:
    windows = [instance.windows.get(machine, []) for machine in instance.used_machines]
    edges = np.array([ticks.of(edge) for each in windows for window in each for edge in window], np.int64)
    first_window = np.cumsum([0, *map(len, windows)]).astype(np.uint32)
    return MaintenanceCalendar(
        first_window, edges[::2].copy(), edges[1::2].copy(), instance.resumable, ticks.layout.rule == "rank"
    )
