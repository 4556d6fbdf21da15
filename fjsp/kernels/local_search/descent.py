"""First-improvement hill climbing by reversal of critical arcs (Palacios et al., 2017)."""

from typing import NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import spliced, stage, step
from fjsp.kernels.neighbourhoods.critical_arcs import CriticalArcs, build_critical, find_arcs, leaving_by_job
from fjsp.kernels.neighbourhoods.reversals import keep, take_back, try_reversal
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.graph import ScheduleGraph, build_graph, load, score_graph, write_back
from fjsp.kernels.schedule.maintenance import has_windows
from fjsp.kernels.schedule.scoring import GoalArrays, Scores, better, score_width
from fjsp.kernels.schedule.shop import Indices, ShopArrays, TickScale
from fjsp.kernels.schedule.times import earlier_parts, get, later, plus


class HillClimbingWorkspace(NamedTuple):
    """The graph and the scratch arrays of the hill climbing."""

    graph: ScheduleGraph
    critical: CriticalArcs
    trial: Scores


def build_climber(context: ScoringContext, ticks: TickScale) -> HillClimbingWorkspace:
    graph = build_graph(context.shop, ticks, len(context.table.guard))
    return HillClimbingWorkspace(graph, build_critical(graph), np.zeros(score_width(context.goal_arrays)))


@stage
def climb(
    context: ScoringContext, climber: HillClimbingWorkspace, rng: RngState, sequence: Indices, row: Scores
) -> None:
    """Climb from the schedule that appending the sequence gives to a local optimum, and write that back."""
    load(context.shop, climber.graph, sequence)
    score_graph(context.goal_arrays, climber.graph, row)
    while _step_up(context, climber, rng, row):
        pass
    write_back(context.shop, climber.graph, sequence)


@spliced
def _step_up(context: ScoringContext, climber: HillClimbingWorkspace, rng: RngState, row: Scores) -> bool:
    """Try the arcs in random order, and keep the first reversal that improves."""
    shop, graph = context.shop, climber.graph
    arcs = climber.critical.arcs
    for untried in range(find_arcs(context.goal_arrays, graph, climber.critical), 0, -1):
        pick = below(rng, untried)
        second, arcs[pick] = arcs[pick], arcs[untried - 1]
        if _may_gain(shop, climber, second):
            try_reversal(shop, graph, second)
            if improves(context.goal_arrays, climber, row) and keep(graph, second):
                copy_row(climber.trial, row)
                return True
            take_back(shop, graph, second)
    return False


@step
def _may_gain(shop: ShopArrays, climber: HillClimbingWorkspace, second: int) -> bool:
    """Time the two operations alone. A longest path shrinks only if it leaves them sooner than it did."""
    if has_windows(shop.calendar):
        return True
    graph, critical = climber.graph, climber.critical
    first, before = graph.machine_before[second], get(graph.end, second)
    free = get(graph.end, graph.machine_before[first])
    second_end = plus(later(free, get(graph.end, graph.job_before[second])), get(shop.duration, second))
    first_end = plus(later(second_end, get(graph.end, graph.job_before[first])), get(shop.duration, first))
    along_job = earlier_parts(second_end, before) & leaving_by_job(graph, critical, second)
    along_machine = earlier_parts(first_end, before) & critical.by_machine[graph.machine_after[second]]
    return bool(along_job | along_machine)


@step
def improves(goal_arrays: GoalArrays, climber: HillClimbingWorkspace, row: Scores) -> bool:
    """Whether the move on trial brings a wanted end forward, and scores better than `row`."""
    graph, sooner = climber.graph, 0
    for last in graph.job_last:
        sooner |= earlier_parts(get(graph.end, last), get(graph.settled_end, last)) & climber.critical.wanted[last]
    if not sooner:
        return False
    score_graph(goal_arrays, graph, climber.trial)
    return better(climber.trial, row)
