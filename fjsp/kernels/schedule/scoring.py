"""Scores a schedule from the ends of its jobs and machines.

A score is a row of floats: the reported value, then the key that sorts schedules from best to worst.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.agreement import agreement
from fjsp.kernels.schedule.shop import Indices, TickScale
from fjsp.kernels.schedule.times import Time, Times, get, later, parts, weight
from fjsp.model.due import DueDate
from fjsp.model.metrics import FURTHER_MEASURES, MEASURES
from fjsp.model.problem import Problem

Scores = NDArray[np.float64]

MAKESPAN, IDLENESS, AI_MIN, AI_AVG, MAX_TARDINESS = map(
    MEASURES.index, ("makespan", "max_idleness", "ai_min", "ai_avg", "max_tardiness")
)
WEIGHTED_TARDINESS, FLOW_TIME, TOTAL_WORKLOAD, MAX_WORKLOAD, ENERGY = map(MEASURES.index, FURTHER_MEASURES)
MAKESPAN_WIDTH = 4
"""The length of the score of a makespan that is compared as a whole TFN."""


class GoalArrays(NamedTuple):
    """The goals and the due dates, as the arrays that kernels read."""

    ranks_makespan: bool
    measure: Indices
    direction: NDArray[np.float64]
    """For each goal, 1 if it is minimised and -1 if it is maximised."""
    target: NDArray[np.float64]
    """NaN where a goal has none."""
    dated_job: Indices
    due: NDArray[np.int64]
    """The four corners of each dated job's due date."""
    weight: NDArray[np.float64]
    """Of each dated job; 1 unless the weighted tardiness is a goal."""
    is_one_sided: bool
    release: NDArray[np.int64]
    load_measures: Scores
    """The two workloads and the energy, in ticks, and how uneven the loads are. `core/loads.py` fills them in."""
    ticks_per_unit: float


def build_goal_arrays(problem: Problem, ticks: TickScale) -> GoalArrays:
    goals = problem.objective.goals
    jobs, measures = problem.instance.jobs, problem.objective.measures
    dated = {index: job.due for index, job in enumerate(jobs) if job.due}
    if "mean_flow_time" in measures and not problem.objective.needs_due_dates:
        # Local searches then treat the flow time as they treat tardiness.
        dated = {index: DueDate((job.release,)) for index, job in enumerate(jobs)}
    return GoalArrays(
        ranks_makespan=problem.objective.ranks_makespan,
        # A user's own measure is scored afterwards, over its stand-in.
        measure=np.array([MAKESPAN if goal.own else MEASURES.index(goal.measure) for goal in goals], np.uint32),
        direction=np.array([-1.0 if goal.maximised else 1.0 for goal in goals]),
        target=np.array([math.nan if goal.target is None else float(goal.target) for goal in goals]),
        dated_job=np.array(list(dated), np.uint32),
        due=np.array([list(map(ticks.of, due.corners)) for due in dated.values()], np.int64).reshape(-1, 4),
        weight=np.array([jobs[index].weight if "weighted_tardiness" in measures else 1 for index in dated], float),
        release=np.array([ticks.of(job.release) for job in jobs], np.int64),
        load_measures=np.zeros(4),
        is_one_sided=any(due.is_one_sided for due in dated.values()),
        ticks_per_unit=float(ticks.per_unit),
    )


def score_width(goal_arrays: GoalArrays) -> int:
    return MAKESPAN_WIDTH if goal_arrays.ranks_makespan else 1 + len(goal_arrays.measure)


@step
def better(first: Scores, second: Scores) -> bool:
    for column in range(1, len(first)):
        if first[column] != second[column]:
            return bool(first[column] < second[column])
    return False


@step
def score(goal_arrays: GoalArrays, job_end: Times, machine_end: Times, row: Scores) -> None:
    if goal_arrays.ranks_makespan:
        score_makespan(makespan(job_end), goal_arrays.ticks_per_unit, row)
        return
    for goal in range(len(goal_arrays.measure)):
        score_goal(goal_arrays, goal, _measure(goal_arrays.measure[goal], goal_arrays, job_end, machine_end), row)


@step
def score_makespan(time: Time, ticks_per_unit: float, row: Scores) -> None:
    low, mode, high = parts(time)
    row[0] = row[1] = _expected(low, mode, high) / ticks_per_unit
    row[2], row[3] = mode / ticks_per_unit, (high - low) / ticks_per_unit


