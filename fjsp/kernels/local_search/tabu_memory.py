"""What a tabu search may not undo yet: the order of two operations, or an operation's leaving a machine."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.rows import Integers
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.moves import Move, passed
from fjsp.kernels.schedule.shop import option_of

Memory = Integers
"""A hash table of the iterations until which things are forbidden. A collision only forbids a little more."""
SLOTS = 2**13


@step
def _slot(first: int, second: int) -> int:
    return (first * 40503 + second * 7) & (SLOTS - 1)


@step
def is_tabu(graph: ScheduleGraph, memory: Memory, move: Move, now: int) -> bool:
    operation, option = move[0], move[1]
    if option != option_of(graph.shop, operation):
        return bool(memory[_slot(operation, len(graph.order) + option)] > now)
    forward, other, last = passed(graph, move)
    while memory[_slot(other, operation) if forward else _slot(operation, other)] <= now:
        if other == last:
            return False
        other = graph.machine_after[other]
    return True


@step
def forbid_undoing(graph: ScheduleGraph, memory: Memory, move: Move, until: int) -> None:
    """Make it tabu to undo a move. It must be called before the move is made."""
    operation, option = move[0], move[1]
    if option != option_of(graph.shop, operation):
        memory[_slot(operation, len(graph.order) + graph.shop.option[operation])] = until
        return
    forward, other, last = passed(graph, move)
    while True:
        memory[_slot(operation, other) if forward else _slot(other, operation)] = until
        if other == last:
            return
        other = graph.machine_after[other]
