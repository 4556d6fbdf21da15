"""A schedule under construction, and the insertion decoder that fills it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler import kernel, precompile, step
from fjsp.kernels.shop import Indices, Shop, Ticks, used_machines
from fjsp.kernels.times import Times, get, later, no_later, pack, parts, plus, put
from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule, ScheduledOperation


class Timetable(NamedTuple):
    """Each machine owns a stretch of slots, in order of time.

    The first slot of a stretch is a guard that starts before any time and ends at 0, so no loop tests for it.
    """

    guard: Indices
    last_slot: Indices
    start: Times
    end: Times
    operation: Indices
    next_operation: Indices
    job_end: Times


def build_timetable(shop: Shop, ticks: Ticks) -> Timetable:
    stretches = np.bincount(shop.machine) + 1
    guard = (np.cumsum(stretches) - stretches).astype(np.uint32)
    slots = int(stretches.sum())
    return Timetable(
        guard=guard,
        last_slot=guard.copy(),
        start=pack(ticks.layout, [(-1, -1, -1)]).repeat(slots, axis=0),
        end=pack(ticks.layout, [(0, 0, 0)]).repeat(slots, axis=0),
        operation=np.zeros(slots, np.uint32),
        next_operation=shop.first_operation.copy(),
        job_end=shop.release.copy(),
    )


@step
def clear(shop: Shop, table: Timetable) -> None:
    for machine in range(len(table.guard)):
        table.last_slot[machine] = table.guard[machine]
    for job in range(len(shop.first_operation)):
        table.next_operation[job] = shop.first_operation[job]
        put(table.job_end, job, get(shop.release, job))


@step
def decode_insertion(shop: Shop, sequence: Indices, table: Timetable) -> None:
    """Put each operation into the first gap on its machine where it ends no later than the next one starts."""
    clear(shop, table)
    for job in sequence:
        operation = table.next_operation[job]
        table.next_operation[job] = operation + 1
        machine, duration = shop.machine[operation], get(shop.duration, operation)
        ready = get(table.job_end, job)
        last = np.int64(table.last_slot[machine])
        table.last_slot[machine] = last + 1

        # Starts rise along a machine, so the search runs back from its end only while a gap is still possible.
        slot, follower = last + 1, last
        earliest_end = plus(ready, duration)
        while no_later(earliest_end, get(table.start, follower)):
            if no_later(plus(get(table.end, follower - 1), duration), get(table.start, follower)):
                slot = follower
            follower -= 1
        if slot <= last:
            # With zero durations, what is over when the job is ready may be its own predecessor.
            while slot <= last and no_later(get(table.end, slot), ready):
                slot += 1
            _make_room(table, slot, last)

        start = later(ready, get(table.end, slot - 1))
        end = plus(start, duration)
        put(table.start, slot, start)
        put(table.end, slot, end)
        table.operation[np.uint64(slot)] = operation
        put(table.job_end, job, end)


@step
def _make_room(table: Timetable, slot: np.int64, last: np.int64) -> None:
    while last >= slot:
        put(table.start, last + 1, get(table.start, last))
        put(table.end, last + 1, get(table.end, last))
        table.operation[np.uint64(last + 1)] = table.operation[np.uint64(last)]
        last -= 1


@kernel
def unpack_times(times: Times, unpacked: NDArray[np.int64]) -> None:
    for index in range(len(times)):
        unpacked[index, 0], unpacked[index, 1], unpacked[index, 2] = parts(get(times, index))


def read_schedule(instance: Instance, ticks: Ticks, table: Timetable) -> Schedule:
    """A filled timetable in the model's terms."""
    names = [(job, index + 1) for job, data in enumerate(instance.jobs, 1) for index in range(len(data.operations))]
    starts, ends = _unpacked(table.start), _unpacked(table.end)
    rows = []
    for machine, guard, last in zip(used_machines(instance), table.guard, table.last_slot, strict=True):
        for position, slot in enumerate(range(guard + 1, last + 1), 1):
            job, operation = names[table.operation[slot]]
            start, end = ticks.tfn(starts[slot]), ticks.tfn(ends[slot])
            rows.append(ScheduledOperation(job, operation, machine, position, start, end))
    return tuple(rows)


def _unpacked(times: Times) -> list[tuple[int, int, int]]:
    unpacked = np.empty((len(times), 3), np.int64)
    precompile(unpack_times, times, unpacked)
    unpack_times(times, unpacked)
    return [(low, mode, high) for low, mode, high in unpacked.tolist()]
