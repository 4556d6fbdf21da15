"""A schedule under construction, and the way back from it to the model."""

import numpy as np

from fjsp.inputs.garbage import without_collecting
from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.rows import Indices, copy_row
from fjsp.kernels.schedule.shop import Shop, TickScale, option_of
from fjsp.kernels.schedule.times import Times, get, pack, put, quarters, unpack
from fjsp.kernels.schedule.timing import TimedSchedule, operation_times
from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule, ScheduledOperation


class Timetable(TimedSchedule):
    """A schedule under construction. Each machine owns a stretch of slots, in order of time.

    The first slot of a stretch is a guard that holds the node for none and starts before any time, so no loop tests
    for it.
    """

    guard: Indices
    last_slot: Indices
    start: Times
    operation: Indices
    """These two by slot."""
    next_operation: Indices
    cursor: Indices
    spare_sequence: Indices

    @step
    def last_on(self, machine: int) -> int:
        return self.operation[self.last_slot[machine]]  # type: ignore[no-any-return]

    @step
    def note_first_operations(self, first: Indices) -> None:
        for machine in range(len(first)):
            first[machine] = self.operation[self.guard[machine] + 1]


def build_timetable(shop: Shop, ticks: TickScale) -> Timetable:
    stretches = np.bincount(shop.options.machine) + 1
    guard = (np.cumsum(stretches) - stretches).astype(np.uint32)
    slots = int(stretches.sum())
    return Timetable(
        shop=shop,
        end=shop.blank_ends(),
        guard=guard,
        last_slot=guard.copy(),
        start=pack(ticks.layout, [(-1, -1, -1)]).repeat(slots, axis=0),
        operation=np.full(slots, len(shop.job), np.uint32),
        next_operation=shop.first_operation.copy(),
        cursor=guard.copy(),
        spare_sequence=shop.job.copy(),
    )


@step
def clear(table: Timetable) -> None:
    copy_row(table.guard, table.last_slot)
    copy_row(table.shop.first_operation, table.next_operation)


@step
def take_next(table: Timetable, job: int) -> int:
    """Return a job's next operation, and count it as scheduled."""
    operation: int = table.next_operation[job]
    table.next_operation[job] = operation + 1
    return operation


@step
def append(table: Timetable, operation: int) -> None:
    append_as(table, operation, option_of(table.shop, operation))


@step
def append_as(table: Timetable, operation: int, option: int) -> int:
    """Put an operation last on its option's machine, and return its place there, from 0."""
    machine = table.shop.options.machine[option]
    slot = table.last_slot[machine] + 1
    table.last_slot[machine] = slot
    fill_slot(table, slot, operation, option)
    return int(slot - 1 - table.guard[machine])


@step
def fill_slot(table: Timetable, slot: int, operation: int, option: int) -> None:
    start, end = operation_times(table, operation, option, table.operation[slot - 1])
    put(table.start, slot, start)
    put(table.end, operation, end)
    table.operation[slot] = operation


@step
def linearise(table: Timetable, sequence: Indices) -> None:
    """Write the sequence of jobs, by expected start, from which appending gives the timetable's orders."""
    shop = table.shop
    copy_row(shop.first_operation, table.next_operation)
    for machine in range(len(table.guard)):
        table.cursor[machine] = table.guard[machine] + 1
    for place in range(len(sequence)):
        chosen, soonest = 0, 2**63 - 1
        for machine in range(len(table.guard)):
            slot = table.cursor[machine]
            if slot <= table.last_slot[machine]:
                start, operation = quarters(get(table.start, slot)), table.operation[slot]
                if start < soonest and table.next_operation[shop.job[operation]] == operation:
                    chosen, soonest = machine, start
        sequence[place] = shop.job[table.operation[table.cursor[chosen]]]
        table.next_operation[sequence[place]] += 1
        table.cursor[chosen] += 1


@without_collecting()
def read_schedule(instance: Instance, ticks: TickScale, table: Timetable) -> Schedule:
    """Return a filled timetable in the model's terms."""
    names = [(job, index + 1) for job, data in enumerate(instance.jobs, 1) for index in range(len(data.operations))]
    starts, ends, in_slot = unpack(table.start).tolist(), unpack(table.end).tolist(), table.operation.tolist()
    rows = []
    for machine, guard, last in zip(instance.used_machines, table.guard, table.last_slot, strict=True):
        for position, slot in enumerate(range(guard + 1, last + 1), 1):
            start, end = ticks.tfn(starts[slot]), ticks.tfn(ends[in_slot[slot]])
            job, operation = names[in_slot[slot]]
            rows.append(ScheduledOperation(job, operation, machine, position, start, end))
    return tuple(rows)
