"""What a tabu search may not undo yet: the order of two operations, or an operation's leaving a machine."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.moves import Move, TabuGraph

Memory = NDArray[np.int64]
"""A hash table of the iterations until which things are forbidden. A collision only forbids a little more."""
SLOTS = 2**13


@step
def _slot(first: Any, second: Any) -> np.uint64:
    return np.uint64((np.int64(first) * 40503 + np.int64(second) * 7) & (SLOTS - 1))


@step
def passed(net: TabuGraph, move: Move) -> tuple[bool, Any, Any]:
    """For a move on one machine: whether it leads toward the end, and the first and last operation that it passes."""
    graph = net.graph
    operation, _, before, after = move
    if before != len(net.option) and graph.position[before] > graph.position[operation]:
        return True, graph.machine_after[operation], before
    return False, after, graph.machine_before[operation]


@step
def is_tabu(net: TabuGraph, memory: Memory, move: Move, now: int) -> bool:
    operation, option = move[:2]
    if option != net.option[operation]:
        return bool(memory[_slot(operation, len(net.option) + option)] > now)
    forward, other, last = passed(net, move)
    while memory[_slot(other, operation) if forward else _slot(operation, other)] <= now:
        if other == last:
            return False
        other = net.graph.machine_after[other]
    return True


@step
def forbid_undoing(net: TabuGraph, memory: Memory, move: Move, until: int) -> None:
    """Make it tabu to undo a move. It must be called before the move is made."""
    operation, option = move[:2]
    if option != net.option[operation]:
        memory[_slot(operation, len(net.option) + net.option[operation])] = until
        return
    forward, other, last = passed(net, move)
    while True:
        memory[_slot(operation, other) if forward else _slot(other, operation)] = until
        if other == last:
            return
        other = net.graph.machine_after[other]
