"""Scores a schedule in any of its forms."""

import math

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.rows import Scores, fill_row
from fjsp.kernels.schedule.goals import GoalArrays, MachineLoads
from fjsp.kernels.schedule.measures import latest_end, take_measure
from fjsp.kernels.schedule.shop import machine_of, option_of
from fjsp.kernels.schedule.times import Time, get, parts, put, quarters
from fjsp.kernels.schedule.timing import TimedSchedule, operation_times


@step
def score(goals: GoalArrays, schedule: TimedSchedule, row: Scores) -> None:
    note_job_ends(goals, schedule)
    if goals.ranks_makespan:
        score_makespan(latest_end(goals), goals.ticks_per_unit, row)
        return
    shop = schedule.shop
    for machine in range(len(goals.machine_end)):
        last = schedule.last_on(machine)
        # A machine that got no work must not count as idle, so it takes the end of one that did.
        last = last if last < len(shop.job) else schedule.last_on(machine_of(shop, 0))
        put(goals.machine_end, machine, get(schedule.end, last))
    if goals.needs_loads:
        _note_loads(goals.loads, schedule)
    _score_goals(goals, row)


@step
def note_job_ends(goals: GoalArrays, schedule: TimedSchedule) -> None:
    for job in range(len(goals.job_end)):
        put(goals.job_end, job, get(schedule.end, schedule.shop.last_operation[job]))


@stage
def _note_loads(loads: MachineLoads, schedule: TimedSchedule) -> None:
    shop, none = schedule.shop, len(schedule.shop.job)
    fill_row(loads.load, 0)
    for operation in range(none):
        option = shop.option[operation]
        loads.load[shop.options.machine[option]] += quarters(get(shop.options.duration, option))
    schedule.note_first_operations(loads.first_operation)
    for machine in range(len(loads.span)):
        first, last, loads.span[machine] = loads.first_operation[machine], schedule.last_on(machine), 0
        if last < none:
            start = operation_times(schedule, first, option_of(shop, first), none)[0]
            loads.span[machine] = quarters(get(schedule.end, last)) - quarters(start)


@stage
def _score_goals(goals: GoalArrays, row: Scores) -> None:
    for goal in range(len(goals.measure)):
        score_goal(goals, goal, take_measure(goals, goals.measure[goal]), row)


@step
def score_makespan(time: Time, ticks_per_unit: float, row: Scores) -> None:
    low, mode, high = parts(time)
    row[0] = row[1] = quarters(time) / 4 / ticks_per_unit
    row[2], row[3] = mode / ticks_per_unit, (high - low) / ticks_per_unit


@step
def score_goal(goals: GoalArrays, goal: int, value: float, row: Scores) -> None:
    if goal == 0:
        row[0] = value
    if math.isnan(goals.target[goal]):
        row[goal + 1] = goals.direction[goal] * value
    else:
        row[goal + 1] = max(0.0, goals.direction[goal] * (value - goals.target[goal]))
