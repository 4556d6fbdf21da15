"""Puts a job into a schedule: each operation in turn, at the earliest place that keeps the other jobs' deadlines.

One pass over the operations, in the order of their latest starts, finds those places: an operation goes ahead of the
job's next one only if it could not start in time after it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.expected import ExpectedDurationShop, Moments
from fjsp.kernels.schedule.lags import TimeLags, has_lags, setup_weight, transport_weight
from fjsp.kernels.schedule.shop import Indices

_ENDLESS = 2**63 - 1


class PartialSchedule(NamedTuple):
    """A schedule in expected durations from which some jobs are missing."""

    shop: ExpectedDurationShop
    job: Indices
    """By operation."""
    genome: Indices
    """Its order begins with the operations that are there."""
    latest_start: Moments
    """By place in the order."""
    deadline: Moments
    cost: NDArray[np.float64]
    """By option: what is added to an operation's end when its machines are compared."""
    job_time: Moments
    machine_time: Moments
    """How far a pass has come on each job and each machine."""
    is_missing: NDArray[np.bool_]
    place: Indices
    """By operation: where it is to go in the order."""
    lags: TimeLags | None
    machine_last: Indices
    """The operation at which a pass stands on each machine. Only a shop with lags keeps it up to date."""


def build_partial(context: ScoringContext, shop: ExpectedDurationShop) -> PartialSchedule:
    jobs, count = len(shop.release), len(context.shop.job)
    return PartialSchedule(
        shop=shop,
        job=context.shop.job,
        genome=np.zeros(3 * count, np.uint32),
        latest_start=np.zeros(count, np.int64),
        deadline=np.zeros(jobs, np.int64),
        cost=np.zeros(len(shop.length)),
        job_time=np.zeros(jobs, np.int64),
        machine_time=np.zeros(len(context.table.guard), np.int64),
        is_missing=np.zeros(jobs, np.bool_),
        place=np.zeros(count, np.uint32),
        lags=context.shop.lags,
        machine_last=np.zeros_like(context.table.guard),
    )


@step
def remove_jobs(partial: PartialSchedule, genome: Indices, jobs: Indices) -> int:
    """Load a genome without some jobs, and return how many operations are left."""
    copy_row(genome, partial.genome)
    for job in jobs:
        partial.is_missing[job] = True
    count = 0
    for operation in genome[: len(partial.job)]:
        partial.genome[np.uint64(count)] = operation
        count += not partial.is_missing[partial.job[operation]]
    for job in jobs:
        partial.is_missing[job] = False
    return count


@step
def _option_of(partial: PartialSchedule, operation: np.uint32) -> np.uint32:
    option: np.uint32 = partial.genome[np.uint64(len(partial.job) + operation)]
    return option


@step
def _rewind(partial: PartialSchedule) -> None:
    copy_row(partial.shop.release, partial.job_time)
    for machine in range(len(partial.machine_time)):
        partial.machine_time[machine], partial.machine_last[machine] = 0, len(partial.job)


@step
def _machine_of(partial: PartialSchedule, operation: Any) -> np.uint32:
    machine: np.uint32 = partial.shop.machine[partial.genome[np.uint64(len(partial.job) + operation)]]
    return machine


@step
def _earliest_start(partial: PartialSchedule, operation: Any, machine: np.uint32) -> int:
    job = partial.job[operation]
    ready, free = partial.job_time[job], partial.machine_time[machine]
    if has_lags(partial.lags):
        free += setup_weight(partial.lags, machine, partial.machine_last[machine], operation)
        if operation != partial.shop.first_operation[job]:
            ready += transport_weight(partial.lags, _machine_of(partial, operation - 1), machine)
    return int(max(ready, free))


@step
def _time_next(partial: PartialSchedule, operation: np.uint32) -> np.uint32:
    """Append an operation, and return its machine."""
    job, option = partial.job[operation], _option_of(partial, operation)
    machine: np.uint32 = partial.shop.machine[option]
    end = _earliest_start(partial, operation, machine) + partial.shop.length[option]
    partial.job_time[job] = partial.machine_time[machine] = end
    if has_lags(partial.lags):
        partial.machine_last[machine] = operation
    return machine


