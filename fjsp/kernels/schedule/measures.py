"""The fast version of each measure. It has the name of its record in `model/measures.py`, and returns the value."""

from collections.abc import Callable

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.agreement import agreement
from fjsp.kernels.schedule.goals import GoalArrays
from fjsp.kernels.schedule.times import Time, TimeParts, get, later, parts, quarters
from fjsp.model.measures import BUILT_IN


@step
def latest_end(goals: GoalArrays) -> Time:
    latest = get(goals.job_end, 0)
    for job in range(1, len(goals.job_end)):
        latest = later(latest, get(goals.job_end, job))
    return latest


@step
def dated_end(goals: GoalArrays, row: int) -> TimeParts:
    """Return the end of the job that has this row of the due dates."""
    return parts(get(goals.job_end, goals.dated_job[row]))  # type: ignore[no-any-return]


@step
def job_agreement(goals: GoalArrays, row: int) -> float:
    completion = dated_end(goals, row)
    e1, e2, d1, d2 = goals.due[row, 0], goals.due[row, 1], goals.due[row, 2], goals.due[row, 3]
    if goals.is_one_sided and completion[1] >= e2:
        e1 = e2 = 0
    elif goals.is_one_sided:
        d1 = d2 = max(e2, completion[2])
    return agreement(completion, e1, e2, d1, d2)


@step
def _job_tardiness(goals: GoalArrays, row: int) -> TimeParts:
    (low, mode, high), due = dated_end(goals, row), goals.due[row, 2]
    return max(low - due, 0), max(mode - due, 0), max(high - due, 0)


@step
def _expected(time: TimeParts) -> float:
    return (time[0] + 2 * time[1] + time[2]) / 4


@step
def makespan(goals: GoalArrays) -> float:
    return float(quarters(latest_end(goals)) / 4 / goals.ticks_per_unit)


@step
def max_idleness(goals: GoalArrays) -> float:
    first_low, first_mode, first_high = parts(get(goals.machine_end, 0))
    for machine in range(1, len(goals.machine_end)):
        low, mode, high = parts(get(goals.machine_end, machine))
        first_low, first_mode, first_high = min(first_low, low), min(first_mode, mode), min(first_high, high)
    low, mode, high = parts(latest_end(goals))
    return _expected((low - first_high, mode - first_mode, high - first_low)) / goals.ticks_per_unit


@step
def ai_min(goals: GoalArrays) -> float:
    least = 1.0
    for row in range(len(goals.dated_job)):
        least = min(least, job_agreement(goals, row))
    return least


@step
def ai_avg(goals: GoalArrays) -> float:
    total = 0.0
    for row in range(len(goals.dated_job)):
        total += job_agreement(goals, row)
    return total / len(goals.dated_job)


@step
def max_tardiness(goals: GoalArrays) -> float:
    most_low = most_mode = most_high = 0
    for row in range(len(goals.dated_job)):
        low, mode, high = _job_tardiness(goals, row)
        most_low, most_mode, most_high = max(most_low, low), max(most_mode, mode), max(most_high, high)
    return _expected((most_low, most_mode, most_high)) / goals.ticks_per_unit


@step
def mean_tardiness(goals: GoalArrays) -> float:
    total = 0.0
    for row in range(len(goals.dated_job)):
        total += _expected(_job_tardiness(goals, row))
    return total / len(goals.dated_job) / goals.ticks_per_unit


@step
def weighted_tardiness(goals: GoalArrays) -> float:
    total = 0.0
    for row in range(len(goals.dated_job)):
        total += goals.weight[row] * _expected(_job_tardiness(goals, row))
    return total / goals.ticks_per_unit


@step
def mean_flow_time(goals: GoalArrays) -> float:
    total = 0.0
    for job in range(len(goals.job_end)):
        total += quarters(get(goals.job_end, job)) - 4 * goals.release[job]
    return total / (4 * len(goals.job_end)) / goals.ticks_per_unit


@step
def total_workload(goals: GoalArrays) -> float:
    total = 0
    for load in goals.loads.load:
        total += load
    return total / 4 / goals.ticks_per_unit


@step
def max_workload(goals: GoalArrays) -> float:
    most = 0
    for load in goals.loads.load:
        most = max(most, load)
    return most / 4 / goals.ticks_per_unit


@step
def energy(goals: GoalArrays) -> float:
    loads, total = goals.loads, 0.0
    for machine in range(len(loads.load)):
        load = loads.load[machine]
        total += loads.active_power[machine] * load + loads.idle_power[machine] * (loads.span[machine] - load)
    return total / 4 / goals.ticks_per_unit


def _by_number(names: list[str]) -> Callable[[GoalArrays, int], float]:
    """Make the step that takes a measure by its place among these."""
    first, others = globals()[names[0]], _by_number(names[1:]) if names[1:] else None

    @step
    def take(goals: GoalArrays, number: int) -> float:
        if others is None or number == 0:
            return first(goals)  # type: ignore[no-any-return]
        return others(goals, number - 1)

    return take


take_measure = _by_number(list(BUILT_IN))
