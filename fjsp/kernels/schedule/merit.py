"""What guides a local search: the score, made to slope where the objective itself is flat.

A merit is a score with one more column, which breaks ties. It is never reported.
"""

import math

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.loads import measure_table_loads
from fjsp.kernels.schedule.options import assign
from fjsp.kernels.schedule.scoring import AI_MIN, MAX_TARDINESS, MAX_WORKLOAD, GoalArrays, Scores, score
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import Times, get, parts
from fjsp.kernels.schedule.timetable import append, clear, finish


@step
def score_merit(goal_arrays: GoalArrays, job_end: Times, machine_end: Times, true_score: Scores, merit: Scores) -> None:
    score(goal_arrays, job_end, machine_end, true_score)
    for column in range(len(true_score)):
        merit[column] = true_score[column]
    merit[len(true_score)] = 0
    for goal in range(len(goal_arrays.measure)):
        if goal_arrays.measure[goal] == AI_MIN and (true_score[goal + 1] != 0 or math.isnan(goal_arrays.target[goal])):
            merit[goal + 1] += _distance_from_dates(goal_arrays, job_end)
        if goal_arrays.measure[goal] in (AI_MIN, MAX_TARDINESS):
            merit[len(true_score)] = _lateness(goal_arrays, job_end)
        if goal_arrays.measure[goal] == MAX_WORKLOAD:
            merit[len(true_score)] = goal_arrays.load_measures[3]


@step
def _distance_from_dates(goal_arrays: GoalArrays, job_end: Times) -> float:
    """How far, in all, the jobs that miss their due dates altogether are from touching them."""
    total = 0.0
    for row in range(len(goal_arrays.dated_job)):
        low, _, high = parts(get(job_end, goal_arrays.dated_job[row]))
        margin = low < high
        total += max(low - goal_arrays.due[row, 3] + margin, goal_arrays.due[row, 0] - high + margin, 0)
    return total


@step
def _lateness(goal_arrays: GoalArrays, job_end: Times) -> float:
    total = 0.0
    for row in range(len(goal_arrays.dated_job)):
        _, mode, high = parts(get(job_end, goal_arrays.dated_job[row]))
        total += max(mode - goal_arrays.due[row, 2], 0) + max(high - goal_arrays.due[row, 2], 0)
    return total


@kernel
def score_genome(context: ScoringContext, genome: Indices, true_score: Scores, merit: Scores) -> None:
    """Time a genome in the context's timetable and score it. This also fills in its places on the machines."""
    shop, table, count = context.shop, context.table, len(context.shop.job)
    clear(shop, table)
    for operation in genome[:count]:
        assign(shop, context.options, operation, genome[np.uint64(count + operation)])
        machine = shop.machine[operation]
        genome[np.uint64(2 * count + operation)] = table.last_slot[machine] - table.guard[machine]
        append(shop, table, shop.job[operation])
    finish(shop, table)
    measure_table_loads(context.loads, shop, table)
    score_merit(context.goal_arrays, table.job_end, table.machine_end, true_score, merit)
