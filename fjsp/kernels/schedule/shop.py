"""A job shop as the arrays that kernels read."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.errors import InputError
from fjsp.kernels.schedule.lags import TimeLags, build_lags
from fjsp.kernels.schedule.times import LAYOUTS, TimePacking, TimeParts, Times, pack
from fjsp.model.instance import Instance
from fjsp.model.tfn import TFN, Exact, MaxRule

Indices = NDArray[np.uint32]
"""Unsigned, which spares Numba's test for a negative index."""


class MaintenanceCalendar(NamedTuple):
    """The maintenance windows in ticks, machine after machine, in order of time."""

    first_window: Indices
    down: NDArray[np.int64]
    up: NDArray[np.int64]
    resumable: bool
    whole_times: bool
    """Whether the maximum is `rank`."""


class ShopArrays(NamedTuple):
    """A job shop as arrays.

    Operations are numbered through, job after job, and only machines that can get work are counted.
    """

    first_operation: Indices
    release: Times
    job: Indices
    machine: Indices
    duration: Times
    """These two change as a kernel assigns an operation to another of its machines."""
    calendar: MaintenanceCalendar | None
    """Kernels for a shop without one are compiled without the code for windows."""
    lags: TimeLags | None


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


def build_shop(instance: Instance, ticks: TickScale) -> ShopArrays:
    lengths = [len(job.operations) for job in instance.jobs]
    index_of = {machine: index for index, machine in enumerate(instance.used_machines)}
    work = [next(iter(options.items())) for options in instance.operations]
    machines = np.array([index_of[machine] for machine, _ in work], np.uint32)
    return ShopArrays(
        first_operation=np.cumsum([0, *lengths[:-1]]).astype(np.uint32),
        release=pack(ticks.layout, [ticks.parts(TFN.crisp(job.release)) for job in instance.jobs]),
        job=np.repeat(np.arange(len(lengths), dtype=np.uint32), lengths),
        machine=machines,
        duration=pack(ticks.layout, [ticks.parts(time) for _, time in work]),
        calendar=_build_calendar(instance, ticks) if instance.maintenance else None,
        lags=build_lags(instance, ticks.layout, ticks.parts, machines),
    )


def _build_calendar(instance: Instance, ticks: TickScale) -> MaintenanceCalendar:
    windows = [instance.windows.get(machine, []) for machine in instance.used_machines]
    edges = np.array([ticks.of(edge) for each in windows for window in each for edge in window], np.int64)
    first_window = np.cumsum([0, *map(len, windows)]).astype(np.uint32)
    return MaintenanceCalendar(
        first_window, edges[::2].copy(), edges[1::2].copy(), instance.resumable, ticks.layout.rule == "rank"
    )
