"""The moves of a tabu search that keep an operation on its machine. A block is a path's stretch on one machine."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.protocol import FREE_ORDERS, CriticalPath, Neighbourhood, add_move
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.moves import may_reach
from fjsp.kernels.schedule.shop import duration_of, option_of
from fjsp.kernels.schedule.times import get, quarters

_LONG_MOVE = 12


class BlockMoves(Neighbourhood):
    """Zhang et al.'s (2007) N7: an operation goes to an end of its block, or an end goes inside."""

    name, handles = "block moves", FREE_ORDERS
    reach: int
    """The most operations that a move may pass."""
    has_open_end: bool
    """Whether jobs have tails. Otherwise only the front of the path's last block can help."""

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        operations, last = path.operations, 0
        while last < len(operations) and not path.is_early:
            first = last
            while first + 1 < len(operations) and graph.machine_before[operations[first]] == operations[first + 1]:
                first += 1
            front, back = operations[first], operations[last]
            front_helps = quarters(get(graph.end, front)) > quarters(duration_of(graph.shop, front))
            back_helps = self.has_open_end or last > 0
            for span in range(1, min(first - last, self.reach) + 1):
                # Long moves are dear to estimate, so they take turns.
                if span > _LONG_MOVE and (path.iteration + span) % (span // _LONG_MOVE + 1):
                    continue
                is_whole = span == first - last
                if front_helps or (is_whole and back_helps):
                    count = _add_pair(graph, moves, count, front, operations[first - span], span)
                if back_helps and not is_whole:
                    count = _add_pair(graph, moves, count, operations[last + span], back, span)
            last = first + 1
        return count


@step
def _add_pair(graph: ScheduleGraph, moves: Indices, count: int, early: int, late: int, span: int) -> int:
    """List two moves: the earlier operation to just behind the later, and the later to just before the earlier."""
    shop = graph.shop
    if not may_reach(graph, shop.job_after[early], late):
        count = add_move(moves, count, early, option_of(shop, early), late, graph.machine_after[late])
    if span > 1 and not may_reach(graph, early, shop.job_before[late]):
        count = add_move(moves, count, late, option_of(shop, late), graph.machine_before[early], early)
    return count


class Delays(Neighbourhood):
    """For a job that ends too early: each operation of its path gives way to the next on the machine."""

    name, handles = "delays", FREE_ORDERS

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        for index in range(len(path.operations) if path.is_early else 0):
            operation = path.operations[index]
            after = graph.machine_after[operation]
            if after < len(graph.order):
                count = add_move(
                    moves, count, operation, option_of(graph.shop, operation), after, graph.machine_after[after]
                )
        return count
