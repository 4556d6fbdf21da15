"""Simulated annealing from one point of a front in one direction. Every schedule is scored exactly and offered to the
archive, so it serves any measures.
"""

import math
from typing import NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.local_search.annealing import move_job
from fjsp.kernels.neighbourhoods.rerouting import ReroutingWorkspace, move_operation
from fjsp.kernels.operators.archive import Archive, offer
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, uniform
from fjsp.kernels.schedule.merit import score_genome
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices, ShopArrays

_SUM_WEIGHT = 0.2
"""The greatest loss alone would not care for the other measures."""


class Direction(NamedTuple):
    """The score from which losses are counted, and each measure's weight. Both are laid out as scores."""

    reference: Scores
    weights: Scores


@kernel
def anneal_toward(
    workspace: ReroutingWorkspace,
    job_order: Indices,
    rng: RngState,
    current: Indices,
    direction: Direction,
    archive: Archive,
    temperature: float,
    moves: int,
) -> None:
    """Make so many moves, cooling to nothing. `job_order` is empty, or has room for the shop's one job order."""
    context, trial, score, merit = workspace
    standing = np.inf
    for move in range(moves):
        copy_row(current, trial)
        if move and len(job_order):
            _move_whole_job(context.shop, rng, job_order, trial)
        elif move:
            move_operation(context.shop.job, context.options, rng, trial)
        score_genome(context, trial, score, merit)
        offer(archive, trial, score)
        loss = _loss(direction, score)
        if loss <= standing - temperature * (1 - move / moves) * math.log(1 - uniform(rng)):
            copy_row(trial, current)
            standing = loss


@step
def _loss(direction: Direction, score: Scores) -> float:
    greatest, total = -np.inf, 0.0
    for column in range(1, len(score)):
        loss = direction.weights[column] * (score[column] - direction.reference[column])
        greatest, total = max(greatest, loss), total + loss
    return greatest + _SUM_WEIGHT * total


@step
def _move_whole_job(shop: ShopArrays, rng: RngState, order: Indices, genome: Indices) -> None:
    """In a genome that has job after job, let one job take another place."""
    stages = len(shop.job) // len(order)
    for place in range(len(order)):
        order[place] = shop.job[genome[place * stages]]
    move_job(rng, order)
    for place in range(len(shop.job)):
        genome[place] = shop.first_operation[order[place // stages]] + place % stages
