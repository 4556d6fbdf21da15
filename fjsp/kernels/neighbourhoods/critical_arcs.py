"""The machine arcs on the longest paths to the jobs that hold the objective back.

Palacios et al. (2017) take these paths in three parallel graphs, one for each part of a TFN. Here the three are
followed at once, a bit each.
"""

from typing import NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.numba_internals import trailing_zeros
from fjsp.kernels.schedule.graph import Flags, ScheduleGraph
from fjsp.kernels.schedule.scoring import (
    AI_AVG,
    AI_MIN,
    FLOW_TIME,
    IDLENESS,
    MAKESPAN,
    GoalArrays,
    agreements,
    job_agreement,
    makespan,
)
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import ALL_PARTS, Times, equal_parts, get, later, parts, put


class CriticalArcs(NamedTuple):
    """The arcs on the longest paths, and the marks with which they are found."""

    wanted: Flags
    """By node: for a job's last operation, the parts of its end that should come sooner."""
    by_job: Flags
    by_machine: Flags
    """By node: the parts in which a longest path to such an end arrives along the job, or along the machine."""
    arcs: Indices
    """The operation at the head of each critical machine arc."""


def build_critical(graph: ScheduleGraph) -> CriticalArcs:
    wanted, by_job, by_machine = np.zeros((3, len(graph.marked)), np.uint8)
    return CriticalArcs(wanted, by_job, by_machine, graph.held.copy())


@step
def find_arcs(goal_arrays: GoalArrays, graph: ScheduleGraph, critical: CriticalArcs) -> int:
    """List the critical machine arcs, and return how many there are."""
    for job in range(len(graph.job_last)):
        put(graph.job_end, job, get(graph.end, graph.job_last[job]))
    _mark_wanted(goal_arrays, graph, graph.job_end, critical.wanted)
    for place in range(len(graph.order) - 1, -1, -1):
        operation = graph.order[np.uint64(place)]
        onward = leaving_by_job(graph, critical, operation) | critical.by_machine[graph.machine_after[operation]]
        job_ready = get(graph.end, graph.job_before[operation])
        machine_free = get(graph.end, graph.machine_before[operation])
        earliest = later(job_ready, machine_free)
        critical.by_job[operation] = onward & equal_parts(job_ready, earliest)
        critical.by_machine[operation] = onward & equal_parts(machine_free, earliest)
    return _list_arcs(graph, critical)


@step
def leaving_by_job(graph: ScheduleGraph, critical: CriticalArcs, operation: int) -> int:
    """The parts in which a longest path ends at the operation, or goes on to the job's next one."""
    return int(critical.wanted[operation] | critical.by_job[graph.job_after[operation]])


@step
def _list_arcs(graph: ScheduleGraph, critical: CriticalArcs) -> int:
    # Through a word of bits, since a test of each operation would be mispredicted.
    none, count = len(graph.order), 0
    for block in range(0, len(graph.order), 32):
        bits = 0
        for offset in range(min(32, len(graph.order) - block)):
            operation = np.uint64(block + offset)
            bits |= ((critical.by_machine[operation] != 0) & (graph.machine_before[operation] != none)) << offset
        while bits:
            critical.arcs[np.uint64(count)] = block + trailing_zeros(bits)
            count, bits = count + 1, bits & (bits - 1)
    return count


@step
def _mark_wanted(goal_arrays: GoalArrays, graph: ScheduleGraph, job_end: Times, wanted: Flags) -> None:
    for operation in graph.job_last:
        wanted[operation] = 0
    for measure in goal_arrays.measure:
        if measure in (MAKESPAN, IDLENESS):
            latest = makespan(job_end)
            for operation in graph.job_last:
                wanted[operation] |= equal_parts(get(graph.end, operation), latest)
        elif measure in (AI_MIN, AI_AVG):
            worst = agreements(goal_arrays, job_end)[0] if measure == AI_MIN else 1.0
            for row in range(len(goal_arrays.dated_job)):
                index = job_agreement(goal_arrays, job_end, row)
                if index < 1 and index <= worst:
                    wanted[graph.job_last[goal_arrays.dated_job[row]]] = ALL_PARTS
        elif measure == FLOW_TIME:
            for operation in graph.job_last:
                wanted[operation] = ALL_PARTS
        else:
            for row in range(len(goal_arrays.dated_job)):
                low, mode, high = parts(get(job_end, goal_arrays.dated_job[row]))
                due = goal_arrays.due[row, 2]
                wanted[graph.job_last[goal_arrays.dated_job[row]]] |= (
                    (low > due) | (mode > due) << 1 | (high > due) << 2
                )
