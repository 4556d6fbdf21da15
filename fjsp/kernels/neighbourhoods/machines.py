"""The moves of a tabu search to another machine, each to the best place there (Mastrolilli and Gambardella 2000)."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.protocol import FREE_ORDERS, CriticalPath, Neighbourhood, add_move
from fjsp.kernels.rng import RngState, below
from fjsp.kernels.rows import Floats, Indices
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.moves import may_reach
from fjsp.kernels.schedule.paths import is_inside
from fjsp.kernels.schedule.shop import option_of
from fjsp.kernels.schedule.times import get, later, plus, quarters
from fjsp.kernels.schedule.timing import ready_time, way_by_job, with_setup

_SAMPLE, _SAVINGS = 6, 30


class MachineMoves(Neighbourhood):
    """Each operation of the path goes to each of its other machines."""

    name, handles, needs = "machine moves", FREE_ORDERS, frozenset({"alternative machines"})

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        for operation in path.operations:
            count = _add_other_options(graph, moves, count, operation)
        return count


class SampledMachineMoves(MachineMoves):
    """A few of those moves, for a search that times each one that it tries."""

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        # An early job is also held back by work that comes onto its machines.
        operations, stop = graph.order if path.is_early else path.operations, count + _SAMPLE
        for _ in range(_SAMPLE):
            if count < stop:
                count = _add_other_options(graph, moves, count, operations[below(rng, len(operations))])
        return count


class CheaperMachines(MachineMoves):
    """Where there is no path to shorten, some operations anywhere go to machines on which they cost less."""

    name = "cheaper machines"
    price: Floats
    """By option."""

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        if len(path.operations):
            return count
        shop, offset, stop = graph.shop, below(rng, len(graph.order)), count + _SAVINGS
        for turn in range(len(graph.order)):
            if count >= stop:
                break
            operation = graph.order[(offset + turn) % len(graph.order)]
            for option in range(shop.options.first[operation], shop.options.first[operation + 1]):
                if self.price[option] < self.price[option_of(shop, operation)]:
                    count = _add_best_place(graph, moves, count, operation, option)
        return count


@step
def _add_other_options(graph: ScheduleGraph, moves: Indices, count: int, operation: int) -> int:
    shop = graph.shop
    for option in range(shop.options.first[operation], shop.options.first[operation + 1]):
        if option != option_of(shop, operation):
            count = _add_best_place(graph, moves, count, operation, option)
    return count


@step
def _add_best_place(graph: ScheduleGraph, moves: Indices, count: int, operation: int, option: int) -> int:
    """List the move to the best place on another machine, if there is one that surely makes no cycle."""
    shop, machine = graph.shop, graph.shop.options.machine[option]
    ready, onward = ready_time(graph, operation, option), way_by_job(shop, graph.tail, operation, option)
    after = graph.slice.machine_follower[machine]
    before = graph.machine_last[machine] if after == len(graph.order) else graph.machine_before[after]
    best, shortest = (before, after), -1
    while not may_reach(graph, after, shop.job_before[operation]):
        start = later(ready, with_setup(shop, get(graph.end, before), machine, before, operation))
        if not may_reach(graph, shop.job_after[operation], before):
            tail = with_setup(shop, get(graph.tail, after), machine, operation, after)
            way = quarters(plus(start, later(onward, tail)))
            if shortest < 0 or way <= shortest:
                best, shortest = (before, after), way
        # Further ahead, it could start no sooner.
        if (shortest >= 0 and quarters(start) == quarters(ready)) or not is_inside(graph, before):
            break
        before, after = graph.machine_before[before], before
    return add_move(moves, count, operation, option, best[0], best[1]) if shortest >= 0 else count
