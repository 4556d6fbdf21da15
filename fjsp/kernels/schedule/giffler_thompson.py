"""The fuzzy Giffler-Thompson builder of González-Rodríguez, Vela and Puente (2010), Fig. 3."""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Integers, copy_row
from fjsp.kernels.schedule.shop import Shop, machine_of, option_of
from fjsp.kernels.schedule.times import parts
from fjsp.kernels.schedule.timetable import Timetable, append, clear, take_next
from fjsp.kernels.schedule.timing import operation_times

_DONE = 2**32 - 1


class SchedulableOperations(Struct):
    """For each job, where and when its next operation could run."""

    machine: Indices
    start: Integers
    end: Integers
    """A row for each part."""
    rivals: Indices
    """The jobs of the conflict set."""
    priority: Indices
    """By operation."""


def build_frontier(shop: Shop) -> SchedulableOperations:
    start, end = np.zeros((2, 3, len(shop.release)), np.int64)
    machine, rivals = np.zeros_like(shop.last_operation), np.zeros_like(shop.first_operation)
    return SchedulableOperations(machine, start, end, rivals, np.zeros_like(shop.job))


@step
def begin(table: Timetable, frontier: SchedulableOperations) -> None:
    clear(table)
    for job in range(len(frontier.machine)):
        _look_ahead(table, frontier, job)


@step
def _look_ahead(table: Timetable, frontier: SchedulableOperations, job: int) -> None:
    shop, operation = table.shop, table.next_operation[job]
    if operation > shop.last_operation[job]:
        frontier.machine[job], frontier.end[0, job] = _DONE, 2**63 - 1
        return
    machine = machine_of(shop, operation)
    start, end = operation_times(table, operation, option_of(shop, operation), table.last_on(machine))
    frontier.machine[job] = machine
    frontier.start[0, job], frontier.start[1, job], frontier.start[2, job] = parts(start)
    frontier.end[0, job], frontier.end[1, job], frontier.end[2, job] = parts(end)


@step
def find_rivals(frontier: SchedulableOperations) -> int:
    """List the job that could end first, and those on its machine that could start before then in some part.

    Return how many they are.
    """
    start, end = frontier.start, frontier.end
    first, low = 0, end[0, 0]
    for job in range(1, len(frontier.machine)):
        first, low = (job, end[0, job]) if end[0, job] < low else (first, low)
    machine, mode, high = frontier.machine[first], end[1, first], end[2, first]
    count = 0
    for job in range(len(frontier.machine)):
        overlaps = (start[0, job] < low) | (start[1, job] < mode) | (start[2, job] < high)
        frontier.rivals[count] = job
        count += (frontier.machine[job] == machine) & (overlaps | (job == first))
    return count


@step
def commit(table: Timetable, frontier: SchedulableOperations, job: int) -> None:
    """Schedule the job's next operation."""
    machine = frontier.machine[job]
    append(table, take_next(table, job))
    # Collected without a branch, which would be mispredicted. The conflict set has served by now.
    count = 0
    for other in range(len(frontier.machine)):
        frontier.rivals[count] = other
        count += frontier.machine[other] == machine
    for index in range(count):
        _look_ahead(table, frontier, frontier.rivals[index])


@step
def set_priorities(shop: Shop, sequence: Indices, counts: Indices, priority: Indices) -> None:
    """Give each operation its place in the sequence as its priority."""
    copy_row(shop.first_operation, counts)
    for place in range(len(sequence)):
        priority[counts[sequence[place]]] = place
        counts[sequence[place]] += 1


@step
def leftmost(table: Timetable, rivals: Indices, priority: Indices) -> int:
    chosen, place = rivals[0], priority[table.next_operation[rivals[0]]]
    for job in rivals:
        own_place = priority[table.next_operation[job]]
        chosen, place = (job, own_place) if own_place < place else (chosen, place)
    return int(chosen)


@stage
def decode_giffler_thompson(table: Timetable, sequence: Indices, frontier: SchedulableOperations) -> None:
    """Build an active schedule. The sequence settles conflicts, and is overwritten with the order that was built."""
    set_priorities(table.shop, sequence, frontier.rivals, frontier.priority)
    begin(table, frontier)
    for place in range(len(sequence)):
        sequence[place] = leftmost(table, frontier.rivals[: find_rivals(frontier)], frontier.priority)
        commit(table, frontier, sequence[place])
