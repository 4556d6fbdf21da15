"""A schedule as a disjunctive graph, with heads and tails.

A genome has three numbers for each operation: the operations in a valid order, then each one's option, then each
one's place on its machine.
"""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Flags, Indices, Integers, copy_row, fill_row
from fjsp.kernels.schedule.shop import Options, Shop, as_operations, machine_of, option_of
from fjsp.kernels.schedule.times import Time, Times, from_parts, get, put
from fjsp.kernels.schedule.timing import TimedSchedule, operation_times, tail_of


class TimeSlice(Struct):
    """The stretch of the order in which a search moves operations. Only its heads and tails are kept up to date."""

    places: Integers
    """Its first place in the order, and the one after its last."""
    exit_count: Integers
    job_exit: Indices
    """The last operation in it of each job that has one there, as many as `exit_count` says."""
    machine_follower: Indices
    """By machine: the first operation after it, if there is one."""


class ScheduleGraph(TimedSchedule):
    """A schedule's disjunctive graph, over the shop's nodes."""

    machine_before: Indices
    machine_after: Indices
    machine_last: Indices
    order: Indices
    """The operations, each after all that it waits for."""
    position: Indices
    job_shop: TimedSchedule
    """The same ends, in the job shop that the chosen options make. Timing there spares a load for each operation."""
    settled_end: Times
    """The ends before the move that is on trial."""
    tail: Times
    """The longest way from a node's start to the end, without maintenance. A job's node has the job's own tail."""
    slice: TimeSlice
    marked: Flags
    """All clear between steps."""
    held: Indices

    @step
    def last_on(self, machine: int) -> int:
        return self.machine_last[machine]  # type: ignore[no-any-return]

    @step
    def note_first_operations(self, first: Indices) -> None:
        for operation in range(len(self.order)):
            if self.machine_before[operation] == len(self.order):
                first[machine_of(self.shop, operation)] = operation


def build_graph(shop: Shop) -> ScheduleGraph:
    end, none = shop.blank_ends(), len(shop.job)
    before, after, position, held = np.zeros((4, len(end)), np.uint32)
    last, follower = np.full((2, shop.machine_count), none, np.uint32)
    options, first = shop.options, shop.options.first[:-1]
    chosen = Options(np.arange(none + 1, dtype=np.uint32), options.machine[first], options.duration[first])
    return ScheduleGraph(
        shop=shop,
        end=end,
        machine_before=before,
        machine_after=after,
        machine_last=last,
        order=np.zeros_like(shop.job),
        position=position,
        job_shop=TimedSchedule(shop.replace(options=chosen, option=chosen.first[:-1]), end),
        settled_end=end.copy(),
        tail=np.zeros_like(end),
        slice=TimeSlice(np.array([0, none]), np.array([len(shop.release)]), shop.last_operation.copy(), follower),
        marked=np.zeros(len(end), np.uint8),
        held=held,
    )


@step
def assign(graph: ScheduleGraph, operation: int, option: int) -> None:
    options, chosen = graph.shop.options, graph.job_shop.shop.options
    graph.shop.option[operation], chosen.machine[operation] = option, options.machine[option]
    put(chosen.duration, operation, get(options.duration, option))


@step
def chosen_duration(graph: ScheduleGraph, operation: int) -> Time:
    return get(graph.job_shop.shop.options.duration, operation)


@step
def _link_in_order(graph: ScheduleGraph) -> None:
    """Put the operations on their machines as they stand in the order, and time them."""
    none = len(graph.order)
    fill_row(graph.machine_last, none)
    for place in range(none):
        operation = graph.order[place]
        machine = machine_of(graph.shop, operation)
        before = graph.machine_last[machine]
        graph.machine_last[machine] = graph.machine_after[before] = operation
        graph.machine_before[operation], graph.machine_after[operation] = before, none
        graph.position[operation] = place
        put(graph.end, operation, end_of(graph, operation))


@step
def load_sequence(graph: ScheduleGraph, sequence: Indices) -> None:
    """Load the schedule that appending a job shop's sequence of jobs gives, without its tails."""
    as_operations(graph.shop, sequence, graph.held, graph.order)
    _link_in_order(graph)


@step
def save_sequence(graph: ScheduleGraph, sequence: Indices) -> None:
    for place in range(len(sequence)):
        sequence[place] = graph.shop.job[graph.order[place]]


@stage
def load_genome(graph: ScheduleGraph, genome: Indices) -> None:
    count = len(graph.order)
    copy_row(genome[:count], graph.order)
    for operation in range(count):
        assign(graph, operation, genome[count + operation])
    _link_in_order(graph)
    time_tails(graph, 0, count)


@stage
def save_genome(graph: ScheduleGraph, genome: Indices) -> None:
    """Write the time slice into a genome, without the places, which only members of the population need."""
    for place in range(graph.slice.places[0], graph.slice.places[1]):
        operation = genome[place] = graph.order[place]
        genome[len(graph.order) + operation] = option_of(graph.shop, operation)


@step
def save_places(graph: ScheduleGraph, genome: Indices) -> None:
    none = len(graph.order)
    for operation in graph.order:
        before = graph.machine_before[operation]
        genome[2 * none + operation] = 0 if before == none else genome[2 * none + before] + 1


@step
def set_job_tails(graph: ScheduleGraph, job_tails: Integers) -> None:
    for job in range(len(job_tails)):
        tail = job_tails[job]
        put(graph.tail, len(graph.order) + 1 + job, from_parts(get(graph.tail, job), tail, tail, tail))


@step
def end_of(graph: ScheduleGraph, operation: int) -> Time:
    """Work out an operation's end from those of its predecessors."""
    return operation_times(graph.job_shop, operation, operation, graph.machine_before[operation])[1]


@step
def time_heads(graph: ScheduleGraph, first: int, stop: int) -> None:
    for place in range(first, stop):
        operation = graph.order[place]
        put(graph.end, operation, end_of(graph, operation))


@step
def time_tails(graph: ScheduleGraph, first: int, stop: int) -> None:
    for place in range(stop - 1, first - 1, -1):
        operation = graph.order[place]
        put(graph.tail, operation, tail_of(graph.job_shop.shop, graph.tail, operation, graph.machine_after[operation]))
