"""Simulated annealing on one order of the jobs, for the makespan of a flow shop without releases or maintenance.

A move takes a job out and draws its new place, with Boltzmann's weights. Taillard's (1990) heads and tails give the
makespans of all places in the time of three schedules.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.local_search.annealing import AnnealedState
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.lags import TimeLags, with_arrival, with_departure, with_setup
from fjsp.kernels.schedule.shop import Indices, ShopArrays
from fjsp.kernels.schedule.times import Times, get, later, plus, put, weight

_NEGLIGIBLE = 12
"""A place that is worse than the best by this many times the temperature is never drawn."""


class PermutationWorkspace(NamedTuple):
    """The durations of a flow shop, and the heads and tails of an order. Each has a row of stages for each job."""

    stages: int
    duration: Times
    head: Times
    """Row i has the ends of the first i jobs."""
    tail: Times
    """Row i has the longest ways through the last i jobs."""
    makespan: NDArray[np.int64]
    """Its weight, by the place of the job that is moved."""
    machine: Indices
    lags: TimeLags | None


def build_permutation(shop: ShopArrays) -> PermutationWorkspace:
    jobs = len(shop.release)
    head, tail = np.zeros_like(shop.duration), np.zeros_like(shop.duration)
    stages, makespan = len(shop.job) // jobs, np.zeros(jobs, np.int64)
    return PermutationWorkspace(stages, shop.duration.copy(), head, tail, makespan, shop.machine, shop.lags)


@kernel
def anneal_permutation(workspace: PermutationWorkspace, state: AnnealedState, temperature: float, moves: int) -> None:
    """Make so many moves. The temperature and the best merit are weights of times."""
    order, others = state.current, len(state.current) - 1
    heads = tails = 0
    for _ in range(moves):
        source = below(state.rng, len(order))
        job = order[source]
        for place in range(source, others):
            order[np.uint64(place)] = order[np.uint64(place + 1)]
        _time_rows(workspace, order, min(heads, source), min(tails, others - source))
        target = _draw_place(workspace, state.rng, order, job, temperature)
        for place in range(others, target, -1):
            order[np.uint64(place)] = order[np.uint64(place - 1)]
        order[target], heads, tails = job, target, others - target
        if workspace.makespan[target] < state.best_merit[1]:
            state.best_merit[1] = workspace.makespan[target]
            copy_row(order, state.best)


@step
def _time_rows(workspace: PermutationWorkspace, order: Indices, heads: int, tails: int) -> None:
    """Time all but the last entry of the order, of which so many heads and tails are known."""
    stages, duration, head, tail, _, machine, lags = workspace
    others, none = len(order) - 1, len(machine)
    for row in range(heads, others):
        time, first = get(head, 0), order[np.uint64(row)] * stages
        for stage in range(stages):
            before = order[row - 1] * stages + stage if row else none
            free = with_setup(lags, get(head, row * stages + stage), machine[stage], before, first + stage)
            time = plus(
                later(with_arrival(lags, time, first + stage, machine[stage]), free), get(duration, first + stage)
            )
            put(head, (row + 1) * stages + stage, time)
    for row in range(tails, others):
        time, first = get(tail, 0), order[np.uint64(others - 1 - row)] * stages
        for stage in range(stages - 1, -1, -1):
            after = order[others - row] * stages + stage if row else none
            onward = with_setup(lags, get(tail, row * stages + stage), machine[stage], first + stage, after)
            time = later(with_departure(lags, time, first + stage, machine[stage]), onward)
            time = plus(time, get(duration, first + stage))
            put(tail, (row + 1) * stages + stage, time)


@step
def _draw_place(workspace: PermutationWorkspace, rng: RngState, order: Indices, job: int, temperature: float) -> int:
    stages, duration, head, tail, makespan, machine, lags = workspace
    least, others, none = 2**63 - 1, len(order) - 1, len(machine)
    for place in range(len(makespan)):
        time = longest = get(head, 0)
        for stage in range(stages):
            operation = job * stages + stage
            before = order[place - 1] * stages + stage if place else none
            after = order[place] * stages + stage if place < others else none
            free = with_setup(lags, get(head, place * stages + stage), machine[stage], before, operation)
            time = plus(later(with_arrival(lags, time, operation, machine[stage]), free), get(duration, operation))
            onward = with_setup(lags, get(tail, (others - place) * stages + stage), machine[stage], operation, after)
            longest = later(longest, plus(time, onward))
        makespan[place] = weight(longest)
        least = min(least, makespan[place])
    chosen, total = 0, 0.0
    for place in range(len(makespan)):
        if makespan[place] - least <= _NEGLIGIBLE * temperature:
            chance = math.exp((least - makespan[place]) / temperature)
            total += chance
            chosen = place if uniform(rng) * total < chance else chosen
    return chosen
