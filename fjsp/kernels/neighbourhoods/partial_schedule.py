"""Puts a job into a schedule: each operation in turn, at the earliest place that keeps the other jobs' deadlines.

One pass over the operations, in the order of their latest starts, finds those places: an operation goes ahead of the
job's next one only if it could not start in time after it.
"""

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.rows import Floats, Indices, Integers, fill_row
from fjsp.kernels.schedule.expected import ExpectedShop
from fjsp.kernels.schedule.shop import machine_of, option_of
from fjsp.kernels.schedule.timing import TimedSchedule, operation_times, setup_quarters, tail_of

_ENDLESS = 2**63 - 1


class PartialSchedule(TimedSchedule):
    """A schedule in expected durations from which some jobs are missing. It is changed within a genome."""

    shop: ExpectedShop
    order: Indices
    """It begins with the operations that are there."""
    tail: Integers
    """By node: its latest start, negated."""
    latest_start: Integers
    """By place in the order."""
    deadline: Integers
    cost: Floats
    """By option: what is added to an operation's end when its options are compared."""
    machine_last: Indices
    """The operation at which a pass stands on each machine."""
    is_missing: NDArray[np.bool_]
    place: Indices
    """By operation: where it is to go in the order."""


def build_partial(shop: ExpectedShop, genome: Indices) -> PartialSchedule:
    (order, option, _), end = np.split(genome, 3), shop.blank_ends()
    return PartialSchedule(
        shop=shop.replace(option=option),
        end=end,
        order=order,
        tail=np.full(len(end), -_ENDLESS),
        latest_start=np.zeros(len(order), np.int64),
        deadline=np.zeros_like(shop.release),
        cost=np.zeros(len(shop.options.machine)),
        machine_last=np.zeros(shop.machine_count, np.uint32),
        is_missing=np.zeros(len(shop.release), np.bool_),
        place=np.zeros_like(order),
    )


@step
def remove_jobs(partial: PartialSchedule, jobs: Indices) -> int:
    """Take some jobs out, and return how many operations are left."""
    for job in jobs:
        partial.is_missing[job] = True
    count = 0
    for operation in partial.order:
        partial.order[count] = operation
        count += not partial.is_missing[partial.shop.job[operation]]
    for job in jobs:
        partial.is_missing[job] = False
    return count


@step
def _time_next(partial: PartialSchedule, operation: int) -> int:
    """Append an operation, and return its machine."""
    option, machine = option_of(partial.shop, operation), machine_of(partial.shop, operation)
    partial.end[operation] = operation_times(partial, operation, option, partial.machine_last[machine])[1]
    partial.machine_last[machine] = operation
    return machine


@stage
def time_forward(partial: PartialSchedule, count: int) -> None:
    fill_row(partial.machine_last, len(partial.order))
    for place in range(count):
        _time_next(partial, partial.order[place])


@step
def _sort_by_latest_start(partial: PartialSchedule, count: int) -> None:
    """The order is nearly sorted from the last time, which suits an insertion sort. Being stable, it stays valid."""
    order, latest_start, none = partial.order, partial.latest_start, len(partial.order)
    for job in range(len(partial.deadline)):
        partial.tail[none + 1 + job] = -partial.deadline[job]
    fill_row(partial.machine_last, none)
    for first in range(count - 1, -1, -1):
        place, operation = first, order[first]
        machine = machine_of(partial.shop, operation)
        tail = partial.tail[operation] = tail_of(partial.shop, partial.tail, operation, partial.machine_last[machine])
        partial.machine_last[machine] = operation
        while place + 1 < count and latest_start[place + 1] < -tail:
            order[place], latest_start[place] = order[place + 1], latest_start[place + 1]
            place += 1
        order[place], latest_start[place] = operation, -tail


@step
def _cheapest_option(partial: PartialSchedule, operation: int) -> tuple[int, int]:
    options, chosen, its_end, least = partial.shop.options, 0, 0, np.inf
    for option in range(options.first[operation] + 0, options.first[operation + 1] + 0):
        end = operation_times(partial, operation, option, partial.machine_last[options.machine[option]])[1]
        if end + partial.cost[option] < least:
            chosen, its_end, least = option, end, end + partial.cost[option]
    return chosen, its_end


@step
def _setup_delays(partial: PartialSchedule, operation: int, machine: int, end: int, passed: int, count: int) -> bool:
    """Whether the machine's next operation could not start in time after this one's end and their set-up."""
    shop = partial.shop
    if shop.lags is None:
        return False
    for place in range(passed, count):
        follower = partial.order[place]
        if partial.latest_start[place] >= end + shop.lags.longest_setup:
            break
        if machine_of(shop, follower) == machine:
            return bool(partial.latest_start[place] < end + setup_quarters(shop, machine, operation, follower))
    return False


@stage
def insert_job(partial: PartialSchedule, count: int, job: int, overrun: int) -> int:
    """Insert a job among so many operations, and return its end. The others may miss their deadlines by `overrun`."""
    shop, order, passed, machines = partial.shop, partial.order, 0, partial.shop.options.machine
    first, stop = shop.first_operation[job] + 0, shop.first_operation[job + 1] + 0
    _sort_by_latest_start(partial, count)
    fill_row(partial.machine_last, len(order))
    for operation in range(first, stop):
        option, end = _cheapest_option(partial, operation)
        while passed < count and (
            partial.latest_start[passed] < end - overrun
            or _setup_delays(partial, operation, machines[option], end - overrun, passed, count)
        ):
            if _time_next(partial, order[passed]) == machines[option]:
                option, end = _cheapest_option(partial, operation)
            passed += 1
        partial.place[operation], shop.option[operation], partial.end[operation] = passed, option, end
        partial.machine_last[machines[option]] = operation
    for operation in range(stop - 1, first - 1, -1):
        shift, place = operation - first + 1, partial.place[operation] + 0
        for source in range(count - 1, place - 1, -1):
            order[source + shift] = order[source]
        order[place + shift - 1], count = operation, place
    return int(partial.end[stop - 1])
