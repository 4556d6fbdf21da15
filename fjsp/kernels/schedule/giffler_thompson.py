"""The fuzzy Giffler-Thompson builder of González-Rodríguez, Vela and Puente (2010), Fig. 3."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.schedule.shop import Indices, ShopArrays
from fjsp.kernels.schedule.times import parts
from fjsp.kernels.schedule.timetable import Timetable, append, clear, next_times

_DONE = 2**32 - 1


class SchedulableOperations(NamedTuple):
    """For each job, where and when its next operation could run."""

    machine: Indices
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    """A row for each part."""
    rivals: Indices
    """The jobs of the conflict set."""
    priority: Indices
    """By operation."""


def build_frontier(shop: ShopArrays) -> SchedulableOperations:
    by_job = shop.first_operation
    start, end = np.zeros((2, 3, len(by_job)), np.int64)
    return SchedulableOperations(np.zeros_like(by_job), start, end, np.zeros_like(by_job), np.zeros_like(shop.job))


@step
def begin(shop: ShopArrays, table: Timetable, frontier: SchedulableOperations) -> None:
    clear(shop, table)
    for job in range(len(frontier.machine)):
        _look_ahead(shop, table, frontier, job)


@step
def _look_ahead(shop: ShopArrays, table: Timetable, frontier: SchedulableOperations, job: int) -> None:
    operation = table.next_operation[job]
    if operation == len(shop.job) or shop.job[operation] != job:
        frontier.machine[job], frontier.end[0, job] = _DONE, 2**63 - 1
        return
    start, end = next_times(shop, table, job)
    frontier.machine[job] = shop.machine[operation]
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
        frontier.rivals[np.uint64(count)] = job
        count += (frontier.machine[job] == machine) & (overlaps | (job == first))
    return count


@step
def commit(shop: ShopArrays, table: Timetable, frontier: SchedulableOperations, job: int) -> None:
    """Schedule the job's next operation."""
    machine = frontier.machine[job]
    append(shop, table, job)
    # Collected without a branch, which would be mispredicted. The conflict set has served by now.
    count = 0
    for other in range(len(frontier.machine)):
        frontier.rivals[np.uint64(count)] = other
        count += frontier.machine[other] == machine
    for other in frontier.rivals[:count]:
        _look_ahead(shop, table, frontier, other)


@step
def set_priorities(shop: ShopArrays, sequence: Indices, counts: Indices, priority: Indices) -> None:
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
def decode_giffler_thompson(
    shop: ShopArrays, sequence: Indices, table: Timetable, frontier: SchedulableOperations
) -> None:
    """Build an active schedule. The sequence settles conflicts, and is overwritten with the order that was built."""
    set_priorities(shop, sequence, frontier.rivals, frontier.priority)
    begin(shop, table, frontier)
    for place in range(len(sequence)):
        sequence[place] = leftmost(table, frontier.rivals[: find_rivals(frontier)], frontier.priority)
        commit(shop, table, frontier, sequence[place])
