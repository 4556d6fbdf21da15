"""The decoders, which turn a sequence of jobs into a filled timetable."""

from typing import NamedTuple

import numpy as np

from fjsp.inputs.garbage import without_collecting
from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.schedule.callback import ObjectiveCallback, build_callback, score_own
from fjsp.kernels.schedule.lags import has_lags, has_setups, with_arrival, with_setup
from fjsp.kernels.schedule.loads import LoadArrays, build_loads, measure_table_loads
from fjsp.kernels.schedule.maintenance import insertion_disturbs, run_from
from fjsp.kernels.schedule.options import MachineOptions, build_options
from fjsp.kernels.schedule.scoring import GoalArrays, Scores, build_goal_arrays, score
from fjsp.kernels.schedule.shop import Indices, ShopArrays, TickScale, build_shop
from fjsp.kernels.schedule.times import Time, get, later, no_later, plus, put
from fjsp.kernels.schedule.timetable import Timetable, append, build_timetable, clear, fill_slot, finish, linearise
from fjsp.model.problem import Problem


class ScoringContext(NamedTuple):
    """What every method needs to score a sequence: the shop, the goals and a timetable to fill."""

    shop: ShopArrays
    options: MachineOptions
    goal_arrays: GoalArrays
    table: Timetable
    callback: ObjectiveCallback | None
    loads: LoadArrays | None


@without_collecting()
def build_context(problem: Problem, ticks: TickScale) -> ScoringContext:
    shop, options = build_shop(problem.instance, ticks), build_options(problem.instance, ticks)
    table = build_timetable(shop, options, ticks)
    goal_arrays = build_goal_arrays(problem, ticks)
    loads = build_loads(problem, goal_arrays)
    return ScoringContext(shop, options, goal_arrays, table, build_callback(problem, ticks), loads)


@step
def score_table(context: ScoringContext, row: Scores) -> None:
    finish(context.shop, context.table)
    measure_table_loads(context.loads, context.shop, context.table)
    score(context.goal_arrays, context.table.job_end, context.table.machine_end, row)
    score_own(context.callback, context.goal_arrays, context.table, row)


@kernel
def decode_append(shop: ShopArrays, sequence: Indices, table: Timetable) -> None:
    clear(shop, table)
    for job in sequence:
        append(shop, table, job)


@kernel
def decode_insertion(shop: ShopArrays, sequence: Indices, table: Timetable) -> None:
    """Put each operation into the first gap on its machine where it ends no later than the next one starts."""
    clear(shop, table)
    for job in sequence:
        insert(shop, table, job)
    settle(shop, table)


@step
def insert(shop: ShopArrays, table: Timetable, job: int) -> None:
    operation = table.next_operation[job]
    machine, duration = shop.machine[operation], get(shop.duration, operation)
    job_end, last = get(table.job_end, job), np.int64(table.last_slot[machine])
    slot = first_gap(shop, table, operation, machine, job_end, duration)
    if slot <= last:
        # With zero durations, what is over when the job is ready may be its own predecessor.
        while slot <= last and no_later(get(table.end, slot), job_end):
            slot += 1
        _make_room(table, slot, last)
    table.last_slot[machine] = last + 1
    ready = with_arrival(shop.lags, job_end, operation, machine)
    free = with_setup(shop.lags, get(table.end, slot - 1), machine, table.operation[slot - 1], operation)
    start, end = run_from(shop.calendar, machine, later(ready, free), duration)
    fill_slot(table, slot, job, start, end)


@step
def settle(shop: ShopArrays, table: Timetable) -> None:
    """Time the orders again, where insertions may have made their times untrue, as by sparing a follower its set-up."""
    if insertion_disturbs(shop.calendar) or has_setups(shop.lags):
        linearise(shop, table, table.spare_sequence)
        decode_append(shop, table.spare_sequence, table)


@step
def first_gap(
    shop: ShopArrays, table: Timetable, operation: int, machine: int, job_end: Time, duration: Time
) -> np.int64:
    # Starts rise along a machine, so the search runs back from its end only while a gap is still possible.
    follower, ready = np.int64(table.last_slot[machine]), with_arrival(shop.lags, job_end, operation, machine)
    slot, earliest_end = follower + 1, plus(ready, duration)
    while no_later(earliest_end, get(table.start, follower)):
        if has_lags(shop.lags) and no_later(get(table.end, follower), job_end):
            # The gap must lie behind it, and with set-ups the next gap need not fit just because this one does.
            break
        free = with_setup(shop.lags, get(table.end, follower - 1), machine, table.operation[follower - 1], operation)
        _, end = run_from(shop.calendar, machine, later(ready, free), duration)
        if no_later(
            with_setup(shop.lags, end, machine, operation, table.operation[follower]), get(table.start, follower)
        ):
            slot = follower
        follower -= 1
    return slot


@step
def _make_room(table: Timetable, slot: np.int64, last: np.int64) -> None:
    while last >= slot:
        put(table.start, last + 1, get(table.start, last))
        put(table.end, last + 1, get(table.end, last))
        table.operation[np.uint64(last + 1)] = table.operation[np.uint64(last)]
        last -= 1
