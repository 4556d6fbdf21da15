"""The moves inside a critical block. Without set-ups they cannot shorten it; with them, those that save some can."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.protocol import FREE_ORDERS, CriticalPath, Neighbourhood, add_move
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.estimates import setup_detour
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.moves import may_reach
from fjsp.kernels.schedule.paths import is_inside
from fjsp.kernels.schedule.shop import machine_of, option_of

_REACH = 12


class SetupMoves(Neighbourhood):
    """For each operation of the path, the place ahead and the place behind that save the most set-up time."""

    name, handles, needs = "set-up moves", FREE_ORDERS, frozenset({"set-ups"})

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        for operation in path.operations:
            for forward in (True, False):
                count = _add_best_place(graph, moves, count, operation, forward)
        return count


@step
def _add_best_place(graph: ScheduleGraph, moves: Indices, count: int, operation: int, forward: bool) -> int:
    shop, left, right = graph.shop, graph.machine_before[operation], graph.machine_after[operation]
    machine = machine_of(shop, operation)
    present = setup_detour(shop, machine, left, operation, right)
    passed, least, best = right if forward else left, present, (left, right)
    for _ in range(_REACH):
        source, target = (shop.job_after[operation], passed) if forward else (passed, shop.job_before[operation])
        if not is_inside(graph, passed) or may_reach(graph, source, target):
            break
        beyond = graph.machine_after[passed] if forward else graph.machine_before[passed]
        before, after = (passed, beyond) if forward else (beyond, passed)
        detour = setup_detour(shop, machine, before, operation, after)
        if detour < least:
            least, best = detour, (before, after)
        passed = beyond
    return add_move(moves, count, operation, option_of(shop, operation), best[0], best[1]) if least < present else count
