"""Hill climbing on La21, against two ways of timing every operation for every neighbour. All take the same steps."""

import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np
from numba import njit

import fjsp
from fjsp.algorithms.memetic import MemeticSearch, MemeticSettings
from fjsp.api.problems import build_problem
from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.local_search.descent import HillClimbingWorkspace, climb, improves
from fjsp.kernels.neighbourhoods.critical_arcs import find_arcs
from fjsp.kernels.neighbourhoods.reversals import keep
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, seeded
from fjsp.kernels.schedule.decoders import ScoringContext, decode_insertion
from fjsp.kernels.schedule.graph import ScheduleGraph, load, relink, score_graph, times_of, write_back
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices, ShopArrays
from fjsp.kernels.schedule.times import get, put
from fjsp.kernels.schedule.timetable import linearise

STARTS, ROUNDS, TARGET = 2000, 5, 2
FJSP, FROM_SCRATCH, KEPT_ORDER = range(3)
NAMES = ("fjsp", "everything, from the machine orders", "everything, along fjsp's kept order")


@step
def _time_from_scratch(shop: ShopArrays, graph: ScheduleGraph, waiting: Indices) -> None:
    """Kahn's algorithm: an operation is timed once both its predecessors are."""
    none, queue, length = len(graph.order), graph.held, 0
    for operation in range(none):
        waiting[operation] = (graph.job_before[operation] < none) + (graph.machine_before[operation] < none)
        if waiting[operation] == 0:
            queue[length], length = operation, length + 1
    waiting[none], done = 0, 0
    while done < length:
        operation, done = queue[done], done + 1
        put(graph.end, operation, times_of(shop, graph, operation)[1])
        for follower in (graph.job_after[operation], graph.machine_after[operation]):
            waiting[follower] -= 1
            if waiting[follower] == 0:
                queue[length], length = follower, length + 1


@step
def _time_along_kept_order(shop: ShopArrays, graph: ScheduleGraph, second: int) -> None:
    """With fjsp's own means of keeping an order valid, and with nothing to take back: as fast as we can make it."""
    for before in (graph.job_before[second], graph.machine_before[second]):
        put(graph.end, before, get(graph.settled_end, before))
    put(graph.end, second, times_of(shop, graph, second)[1])
    for operation in graph.order:
        put(graph.end, operation, times_of(shop, graph, operation)[1])


@stage
def _climb_timing_everything(
    context: ScoringContext,
    climber: HillClimbingWorkspace,
    rng: RngState,
    sequence: Indices,
    row: Scores,
    way: int,
    waiting: Indices,
) -> None:
    shop, goal_arrays, graph = context.shop, context.goal_arrays, climber.graph
    load(shop, graph, sequence)
    score_graph(goal_arrays, graph, row)
    arcs, improved = climber.critical.arcs, True
    while improved:
        improved = False
        for untried in range(find_arcs(goal_arrays, graph, climber.critical), 0, -1):
            pick = below(rng, untried)
            second, arcs[pick] = arcs[pick], arcs[untried - 1]
            relink(shop, graph, second)
            if way == FROM_SCRATCH:
                _time_from_scratch(shop, graph, waiting)
            else:
                _time_along_kept_order(shop, graph, second)
            if improves(goal_arrays, climber, row) and keep(graph, second):
                copy_row(climber.trial, row)
                improved = True
                break
            relink(shop, graph, graph.machine_after[second])
    write_back(shop, graph, sequence)


@njit(_nrt=False)
def _climb_all(
    context: ScoringContext,
    climber: HillClimbingWorkspace,
    rng: RngState,
    sequences: Indices,
    scores: Scores,
    way: int,
    room: Indices,
) -> None:
    for index in range(len(sequences)):
        if way == FJSP:
            climb(context, climber, rng, sequences[index], scores[index])
        else:
            _climb_timing_everything(context, climber, rng, sequences[index], scores[index], way, room)


@njit(_nrt=False)
def _develop(context: ScoringContext, sequence: Indices) -> None:
    decode_insertion(context.shop, sequence, context.table)
    linearise(context.shop, context.table, sequence)


def climbs(instance: fjsp.Instance, starts: int, **model: str) -> Callable[[int], tuple[Indices, Scores]]:
    """A function that climbs in one of the ways, from random chromosomes decoded as `memetic` does."""
    search = MemeticSearch(build_problem(instance, **model), MemeticSettings())
    context, climber, shuffler = search.context, search.method.climber, np.random.default_rng(1)
    first = np.array([shuffler.permutation(context.shop.job) for _ in range(starts)])
    for sequence in first:
        _develop(context, sequence)

    def run(way: int) -> tuple[Indices, Scores]:
        sequences, scores = first.copy(), np.zeros((starts, len(climber.trial)))
        _climb_all(context, climber, seeded(1), sequences, scores, way, climber.graph.held.copy())
        return sequences, scores

    return run


def main() -> int:
    print(f"fuzzified La21, ai_avg with total-work due dates, {STARTS} climbs from random schedules, {ROUNDS} times\n")
    run = climbs(fjsp.generate("fuzzify", "la21"), STARTS, objective="ai_avg", due_dates="total-work")
    optima = [run(way)[0] for way in range(len(NAMES))]
    if not all((own == optima[FJSP]).all() for own in optima):
        sys.exit("the climbs ended in different schedules, so their times do not compare")
    seconds = np.zeros(len(NAMES))
    for way in list(range(len(NAMES))) * ROUNDS:
        began = perf_counter()
        run(way)
        seconds[way] += perf_counter() - began
    ratios = seconds / seconds[FJSP]
    met = ratios[FROM_SCRATCH] >= TARGET
    print(f"{'re-timing':38}{'µs a climb':>12}{'time ratio':>12}  target")
    for way, name in enumerate(NAMES):
        verdict = f"at least {TARGET}: {'met' if met else 'MISSED'}" if way == FROM_SCRATCH else ""
        print(f"{name:38}{1e6 * seconds[way] / ROUNDS / STARTS:>12.1f}{ratios[way]:>12.2f}  {verdict}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
