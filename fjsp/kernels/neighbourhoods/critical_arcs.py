"""The machine arcs on the longest paths to the jobs that hold the objective back.

Palacios et al. (2017) take these paths in three parallel graphs, one for each part of a TFN. Here the three are
followed at once, a bit each.
"""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.numba_internals import trailing_zeros
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Flags, Indices
from fjsp.kernels.schedule.goals import AGREEMENT, FLOW_TIME, TARDINESS, GoalArrays
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.measures import ai_min, dated_end, job_agreement, latest_end
from fjsp.kernels.schedule.shop import option_of
from fjsp.kernels.schedule.times import ALL_PARTS, equal_parts, get, later
from fjsp.kernels.schedule.timing import ready_time


class CriticalArcs(Struct):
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
def find_arcs(goals: GoalArrays, graph: ScheduleGraph, critical: CriticalArcs) -> int:
    """List the critical machine arcs of the schedule that was last scored, and return how many there are."""
    _mark_wanted(goals, graph.shop.last_operation, critical.wanted)
    for place in range(len(graph.order) - 1, -1, -1):
        operation = graph.order[place]
        onward = leaving_by_job(graph, critical, operation) | critical.by_machine[graph.machine_after[operation]]
        job_ready = ready_time(graph, operation, option_of(graph.shop, operation))
        machine_free = get(graph.end, graph.machine_before[operation])
        earliest = later(job_ready, machine_free)
        critical.by_job[operation] = onward & equal_parts(job_ready, earliest)
        critical.by_machine[operation] = onward & equal_parts(machine_free, earliest)
    return _list_arcs(graph, critical)


@step
def leaving_by_job(graph: ScheduleGraph, critical: CriticalArcs, operation: int) -> int:
    """Return the parts in which a longest path ends at the operation, or goes on to the job's next one."""
    return int(critical.wanted[operation] | critical.by_job[graph.shop.job_after[operation]])


@step
def _list_arcs(graph: ScheduleGraph, critical: CriticalArcs) -> int:
    # Through a word of bits, since a test of each operation would be mispredicted.
    none, count = len(graph.order), 0
    for block in range(0, len(graph.order), 32):
        bits = 0
        for offset in range(min(32, len(graph.order) - block)):
            operation = block + offset
            bits |= ((critical.by_machine[operation] != 0) & (graph.machine_before[operation] != none)) << offset
        while bits:
            critical.arcs[count] = block + trailing_zeros(bits)
            count, bits = count + 1, bits & (bits - 1)
    return count


@step
def _mark_wanted(goals: GoalArrays, last_operation: Indices, wanted: Flags) -> None:
    for operation in last_operation:
        wanted[operation] = 0
    for goal in range(len(goals.basis)):
        if goals.basis[goal] == AGREEMENT:
            worst = 1.0 if goals.is_sum[goal] else ai_min(goals)
            for row in range(len(goals.dated_job)):
                index = job_agreement(goals, row)
                if index < 1 and index <= worst:
                    wanted[last_operation[goals.dated_job[row]]] = ALL_PARTS
        elif goals.basis[goal] == TARDINESS:
            for row in range(len(goals.dated_job)):
                (low, mode, high), due = dated_end(goals, row), goals.due[row, 2]
                wanted[last_operation[goals.dated_job[row]]] |= (low > due) | (mode > due) << 1 | (high > due) << 2
        else:
            latest, counts_all = latest_end(goals), goals.basis[goal] == FLOW_TIME
            for job in range(len(last_operation)):
                wanted[last_operation[job]] |= ALL_PARTS if counts_all else equal_parts(get(goals.job_end, job), latest)