@stage
def time_forward(partial: PartialSchedule, count: int) -> None:
    """Leave each job's end in `job_time`."""
    _rewind(partial)
    for operation in partial.genome[:count]:
        _time_next(partial, operation)


@step
def _sort_by_latest_start(partial: PartialSchedule, count: int) -> None:
    """The order is nearly sorted from the last time, which suits an insertion sort. Being stable, it stays valid."""
    order, latest_start = partial.genome, partial.latest_start
    copy_row(partial.deadline, partial.job_time)
    for machine in range(len(partial.machine_time)):
        partial.machine_time[machine], partial.machine_last[machine] = _ENDLESS, len(partial.job)
    for first in range(count - 1, -1, -1):
        place, one = np.uint64(first), np.uint64(1)
        operation = order[place]
        job, option = partial.job[operation], _option_of(partial, operation)
        machine = partial.shop.machine[option]
        leaving, needed = partial.job_time[job], partial.machine_time[machine]
        if has_lags(partial.lags):
            needed -= setup_weight(partial.lags, machine, operation, partial.machine_last[machine])
            partial.machine_last[machine] = operation
            if operation + 1 != partial.shop.first_operation[job + 1]:
                leaving -= transport_weight(partial.lags, machine, _machine_of(partial, operation + 1))
        start = min(leaving, needed) - partial.shop.length[option]
        partial.job_time[job] = partial.machine_time[machine] = start
        while place + one < np.uint64(count) and latest_start[place + one] < start:
            order[place], latest_start[place] = order[place + one], latest_start[place + one]
            place += one
        order[place], latest_start[place] = operation, start


@step
def _cheapest_option(partial: PartialSchedule, operation: int) -> tuple[np.uint32, int]:
    shop, chosen, its_end, least = partial.shop, np.uint32(0), 0, np.inf
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        end = _earliest_start(partial, operation, shop.machine[option]) + shop.length[option]
        if end + partial.cost[option] < least:
            chosen, its_end, least = np.uint32(option), end, end + partial.cost[option]
    return chosen, its_end


@step
def _setup_delays(
    lags: TimeLags | None, partial: PartialSchedule, operation: int, machine: Any, end: int, passed: int, count: int
) -> bool:
    """Whether the machine's next operation could not start in time after this one's end and their set-up."""
    if lags is None:
        return False
    for place in range(passed, count):
        follower = partial.genome[np.uint64(place)]
        if partial.latest_start[np.uint64(place)] >= end + lags.longest_setup:
            break
        if _machine_of(partial, follower) == machine:
            return bool(partial.latest_start[np.uint64(place)] < end + setup_weight(lags, machine, operation, follower))
    return False


@stage
def insert_job(partial: PartialSchedule, count: int, job: int, overrun: int) -> int:
    """Insert a job among so many operations, and return its end. The others may miss their deadlines by `overrun`."""
    shop, order, passed = partial.shop, partial.genome, 0
    first, stop = int(np.int64(shop.first_operation[job])), int(np.int64(shop.first_operation[job + 1]))
    _sort_by_latest_start(partial, count)
    _rewind(partial)
    for operation in range(first, stop):
        option, end = _cheapest_option(partial, operation)
        while passed < count and (
            partial.latest_start[np.uint64(passed)] < end - overrun
            or _setup_delays(partial.lags, partial, operation, shop.machine[option], end - overrun, passed, count)
        ):
            if _time_next(partial, order[np.uint64(passed)]) == shop.machine[option]:
                option, end = _cheapest_option(partial, operation)
            passed += 1
        partial.place[operation], order[len(partial.job) + operation] = passed, option
        partial.job_time[job] = partial.machine_time[shop.machine[option]] = end
        partial.machine_last[shop.machine[option]] = operation
    for operation in range(stop - 1, first - 1, -1):
        shift, place = operation - first + 1, int(np.int64(partial.place[operation]))
        for source in range(count - 1, place - 1, -1):
            order[np.uint64(source + shift)] = order[np.uint64(source)]
        order[place + shift - 1], count = operation, place
    return int(partial.job_time[job])
