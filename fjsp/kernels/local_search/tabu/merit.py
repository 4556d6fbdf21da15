"""What guides a tabu search: the score, made to slope where the objective itself is flat.

A merit is a score with one more column, which breaks ties. It is never reported.
"""

import math

from fjsp.kernels.compiler import step
from fjsp.kernels.core.rng import Generator, below, uniform
from fjsp.kernels.core.scoring import (
    AI_AVG,
    AI_MIN,
    IDLENESS,
    MAKESPAN,
    MAX_TARDINESS,
    Aim,
    Scores,
    job_agreement,
    makespan,
    score,
)
from fjsp.kernels.core.times import equal_parts, get, parts, put
from fjsp.kernels.local_search.tabu.graph import Network

_LOST_NEED = 0.3
"""A job that misses its due date altogether is seldom saved by one move, so it is picked less often."""


@step
def judge(net: Network, aim: Aim, truth: Scores, merit: Scores) -> None:
    graph = net.graph
    for job in range(len(graph.job_last)):
        put(graph.job_end, job, get(graph.end, graph.job_last[job]))
    for goal in range(len(aim.measure)):
        for machine in range(len(graph.machine_last) if aim.measure[goal] == IDLENESS else 0):
            last = graph.machine_last[machine]
            # A machine that got no work must not count as idle, so it takes the end of one that did.
            last = last if last < len(net.option) else graph.machine_last[net.shop.machine[0]]
            put(graph.machine_end, machine, get(graph.end, last))
    score(aim, graph.job_end, graph.machine_end, truth)
    for column in range(len(truth)):
        merit[column] = truth[column]
    merit[len(truth)] = 0
    for goal in range(len(aim.measure)):
        if aim.measure[goal] == AI_MIN and (truth[goal + 1] != 0 or math.isnan(aim.target[goal])):
            merit[goal + 1] += _distance_from_dates(net, aim)
        if aim.measure[goal] in (AI_MIN, MAX_TARDINESS):
            merit[len(truth)] = _lateness(net, aim)


@step
def _distance_from_dates(net: Network, aim: Aim) -> float:
    """How far, in all, the jobs that miss their due dates altogether are from touching them."""
    total = 0.0
    for row in range(len(aim.dated_job)):
        low, _, high = parts(get(net.graph.job_end, aim.dated_job[row]))
        margin = low < high
        total += max(low - aim.due[row, 3] + margin, aim.due[row, 0] - high + margin, 0)
    return total


@step
def _lateness(net: Network, aim: Aim) -> float:
    total = 0.0
    for row in range(len(aim.dated_job)):
        _, mode, high = parts(get(net.graph.job_end, aim.dated_job[row]))
        total += max(mode - aim.due[row, 2], 0) + max(high - aim.due[row, 2], 0)
    return total


@step
def troubled_job(net: Network, aim: Aim, rng: Generator, truth: Scores, part: int) -> tuple[int, bool]:
    """One that holds back some goal that is not met, and whether it is too early. `judge` comes first."""
    goal, job_end = 0, net.graph.job_end
    while goal + 1 < len(aim.measure) and (truth[goal + 1] == 0 or below(rng, 3) == 0):
        goal += 1
    measure, total = aim.measure[goal], 0.0
    chosen, is_early = below(rng, len(job_end)), False
    if measure in (MAKESPAN, IDLENESS):
        if measure == IDLENESS and below(rng, 2):
            return chosen, True
        latest = makespan(job_end)
        for job in range(len(job_end)):
            if equal_parts(get(job_end, job), latest) & part:
                total += 1
                chosen = job if uniform(rng) * total < 1 else chosen
        return chosen, False
    for row in range(len(aim.dated_job)):
        low, mode, high = parts(get(job_end, aim.dated_job[row]))
        if measure in (AI_MIN, AI_AVG):
            index = job_agreement(aim, job_end, row)
            need = (1 - index) ** 4 if measure == AI_MIN else _LOST_NEED if index == 0 else 1.0 * (index < 1)
        else:
            need = 1.0 * (high > aim.due[row, 2])
        total += need
        if need > 0 and uniform(rng) * total < need:
            chosen = aim.dated_job[row]
            is_early = measure in (AI_MIN, AI_AVG) and max(aim.due[row, 0] - low, aim.due[row, 1] - mode) > max(
                mode - aim.due[row, 2], 0
            )
    return chosen, is_early
