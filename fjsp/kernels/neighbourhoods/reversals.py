"""The papers' neighbourhoods: two neighbours on a machine change places, mostly where their arc is critical."""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.critical_arcs import CriticalArcs, build_critical, find_arcs, leaving_by_job
from fjsp.kernels.neighbourhoods.protocol import Neighbourhood
from fjsp.kernels.neighbourhoods.solutions import Solution
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.rows import Indices, Integers, Scores, copy_row
from fjsp.kernels.schedule.context import ScoringContext
from fjsp.kernels.schedule.goals import GoalArrays
from fjsp.kernels.schedule.graph import ScheduleGraph, build_graph, end_of, load_sequence, save_sequence, time_heads
from fjsp.kernels.schedule.moves import reorder, reverse_arc
from fjsp.kernels.schedule.scoring import score
from fjsp.kernels.schedule.shop import option_of
from fjsp.kernels.schedule.times import earlier_parts, get, put
from fjsp.kernels.schedule.timing import operation_times, ready_time, times_from


class ReversibleGraph(Solution):
    """A sequence of jobs as a graph, in which a reversal is timed only from where it stands in the order."""

    goals: GoalArrays
    graph: ScheduleGraph
    critical: CriticalArcs
    arc_count: Integers
    reversed: Integers
    """The operation that the move on trial has put before its predecessor."""

    @step
    def load(self, genes: Indices) -> None:
        load_sequence(self.graph, genes)
        copy_row(self.graph.end, self.graph.settled_end)

    @step
    def reverse(self, second: int) -> None:
        """Put `second` before its predecessor, and time what the move can reach.

        Once `second` has its new end, the old order serves for all the others. Most operations from there on do move,
        and timing the rest is quicker than a branch to pass them over. If the move makes a cycle, the times mean
        nothing, and `keep` will refuse it.
        """
        graph, self.reversed[0] = self.graph, second
        start = graph.position[graph.machine_before[second]]
        reverse_arc(graph, second)
        put(graph.end, second, end_of(graph, second))
        time_heads(graph, start, len(graph.order))

    @step
    def score(self, row: Scores) -> None:
        score(self.goals, self.graph, row)

    @step
    def keep(self) -> bool:
        if not reorder(self.graph, self.reversed[0]):
            return False
        # One straight copy takes less time than picking out those that changed.
        copy_row(self.graph.end, self.graph.settled_end)
        return True

    @step
    def undo(self) -> None:
        reverse_arc(self.graph, self.graph.machine_after[self.reversed[0]])
        copy_row(self.graph.settled_end, self.graph.end)

    @step
    def store(self, genes: Indices) -> None:
        save_sequence(self.graph, genes)


def build_reversible(context: ScoringContext) -> ReversibleGraph:
    graph = build_graph(context.shop)
    return ReversibleGraph(context.goals, graph, build_critical(graph), *np.zeros((2, 1), np.int64))


class CriticalReversals(Neighbourhood):
    """The reversal of a critical arc (Palacios et al. 2017; Fortemps 1997)."""

    name, handles = "critical reversals", frozenset({"maintenance"})
    earliness_costs: bool = False
    """Critical arcs only bring jobs forward. If one can be too early, annealing draws half its arcs among all."""

    @step
    def notice(self, solution: ReversibleGraph) -> None:
        solution.arc_count[0] = find_arcs(solution.goals, solution.graph, solution.critical)

    @step
    def draw(self, solution: ReversibleGraph, rng: RngState) -> bool:
        graph, arcs = solution.graph, solution.arc_count[0]
        any_arc = arcs == 0 or (self.earliness_costs and uniform(rng) < 0.5)
        second = graph.order[below(rng, len(graph.order))] if any_arc else solution.critical.arcs[below(rng, arcs)]
        if graph.machine_before[second] == len(graph.order):
            return False
        solution.reverse(second)
        return True

    @step
    def try_next(self, solution: ReversibleGraph, rng: RngState) -> bool:
        """Take the arcs in random order, and pass over those that bring no wanted end forward."""
        while solution.arc_count[0]:
            second = draw_untried(solution, rng)
            if _may_gain(solution.graph, solution.critical, second):
                solution.reverse(second)
                if has_wanted_end_sooner(solution):
                    return True
                solution.undo()
        return False


@step
def draw_untried(solution: ReversibleGraph, rng: RngState) -> int:
    arcs, pick = solution.critical.arcs, below(rng, solution.arc_count[0])
    solution.arc_count[0] -= 1
    second, arcs[pick] = arcs[pick], arcs[solution.arc_count[0]]
    return second  # type: ignore[no-any-return]


@step
def _may_gain(graph: ScheduleGraph, critical: CriticalArcs, second: int) -> bool:
    """Time the two operations alone. A longest path shrinks only if it leaves them sooner than it did."""
    shop = graph.shop
    if shop.calendar is not None:
        return True
    first, before = graph.machine_before[second], get(graph.end, second)
    second_end = operation_times(graph, second, option_of(shop, second), graph.machine_before[first])[1]
    option = option_of(shop, first)
    first_end = times_from(shop, first, option, ready_time(graph, first, option), second, second_end)[1]
    along_job = earlier_parts(second_end, before) & leaving_by_job(graph, critical, second)
    along_machine = earlier_parts(first_end, before) & critical.by_machine[graph.machine_after[second]]
    return bool(along_job | along_machine)


@step
def has_wanted_end_sooner(solution: ReversibleGraph) -> bool:
    graph, sooner = solution.graph, 0
    for last in graph.shop.last_operation:
        sooner |= earlier_parts(get(graph.end, last), get(graph.settled_end, last)) & solution.critical.wanted[last]
    return bool(sooner)
