"""Simulated annealing for the measures of the machines' loads, which no critical path shows.

A move gives an operation another machine, another place in the order, or both.
"""

from typing import NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.local_search.annealing import AnnealedState, consider
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.merit import score_genome
from fjsp.kernels.schedule.options import MachineOptions
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import get, weight

_REROUTED_SHARE, _EXCHANGE_SHARE = 0.7, 0.4
_DRAWS = 3
"""Of so many machines drawn at random, an operation takes the quickest."""


class ReroutingWorkspace(NamedTuple):
    """The schedule that is on trial, and its scores."""

    context: ScoringContext
    trial: Indices
    true_score: Scores
    merit: Scores


@kernel
def anneal_by_rerouting(workspace: ReroutingWorkspace, state: AnnealedState, temperatures: Scores, moves: int) -> None:
    context, trial, true_score, merit = workspace
    for _ in range(moves):
        copy_row(state.current, trial)
        move_operation(context.shop.job, context.options, state.rng, trial)
        score_genome(context, trial, true_score, merit)
        consider(state, trial, merit, temperatures)


@step
def move_operation(job_of: Indices, options: MachineOptions, rng: RngState, genome: Indices) -> None:
    """Move a random operation. If it changes machines, one from there may make way for it."""
    count = len(job_of)
    place = below(rng, count)
    operation = genome[place]
    if options.first[operation + 1] - options.first[operation] > 1 and uniform(rng) < _REROUTED_SHARE:
        vacated = options.machine[genome[count + operation]]
        _reroute(options, rng, genome, operation, -1)
        if uniform(rng) < _EXCHANGE_SHARE:
            _make_way(options, rng, genome, place, vacated)
        if below(rng, 2):
            return
    _shift(job_of, options, rng, genome, place)


@step
def _reroute(options: MachineOptions, rng: RngState, genome: Indices, operation: np.uint32, wanted: int) -> None:
    """Give an operation the machine that is wanted, if it can, and otherwise another at random."""
    gene, first = len(genome) // 3 + operation, int(np.int64(options.first[operation]))
    choices, present, least = (
        int(np.int64(options.first[operation + 1])) - first,
        int(np.int64(genome[gene])),
        2**63 - 1,
    )
    for option in range(first, first + choices):
        if options.machine[option] == wanted:
            genome[gene] = option
            return
    for _ in range(1 + below(rng, _DRAWS) if choices > 1 else 0):
        option = first + (present - first + 1 + below(rng, choices - 1)) % choices
        if weight(get(options.duration, option)) < least:
            genome[gene], least = option, weight(get(options.duration, option))


@step
def _make_way(options: MachineOptions, rng: RngState, genome: Indices, place: int, vacated: np.uint32) -> None:
    """Move another operation off the machine that the one at this place has taken. Near ones are likelier."""
    count = len(genome) // 3
    machine, direction = options.machine[genome[count + genome[place]]], 2 * below(rng, 2) - 1
    offset = int(float(count) ** uniform(rng))
    for turn in range(count):
        other = genome[(place + direction * (offset + turn)) % count]
        if other != genome[place] and options.machine[genome[count + other]] == machine:
            _reroute(options, rng, genome, other, int(np.int64(vacated)) if below(rng, 2) else -1)
            return


@step
def _shift(job_of: Indices, options: MachineOptions, rng: RngState, genome: Indices, place: int) -> None:
    """Let an operation pass its neighbour on the machine, or a few. It takes along what must stay on its far side."""
    count, direction, passes = len(job_of), 2 * below(rng, 2) - 1, 1 + below(rng, 2) * below(rng, 3)
    machine, job = options.machine[genome[count + genome[place]]], job_of[genome[place]]
    # The moving operations, all of one job, stand from `place` to `front`.
    front = place
    while passes and 0 <= front + direction < count:
        front += direction
        other = genome[front]
        if job_of[other] != job:
            for index in range(front, place, -direction):
                genome[index] = genome[index - direction]
            genome[place], place = other, place + direction
            passes -= options.machine[genome[count + other]] == machine
