"""Simulated annealing on the order in which the jobs enter a hybrid flow shop.

Later stages serve them as they come, so a job can overtake another on a parallel machine.
"""

import math
from typing import NamedTuple

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.dispatching.flow import FlowShopState, simulate
from fjsp.kernels.local_search.annealing import AnnealedState, consider, move_job
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.expected import score_decisions
from fjsp.kernels.schedule.merit import score_merit
from fjsp.kernels.schedule.scoring import AI_AVG, GoalArrays, Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import Times, get, parts

_END_SHARE, _END_REACH = 0.25, 0.7
"""The share of moves to or from the end of the order, and that end's length as a power of the order's."""
_NEARNESS_WEIGHT, _SPARE_WEIGHT = 0.8, 0.15


class FirstStageWorkspace(NamedTuple):
    """The simulator of a hybrid flow shop, and the order that is on trial."""

    context: ScoringContext
    line: FlowShopState
    mean_length: float
    """Of the operations, in ticks."""
    trial: Indices
    true_score: Scores
    merit: Scores


@kernel
def anneal_first_stage(workspace: FirstStageWorkspace, state: AnnealedState, temperatures: Scores, moves: int) -> None:
    """Try so many moves, and leave the decisions of the best order in the simulator."""
    context, line, mean_length, trial, true_score, merit = workspace
    for _ in range(moves):
        copy_row(state.current, trial)
        if uniform(state.rng) < _END_SHARE:
            _move_to_or_from_end(state.rng, trial)
        else:
            move_job(state.rng, trial)
        simulate(line, trial)
        score_decisions(context, line.decisions, true_score)
        score_merit(context.goal_arrays, context.table.job_end, context.table.machine_end, true_score, merit)
        if context.goal_arrays.measure[0] == AI_AVG and math.isnan(context.goal_arrays.target[0]):
            merit[1] -= _NEARNESS_WEIGHT * _nearness(context.goal_arrays, context.table.job_end, mean_length)
        consider(state, trial, merit, temperatures)
    simulate(line, state.best)


@step
def _move_to_or_from_end(rng: RngState, order: Indices) -> None:
    """The last jobs decide when the machines end, and a job that is given up hinders no other there."""
    anywhere, late = below(rng, len(order)), len(order) - int(float(len(order)) ** (_END_REACH * uniform(rng)))
    source, target = (anywhere, late) if below(rng, 2) else (late, anywhere)
    direction = 1 if target > source else -1
    for place in range(source, target, direction):
        order[place], order[place + direction] = order[place + direction], order[place]


@step
def _nearness(goal_arrays: GoalArrays, job_end: Times, mean_length: float) -> float:
    """Give the agreement, which is flat for most jobs, a slope: near misses count, and time to spare does a little."""
    total = 0.0
    for row in range(len(goal_arrays.dated_job)):
        late = (parts(get(job_end, goal_arrays.dated_job[row]))[2] - goal_arrays.due[row, 2]) / mean_length
        total += 1 / (1 + late) if late > 0 else 1 - _SPARE_WEIGHT * late / (1 - late)
    return total / len(goal_arrays.dated_job)
