"""Makes the schedule from which the next walk starts."""

from fjsp.kernels.compiler.decorators import stage
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.local_search.tabu_search import TabuState, TabuWalker
from fjsp.kernels.memetic.offspring import (
    compact,
    cross_jobs,
    distance,
    draw_child,
    relink_paths,
    send_to_end,
    stagger_jobs,
)
from fjsp.kernels.rng import below, two_different, uniform
from fjsp.kernels.rows import Indices, Integers, Scores, copy_row
from fjsp.kernels.schedule.goals import AGREEMENT, GoalArrays
from fjsp.kernels.schedule.graph import ScheduleGraph, load_genome
from fjsp.kernels.schedule.times import get, parts
from fjsp.kernels.schedule.timetable import Timetable

_SWAPS_FOR_DISTANCE = 0.3
"""A swap takes two from the distance, so this goes a little past half way."""
_MOST_SWAPS = 5000
"""Relinking cannot pause, and must not take a huge shop past its time limit."""
_MOTHERS_SHARE, _LETTING_GO, _RUSHING = 0.6, 0.8, 0.3


class BreedingWorkspace(Struct):
    """The scratch arrays in which a child is made."""

    table: Timetable
    sums_jobs: bool
    """Whether the first goal is a sum over the jobs. Then whole jobs are crossed; otherwise paths are relinked."""
    job_tails: Integers
    """As the due dates give them."""
    entry_order: Indices
    """The order in which founders let the jobs enter, if the shop has a direction. Otherwise it is empty."""
    reach: int
    loads: Scores
    spare: Indices


@stage
def breed(breeder: BreedingWorkspace, walker: TabuWalker, walk: TabuState, parents: Indices, is_founder: bool) -> None:
    """Make a child the walk's current schedule."""
    graph, rng, child, jobs = walker.graph, walk.rng, walk.current, len(walk.job_tails)
    mother, father = two_different(rng, len(parents))
    if is_founder:
        draw_child(graph.shop, rng, breeder.loads, child)
        copy_row(breeder.job_tails, walk.job_tails)
        if len(breeder.entry_order):
            stagger_jobs(graph.shop, rng, breeder.entry_order, breeder.reach, breeder.spare, child)
    if walker.goals is not None and breeder.sums_jobs:
        for _ in range(jobs if is_founder else 0):
            send_to_end(child, below(rng, jobs), False)
        if not is_founder:
            _cross(breeder, walker.goals, graph, walk, parents[mother], parents[father])
    elif not is_founder:
        load_genome(graph, parents[mother])
        swaps = min(int(_SWAPS_FOR_DISTANCE * distance(parents[mother], parents[father])), _MOST_SWAPS)
        relink_paths(graph, rng, parents[father], swaps, breeder.spare, child)
        return
    compact(breeder.table, child)


@stage
def _cross(
    breeder: BreedingWorkspace,
    goals: GoalArrays,
    graph: ScheduleGraph,
    walk: TabuState,
    mother: Indices,
    father: Indices,
) -> None:
    """Cross two members.

    A sum over jobs is won by choosing which jobs to give up, so those get shorter tails, and the estimates serve the
    rest.
    """
    rng, child, kept = walk.rng, walk.current, breeder.spare
    for job in range(len(walk.job_tails)):
        kept[job] = uniform(rng) < _MOTHERS_SHARE
    cross_jobs(graph.shop.job, mother, father, kept, child)
    counts_agreement, offset = goals.basis[0] == AGREEMENT, below(rng, len(goals.dated_job))
    rushed, candidates = -1, 0
    for side in range(2):
        load_genome(graph, mother if side else father)
        for turn in range(len(goals.dated_job)):
            row = (turn + offset) % len(goals.dated_job)
            job = goals.dated_job[row] + 0
            if kept[job] != side:
                continue
            low, mode, _ = parts(get(graph.end, graph.shop.last_operation[job]))
            delay, is_lost = max(mode - goals.due[row, 2], 0), counts_agreement and low >= goals.due[row, 3]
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
