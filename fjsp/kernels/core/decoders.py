"""The decoders, which turn a sequence of jobs into a filled timetable."""

from typing import NamedTuple

import numpy as np

from fjsp.inputs.garbage import without_collecting
from fjsp.kernels.compiler import kernel, step
from fjsp.kernels.core.callback import ObjectiveCallback, build_callback, score_own
from fjsp.kernels.core.options import MachineOptions, build_options
from fjsp.kernels.core.scoring import GoalArrays, Scores, build_goal_arrays, score
from fjsp.kernels.core.shop import Indices, ShopArrays, TickScale, build_shop
from fjsp.kernels.core.times import Time, get, later, no_later, plus, put
from fjsp.kernels.core.timetable import Timetable, append, build_timetable, clear, fill_slot, finish, linearise
from fjsp.kernels.core.windows import insertion_disturbs, run_from
from fjsp.model.problem import Problem


class ScoringContext(NamedTuple):
    """What every method needs to score a sequence: the shop, the goals and a timetable to fill."""

    shop: ShopArrays
    options: MachineOptions
    goal_arrays: GoalArrays
    table: Timetable
    callback: ObjectiveCallback | None


@without_collecting()
def build_context(problem: Problem, ticks: TickScale) -> ScoringContext:
    shop, options = build_shop(problem.instance, ticks), build_options(problem.instance, ticks)
    table = build_timetable(shop, options, ticks)
    return ScoringContext(shop, options, build_goal_arrays(problem, ticks), table, build_callback(problem, ticks))


@step
def score_table(context: ScoringContext, row: Scores) -> None:
    finish(context.shop, context.table)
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
    ready, last = get(table.job_end, job), np.int64(table.last_slot[machine])
    slot = first_gap(shop, table, machine, ready, duration)
    if slot <= last:
        # With zero durations, what is over when the job is ready may be its own predecessor.
        while slot <= last and no_later(get(table.end, slot), ready):
            slot += 1
        _make_room(table, slot, last)
    table.last_slot[machine] = last + 1
    start, end = run_from(shop.calendar, machine, later(ready, get(table.end, slot - 1)), duration)
    fill_slot(table, slot, job, start, end)


@step
def settle(shop: ShopArrays, table: Timetable) -> None:
    """Time the orders again, where insertions may have made their times untrue."""
    if insertion_disturbs(shop.calendar):
        linearise(shop, table, table.spare_sequence)
        decode_append(shop, table.spare_sequence, table)


@step
def first_gap(shop: ShopArrays, table: Timetable, machine: int, ready: Time, duration: Time) -> np.int64:
    # Starts rise along a machine, so the search runs back from its end only while a gap is still possible.
    follower = np.int64(table.last_slot[machine])
    slot, earliest_end = follower + 1, plus(ready, duration)
    while no_later(earliest_end, get(table.start, follower)):
        _, end = run_from(shop.calendar, machine, later(ready, get(table.end, follower - 1)), duration)
        if no_later(end, get(table.start, follower)):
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
