"""Scores the schedule of a tabu search, and finds the jobs that hold it back."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.graph import ScheduleGraph, times_of
from fjsp.kernels.schedule.loads import LoadArrays, measure_loads
from fjsp.kernels.schedule.merit import score_merit
from fjsp.kernels.schedule.moves import TabuGraph
from fjsp.kernels.schedule.paths import longest_path
from fjsp.kernels.schedule.scoring import (
    AI_AVG,
    AI_MIN,
    FLOW_TIME,
    IDLENESS,
    MAKESPAN,
    GoalArrays,
    Scores,
    job_agreement,
    makespan,
    score_makespan,
)
from fjsp.kernels.schedule.shop import ShopArrays
from fjsp.kernels.schedule.times import equal_parts, get, parts, put, weight

_LOST_NEED = 0.3
"""A job that misses its due date altogether is seldom saved by one move, so it is picked less often."""


@step
def score_graph(
    net: TabuGraph, goal_arrays: GoalArrays | None, ticks_per_unit: float, true_score: Scores, merit: Scores
) -> None:
    """Work out the score and the merit. Without goals, both are those of the longest path through the time slice."""
    if goal_arrays is None:
        score_makespan(longest_path(net), ticks_per_unit, true_score)
        for column in range(len(true_score)):
            merit[column] = true_score[column]
        return
    graph = net.graph
    for job in range(len(graph.job_last)):
        put(graph.job_end, job, get(graph.end, graph.job_last[job]))
    for goal in range(len(goal_arrays.measure)):
        for machine in range(len(graph.machine_last) if goal_arrays.measure[goal] == IDLENESS else 0):
            last = graph.machine_last[machine]
            # A machine that got no work must not count as idle, so it takes the end of one that did.
            last = last if last < len(net.option) else graph.machine_last[net.shop.machine[0]]
            put(graph.machine_end, machine, get(graph.end, last))
    _measure_graph_loads(net.loads, net.shop, graph)
    score_merit(goal_arrays, graph.job_end, graph.machine_end, true_score, merit)


@step
def _measure_graph_loads(loads: LoadArrays | None, shop: ShopArrays, graph: ScheduleGraph) -> None:
    if loads is not None:
        for machine, last in enumerate(graph.machine_last):
            loads.span[machine] = weight(get(graph.end, last))
        for operation in graph.order:
            if graph.machine_before[operation] == len(graph.order):
                loads.span[shop.machine[operation]] -= weight(times_of(shop, graph, operation)[0])
        measure_loads(loads, shop)


@step
def troubled_job(
    net: TabuGraph, goal_arrays: GoalArrays, rng: RngState, true_score: Scores, part: int
) -> tuple[int, bool]:
    """Choose a job that holds back a goal that is not met, and tell whether it is too early.

    `score_graph` must have been called.
    """
    goal, job_end = 0, net.graph.job_end
    while goal + 1 < len(goal_arrays.measure) and (true_score[goal + 1] == 0 or below(rng, 3) == 0):
        goal += 1
    measure, total = goal_arrays.measure[goal], 0.0
    chosen, is_early = below(rng, len(job_end)), False
    if measure >= FLOW_TIME:
        return chosen, False
    if measure in (MAKESPAN, IDLENESS):
        if measure == IDLENESS and below(rng, 2):
            return chosen, True
        latest = makespan(job_end)
        for job in range(len(job_end)):
            if equal_parts(get(job_end, job), latest) & part:
                total += 1
                chosen = job if uniform(rng) * total < 1 else chosen
        return chosen, False
    for row in range(len(goal_arrays.dated_job)):
        low, mode, high = parts(get(job_end, goal_arrays.dated_job[row]))
        if measure in (AI_MIN, AI_AVG):
            index = job_agreement(goal_arrays, job_end, row)
            need = (1 - index) ** 4 if measure == AI_MIN else _LOST_NEED if index == 0 else 1.0 * (index < 1)
        else:
            need = goal_arrays.weight[row] * (high > goal_arrays.due[row, 2])
        total += need
        if need > 0 and uniform(rng) * total < need:
            chosen = goal_arrays.dated_job[row]
            is_early = measure in (AI_MIN, AI_AVG) and max(
                goal_arrays.due[row, 0] - low, goal_arrays.due[row, 1] - mode
            ) > max(mode - goal_arrays.due[row, 2], 0)
    return chosen, is_early
