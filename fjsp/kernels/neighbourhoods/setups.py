"""The moves inside a critical block. Without set-ups they cannot shorten it; with them, those that save some can."""

from typing import Any

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.blocks import Neighbourhood, add_move
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.lags import TimeLags, setup_weight
from fjsp.kernels.schedule.moves import Move, TabuGraph, may_reach
from fjsp.kernels.schedule.paths import is_inside

_REACH = 12


@step
def added_setup(lags: TimeLags | None, graph: ScheduleGraph, move: Move, machine: Any) -> int:
    """Return the weight of the set-up time that a move to this machine adds."""
    if lags is None:
        return 0
    operation, _, before, after = move
    left, right = graph.machine_before[operation], graph.machine_after[operation]
    return _detour(lags, machine, before, operation, after) - _detour(
        lags, lags.machine[operation], left, operation, right
    )


@step
def _detour(lags: TimeLags, machine: Any, before: Any, operation: Any, after: Any) -> int:
    through = setup_weight(lags, machine, before, operation) + setup_weight(lags, machine, operation, after)
    return through - setup_weight(lags, machine, before, after)


@step
def list_setup_moves(lags: TimeLags | None, net: TabuGraph, near: Neighbourhood, count: int, length: int) -> int:
    """List, for each operation of the path, the place ahead and the place behind that save the most set-up time."""
    if lags is None:
        return count
    graph = net.graph
    for operation in near.path[: length if lags.longest_setup else 0]:
        machine, left, right = lags.machine[operation], graph.machine_before[operation], graph.machine_after[operation]
        present = _detour(lags, machine, left, operation, right)
        for forward in (True, False):
            passed, least, best = right if forward else left, present, (left, right)
            for _ in range(_REACH):
                source, target = (
                    (graph.job_after[operation], passed) if forward else (passed, graph.job_before[operation])
                )
                if not is_inside(net, passed) or may_reach(net, source, target):
                    break
                beyond = graph.machine_after[passed] if forward else graph.machine_before[passed]
                before, after = (passed, beyond) if forward else (beyond, passed)
                detour = _detour(lags, machine, before, operation, after)
                if detour < least:
                    least, best = detour, (before, after)
                passed = beyond
            if least < present:
                count = add_move(near, count, (operation, net.option[operation], best[0], best[1]))
    return count
