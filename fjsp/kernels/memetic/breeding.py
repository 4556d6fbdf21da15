"""Makes the schedule from which the next walk starts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage
from fjsp.kernels.local_search.tabu_search import TabuState
from fjsp.kernels.memetic.offspring import (
    compact,
    cross_jobs,
    distance,
    draw_child,
    relink_paths,
    send_to_end,
    stagger_jobs,
)
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import below, two_different, uniform
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.moves import TabuGraph, load_genome
from fjsp.kernels.schedule.scoring import AI_AVG, GoalArrays, Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import get, parts

_SWAPS_FOR_DISTANCE = 0.3
"""A swap takes two from the distance, so this goes a little past half way."""
_MOST_SWAPS = 5000
"""Relinking cannot pause, and must not take a huge shop past its time limit."""
_MOTHERS_SHARE, _LETTING_GO, _RUSHING = 0.6, 0.8, 0.3


class BreedingWorkspace(NamedTuple):
    """The scratch arrays in which a child is made."""

    context: ScoringContext
    sums_jobs: bool
    """Whether the first goal is a sum over the jobs. Then whole jobs are crossed; otherwise paths are relinked."""
    job_tails: NDArray[np.int64]
    """As the due dates give them."""
    entry_order: Indices
    """The order in which founders let the jobs enter, if the shop has a direction. Otherwise it is empty."""
    reach: int
    loads: Scores
    spare: Indices


@stage
def breed(
    goal_arrays: GoalArrays | None,
    breeder: BreedingWorkspace,
    net: TabuGraph,
    walk: TabuState,
    parents: Indices,
    is_founder: bool,
    child: Indices,
) -> None:
    """Make a child. Without goals, as for a plain makespan, the crossing of jobs is not compiled."""
    rng, jobs = walk.rng, len(walk.job_tails)
    mother, father = two_different(rng, len(parents))
    if is_founder:
        draw_child(breeder.context, rng, breeder.loads, child)
        copy_row(breeder.job_tails, walk.job_tails)
        if len(breeder.entry_order):
            stagger_jobs(net.shop, rng, breeder.entry_order, breeder.reach, breeder.spare, child)
    if goal_arrays is not None and breeder.sums_jobs:
        for _ in range(jobs if is_founder else 0):
            send_to_end(child, below(rng, jobs), False)
        if not is_founder:
            _cross(breeder, net, walk, parents[mother], parents[father], child)
    elif not is_founder:
        load_genome(net, parents[mother])
        swaps = min(int(_SWAPS_FOR_DISTANCE * distance(parents[mother], parents[father])), _MOST_SWAPS)
        relink_paths(net, rng, parents[father], swaps, breeder.spare, child)
        return
    compact(breeder.context, child)


@stage
def _cross(
    breeder: BreedingWorkspace, net: TabuGraph, walk: TabuState, mother: Indices, father: Indices, child: Indices
) -> None:
    """Cross two members.

    A sum over jobs is won by choosing which jobs to give up, so those get shorter tails, and the estimates serve the
    rest.
    """
    goal_arrays, rng, kept = breeder.context.goal_arrays, walk.rng, breeder.spare
    for job in range(len(walk.job_tails)):
        kept[job] = uniform(rng) < _MOTHERS_SHARE
    cross_jobs(net.shop.job, mother, father, kept, child)
    counts_agreement, offset = goal_arrays.measure[0] == AI_AVG, below(rng, len(goal_arrays.dated_job))
    rushed, candidates = -1, 0
    for side in range(2):
        load_genome(net, mother if side else father)
        for turn in range(len(goal_arrays.dated_job)):
            row = (turn + offset) % len(goal_arrays.dated_job)
            job = int(np.int64(goal_arrays.dated_job[row]))
            if kept[job] != side:
                continue
            low, mode, _ = parts(get(net.graph.end, net.graph.job_last[job]))
            delay, is_lost = max(mode - goal_arrays.due[row, 2], 0), counts_agreement and low >= goal_arrays.due[row, 3]
            forgiven = 0.0 if is_lost else uniform(rng) if counts_agreement else 1 - uniform(rng) / 5
            walk.job_tails[job] = max(0, breeder.job_tails[job] - int(forgiven * delay))
            if is_lost and uniform(rng) < _LETTING_GO:
                walk.job_tails[job] = 0
                send_to_end(child, job, False)
            if is_lost or (delay > 0 and not counts_agreement):
                candidates += 1
                rushed = job if below(rng, candidates) == 0 else rushed
    if rushed >= 0 and uniform(rng) < _RUSHING:
        walk.job_tails[rushed] = breeder.job_tails[rushed]
        send_to_end(child, rushed, True)
