"""Simulated annealing for sums over the jobs, whose moves take a few jobs out of the schedule and put them back.

A job's operations go back as early as they can without making another job miss its deadline. That is its end before the
move or, if it has time to spare, a little later. Places are found with expected durations, and the result is timed and
scored exactly.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.local_search.annealing import AnnealedState, consider
from fjsp.kernels.neighbourhoods.job_insertion import (
    PartialSchedule,
    build_partial,
    insert_job,
    remove_jobs,
    time_forward,
)
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, shuffle, uniform
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.expected import ExpectedDurationShop, Moments
from fjsp.kernels.schedule.merit import score_genome
from fjsp.kernels.schedule.scoring import AI_AVG, Scores, score_width
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import get, parts

_MOST_JOBS, _LATE_DRAWS, _NEIGHBOUR_DRAWS = 3, 4, 10
_MOST_SPARE, _OVERRUN, _NOISE = 2.0, 0.5, 0.5
"""In mean durations: how far a job with time to spare may be pushed, how far deadlines are overrun on average when
they are, and the most that chance adds to a machine's cost."""
_MOST_WORK_WEIGHT = 2.0


class ReinsertionWorkspace(NamedTuple):
    """The scratch arrays of a move, and what is known of each job in the schedule that the search stands at."""

    context: ScoringContext
    partial: PartialSchedule
    mean_length: float
    end: Moments
    spare_time: Moments
    is_late: NDArray[np.bool_]
    removed: Indices
    true_score: Scores
    merit: Scores


def build_reinsertion(context: ScoringContext, shop: ExpectedDurationShop) -> ReinsertionWorkspace:
    jobs, width = len(shop.release), score_width(context.goal_arrays)
    return ReinsertionWorkspace(
        context=context,
        partial=build_partial(context, shop),
        mean_length=float(shop.length.mean()),
        end=np.zeros(jobs, np.int64),
        spare_time=np.zeros(jobs, np.int64),
        is_late=np.zeros(jobs, np.bool_),
        removed=np.zeros(_MOST_JOBS, np.uint32),
        true_score=np.zeros(width),
        merit=np.zeros(width + 1),
    )


@kernel
def anneal_by_reinsertion(
    workspace: ReinsertionWorkspace, state: AnnealedState, temperatures: Scores, moves: int
) -> None:
    partial = workspace.partial
    copy_row(state.current, partial.genome)
    for move in range(moves + 1):
        # The first turn makes no move, and only finds what is known of the jobs.
        if move:
            _reinsert(workspace, state.rng, state.current)
        score_genome(workspace.context, partial.genome, workspace.true_score, workspace.merit)
        if consider(state, partial.genome, workspace.merit, temperatures):
            _note_jobs(workspace)


@stage
def _note_jobs(workspace: ReinsertionWorkspace) -> None:
    goal_arrays, partial = workspace.context.goal_arrays, workspace.partial
    most, steps_per_tick = _MOST_SPARE * workspace.mean_length, partial.shop.steps_per_unit / goal_arrays.ticks_per_unit
    time_forward(partial, len(partial.latest_start))
    for job in range(len(workspace.end)):
        workspace.end[job], workspace.spare_time[job], workspace.is_late[job] = partial.job_time[job], int(most), False
    for row, job in enumerate(goal_arrays.dated_job):
        low, _, high = parts(get(workspace.context.table.job_end, job))
        workspace.is_late[job] = high > goal_arrays.due[row, 2]
        # A job that misses its due date altogether has no agreement left to lose.
        if goal_arrays.measure[0] != AI_AVG or low <= goal_arrays.due[row, 3]:
            workspace.spare_time[job] = int(min(max(goal_arrays.due[row, 2] - high, 0) * steps_per_tick, most))


@stage
def _reinsert(workspace: ReinsertionWorkspace, rng: RngState, genome: Indices) -> None:
    partial, shop = workspace.partial, workspace.partial.shop
    removed = workspace.removed[: _choose_jobs(workspace, rng)]
    count = remove_jobs(partial, genome, removed)
    # The room that the jobs leave goes either to the others, or back to them.
    others_gain = below(rng, 2) == 0
    if others_gain:
        time_forward(partial, count)
    for job in range(len(workspace.end)):
        gain = workspace.end[job] - partial.job_time[job] if others_gain and workspace.is_late[job] else 0
        partial.deadline[job] = workspace.end[job] + workspace.spare_time[job] - gain
    shuffle(rng, removed)
    for job in removed:
        work_weight = _MOST_WORK_WEIGHT * uniform(rng)
        first, stop = shop.first_operation[job], shop.first_operation[job + 1]
        for option in range(shop.first_option[first], shop.first_option[stop]):
            partial.cost[option] = work_weight * shop.length[option] + _NOISE * workspace.mean_length * uniform(rng)
        overrun = -_OVERRUN * workspace.mean_length * math.log(1 - uniform(rng)) if below(rng, 2) else 0.0
        end = insert_job(partial, count, job, int(overrun))
        most = _MOST_SPARE * workspace.mean_length
        partial.deadline[job] = end + int(most if math.isnan(shop.due[job]) else min(max(shop.due[job] - end, 0), most))
        count += int(np.int64(stop) - np.int64(first))


@step
def _choose_jobs(workspace: ReinsertionWorkspace, rng: RngState) -> int:
    """Draw a job, most likely a late one, and some that end at about the same time. Return how many they are."""
    end, removed, first = workspace.end, workspace.removed, 0
    for _ in range(_LATE_DRAWS):
        first = below(rng, len(end))
        if workspace.is_late[first]:
            break
    removed[0], count = first, 1
    for _ in range(below(rng, _MOST_JOBS)):
        nearest, least = -1, 2**63 - 1
        for _ in range(1 + len(end) // _NEIGHBOUR_DRAWS):
            job, is_new = below(rng, len(end)), True
            for other in removed[:count]:
                is_new &= other != job
            if is_new and abs(end[job] - end[first]) < least:
                nearest, least = job, abs(end[job] - end[first])
        if nearest >= 0:
            removed[count] = nearest
            count += 1
    return count