@step
def score_goal(goal_arrays: GoalArrays, goal: int, value: float, row: Scores) -> None:
    if goal == 0:
        row[0] = value
    if math.isnan(goal_arrays.target[goal]):
        row[goal + 1] = goal_arrays.direction[goal] * value
    else:
        row[goal + 1] = max(0.0, goal_arrays.direction[goal] * (value - goal_arrays.target[goal]))


@step
def _measure(measure: int, goal_arrays: GoalArrays, job_end: Times, machine_end: Times) -> float:
    if measure in (AI_MIN, AI_AVG):
        least, mean = agreements(goal_arrays, job_end)
        return least if measure == AI_MIN else mean
    if measure == MAKESPAN:
        low, mode, high = parts(makespan(job_end))
        return _expected(low, mode, high) / goal_arrays.ticks_per_unit
    if measure == IDLENESS:
        return _idleness(job_end, machine_end) / goal_arrays.ticks_per_unit
    if measure >= TOTAL_WORKLOAD:
        return float(goal_arrays.load_measures[measure - TOTAL_WORKLOAD] / goal_arrays.ticks_per_unit)
    if measure == FLOW_TIME:
        total = 0.0
        for job in range(len(job_end)):
            total += weight(get(job_end, job)) - 4 * goal_arrays.release[job]
        return total / (4 * len(job_end)) / goal_arrays.ticks_per_unit
    most, mean, weighted = _tardiness(goal_arrays, job_end)
    value = most if measure == MAX_TARDINESS else weighted if measure == WEIGHTED_TARDINESS else mean
    return value / goal_arrays.ticks_per_unit


@step
def _expected(low: int, mode: int, high: int) -> float:
    return (low + 2 * mode + high) / 4


@step
def makespan(job_end: Times) -> Time:
    latest = get(job_end, 0)
    for job in range(1, len(job_end)):
        latest = later(latest, get(job_end, job))
    return latest


@step
def job_agreement(goal_arrays: GoalArrays, job_end: Times, row: int) -> float:
    completion = parts(get(job_end, goal_arrays.dated_job[row]))
    e1, e2, d1, d2 = goal_arrays.due[row, 0], goal_arrays.due[row, 1], goal_arrays.due[row, 2], goal_arrays.due[row, 3]
    if goal_arrays.is_one_sided and completion[1] >= e2:
        e1 = e2 = 0
    elif goal_arrays.is_one_sided:
        d1 = d2 = max(e2, completion[2])
    return agreement(completion, e1, e2, d1, d2)


@step
def _idleness(job_end: Times, machine_end: Times) -> float:
    first_low, first_mode, first_high = parts(get(machine_end, 0))
    for machine in range(1, len(machine_end)):
        low, mode, high = parts(get(machine_end, machine))
        first_low, first_mode, first_high = min(first_low, low), min(first_mode, mode), min(first_high, high)
    low, mode, high = parts(makespan(job_end))
    return _expected(low - first_high, mode - first_mode, high - first_low)


@step
def agreements(goal_arrays: GoalArrays, job_end: Times) -> tuple[float, float]:
    """Return the least and the mean agreement index of the jobs that have a due date."""
    least, total = 1.0, 0.0
    for row in range(len(goal_arrays.dated_job)):
        index = job_agreement(goal_arrays, job_end, row)
        least, total = min(least, index), total + index
    return least, total / len(goal_arrays.dated_job)


@step
def _tardiness(goal_arrays: GoalArrays, job_end: Times) -> tuple[float, float, float]:
    """Return the expected value of the greatest tardiness, and the mean and the weighted sum of the expected values."""
    most_low = most_mode = most_high = 0
    total = weighted = 0.0
    for row in range(len(goal_arrays.dated_job)):
        low, mode, high = parts(get(job_end, goal_arrays.dated_job[row]))
        due = goal_arrays.due[row, 2]
        low, mode, high = max(low - due, 0), max(mode - due, 0), max(high - due, 0)
        most_low, most_mode, most_high = max(most_low, low), max(most_mode, mode), max(most_high, high)
        total += _expected(low, mode, high)
        weighted += goal_arrays.weight[row] * _expected(low, mode, high)
    return _expected(most_low, most_mode, most_high), total / len(goal_arrays.dated_job), weighted
