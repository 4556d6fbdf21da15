"""A reversal of two neighbours on a machine: tried out, then kept or taken back."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.graph import ScheduleGraph, relink, reorder, times_of
from fjsp.kernels.schedule.shop import ShopArrays
from fjsp.kernels.schedule.times import Times, get, put


@step
def try_reversal(shop: ShopArrays, graph: ScheduleGraph, second: int) -> None:
    """Put `second` before its predecessor, and time what the move can reach.

    Once `second` has its new end, the old order serves for all the others. Most operations from there on do move,
    and timing the rest is quicker than a branch to pass them over. If the move makes a cycle, the times mean
    nothing, and `keep` will refuse it.
    """
    start = graph.position[graph.machine_before[second]]
    relink(shop, graph, second)
    put(graph.end, second, times_of(shop, graph, second)[1])
    for operation in graph.order[start:]:
        put(graph.end, operation, times_of(shop, graph, operation)[1])


@step
def keep(graph: ScheduleGraph, second: int) -> bool:
    if not reorder(graph, second):
        return False
    _copy_times(graph.end, graph.settled_end)
    return True


@step
def take_back(shop: ShopArrays, graph: ScheduleGraph, second: int) -> None:
    relink(shop, graph, graph.machine_after[second])
    _copy_times(graph.settled_end, graph.end)


@step
def _copy_times(source: Times, target: Times) -> None:
    # One straight copy takes less time than picking out those that changed.
    for node in range(len(source)):
        put(target, node, get(source, node))
