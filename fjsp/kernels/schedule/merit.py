"""What guides the default's local searches: the score, made to slope where the objective itself is flat.

A merit is a score with one more column, which breaks ties. It is never reported.
"""

import math

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.rows import Indices, Scores, copy_row
from fjsp.kernels.schedule.goals import AGREEMENT, LOAD, TARDINESS, GoalArrays
from fjsp.kernels.schedule.measures import dated_end
from fjsp.kernels.schedule.scoring import score
from fjsp.kernels.schedule.timetable import Timetable, append_as, clear
from fjsp.kernels.schedule.timing import TimedSchedule


@step
def score_merit(goals: GoalArrays, schedule: TimedSchedule, true_score: Scores, merit: Scores) -> None:
    score(goals, schedule, true_score)
    add_slopes(goals, true_score, merit)


@stage
def add_slopes(goals: GoalArrays, true_score: Scores, merit: Scores) -> None:
    """A goal that counts only the worst job or machine hides all gains on the others, so the merit shows them."""
    copy_row(true_score, merit)
    merit[len(true_score)] = 0
    for goal in range(len(goals.measure)):
        if goals.is_sum[goal]:
            continue
        basis = goals.basis[goal]
        if basis == AGREEMENT and (true_score[goal + 1] != 0 or math.isnan(goals.target[goal])):
            merit[goal + 1] += _distance_from_dates(goals)
        if basis == AGREEMENT or basis == TARDINESS:  # noqa: SIM109
            merit[len(true_score)] = _lateness(goals)
        if basis == LOAD:
            merit[len(true_score)] = _unevenness(goals)


@step
def _distance_from_dates(goals: GoalArrays) -> float:
    """Return how far, in all, the jobs that miss their due dates altogether are from touching them."""
    total = 0.0
    for row in range(len(goals.dated_job)):
        low, _, high = dated_end(goals, row)
        margin = low < high
        total += max(max(low - goals.due[row, 3], goals.due[row, 0] - high) + margin, 0)
    return total


@step
def _lateness(goals: GoalArrays) -> float:
    total = 0.0
    for row in range(len(goals.dated_job)):
        _, mode, high = dated_end(goals, row)
        total += max(mode - goals.due[row, 2], 0) + max(high - goals.due[row, 2], 0)
    return total


@step
def _unevenness(goals: GoalArrays) -> float:
    most, squares = 1, 0.0
    for load in goals.loads.load:
        most, squares = max(most, load), squares + float(load) * load
    return squares / most


@kernel
def score_genome(goals: GoalArrays, table: Timetable, genome: Indices, true_score: Scores, merit: Scores) -> None:
    """Time a genome in the timetable and score it. This also fills in its places on the machines."""
    shop, count = table.shop, len(table.shop.job)
    clear(table)
    copy_row(genome[count : 2 * count], shop.option)
    for place in range(count):
        operation = genome[place]
        genome[2 * count + operation] = append_as(table, operation, genome[count + operation])
    score_merit(goals, table, true_score, merit)
