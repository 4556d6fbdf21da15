"""A schedule under construction, and the way back from it to the model."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.garbage import without_collecting
from fjsp.kernels.compiler.decorators import kernel, precompile, step
from fjsp.kernels.schedule.lags import with_arrival, with_setup
from fjsp.kernels.schedule.maintenance import run_from
from fjsp.kernels.schedule.options import MachineOptions
from fjsp.kernels.schedule.shop import Indices, ShopArrays, TickScale
from fjsp.kernels.schedule.times import Time, Times, get, later, pack, parts, put
from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule, ScheduledOperation


class Timetable(NamedTuple):
    """A schedule under construction. Each machine owns a stretch of slots, in order of time.

    The first slot of a stretch is a guard that starts before any time and ends at 0, so no loop tests for it. Its
    operation is the one after the last, which stands for none.
    """

    guard: Indices
    last_slot: Indices
    start: Times
    end: Times
    operation: Indices
    next_operation: Indices
    job_end: Times
    machine_end: Times
    cursor: Indices
    spare_sequence: Indices


def build_timetable(shop: ShopArrays, options: MachineOptions, ticks: TickScale) -> Timetable:
    stretches = np.bincount(options.machine) + 1
    guard = (np.cumsum(stretches) - stretches).astype(np.uint32)
    slots = int(stretches.sum())
    return Timetable(
        guard=guard,
        last_slot=guard.copy(),
        start=pack(ticks.layout, [(-1, -1, -1)]).repeat(slots, axis=0),
        end=pack(ticks.layout, [(0, 0, 0)]).repeat(slots, axis=0),
        operation=np.full(slots, len(shop.job), np.uint32),
        next_operation=shop.first_operation.copy(),
        job_end=shop.release.copy(),
        machine_end=pack(ticks.layout, [(0, 0, 0)] * len(guard)),
        cursor=guard.copy(),
        spare_sequence=shop.job.copy(),
    )


@step
def clear(shop: ShopArrays, table: Timetable) -> None:
    for machine in range(len(table.guard)):
        table.last_slot[machine] = table.guard[machine]
    for job in range(len(shop.first_operation)):
        table.next_operation[job] = shop.first_operation[job]
        put(table.job_end, job, get(shop.release, job))


@step
def finish(shop: ShopArrays, table: Timetable) -> None:
    for machine in range(len(table.guard)):
        # A machine that got no work must not count as idle, so it takes the end of one that did.
        last = table.last_slot[machine]
        put(
            table.machine_end,
            machine,
            get(table.end, last if last > table.guard[machine] else table.last_slot[shop.machine[0]]),
        )


@step
def next_times(shop: ShopArrays, table: Timetable, job: int) -> tuple[Time, Time]:
    """The start and end of the job's next operation if it went last on its machine."""
    operation = table.next_operation[job]
    machine = shop.machine[operation]
    last = table.last_slot[machine]
    ready = with_arrival(shop.lags, get(table.job_end, job), operation, machine)
    free = with_setup(shop.lags, get(table.end, last), machine, table.operation[last], operation)
    return run_from(shop.calendar, machine, later(ready, free), get(shop.duration, operation))


@step
def append(shop: ShopArrays, table: Timetable, job: int) -> None:
    start, end = next_times(shop, table, job)
    machine = shop.machine[table.next_operation[job]]
    table.last_slot[machine] += 1
    fill_slot(table, table.last_slot[machine], job, start, end)


@step
def fill_slot(table: Timetable, slot: Any, job: int, start: Time, end: Time) -> None:
    put(table.start, slot, start)
    put(table.end, slot, end)
    put(table.job_end, job, end)
    table.operation[np.uint64(slot)] = table.next_operation[job]
    table.next_operation[job] += 1


@step
def linearise(shop: ShopArrays, table: Timetable, sequence: Indices) -> None:
    """The sequence of jobs, by expected start, from which appending gives the timetable's orders."""
    for job in range(len(shop.first_operation)):
        table.next_operation[job] = shop.first_operation[job]
    for machine in range(len(table.guard)):
        table.cursor[machine] = table.guard[machine] + 1
    for place in range(len(sequence)):
        chosen, soonest = 0, 2**63 - 1
        for machine in range(len(table.guard)):
            slot = table.cursor[machine]
            if slot <= table.last_slot[machine]:
                low, mode, high = parts(get(table.start, slot))
                operation = table.operation[slot]
                if low + 2 * mode + high < soonest and table.next_operation[shop.job[operation]] == operation:
                    chosen, soonest = machine, low + 2 * mode + high
        sequence[place] = shop.job[table.operation[table.cursor[chosen]]]
        table.next_operation[sequence[place]] += 1
        table.cursor[chosen] += 1


@kernel
def unpack_times(times: Times, unpacked: NDArray[np.int64]) -> None:
    for index in range(len(times)):
        unpacked[index, 0], unpacked[index, 1], unpacked[index, 2] = parts(get(times, index))


@without_collecting()
def read_schedule(instance: Instance, ticks: TickScale, table: Timetable) -> Schedule:
    """A filled timetable in the model's terms."""
    names = [(job, index + 1) for job, data in enumerate(instance.jobs, 1) for index in range(len(data.operations))]
    starts, ends = unpack(table.start).tolist(), unpack(table.end).tolist()
    rows = []
    for machine, guard, last in zip(instance.used_machines, table.guard, table.last_slot, strict=True):
        for position, slot in enumerate(range(guard + 1, last + 1), 1):
            job, operation = names[table.operation[slot]]
            start, end = ticks.tfn(starts[slot]), ticks.tfn(ends[slot])
            rows.append(ScheduledOperation(job, operation, machine, position, start, end))
    return tuple(rows)


def unpack(times: Times) -> NDArray[np.int64]:
    """Return a row of low, mode and high for each time."""
    unpacked = np.empty((len(times), 3), np.int64)
    precompile(unpack_times, times, unpacked)
    unpack_times(times, unpacked)
    return unpacked
