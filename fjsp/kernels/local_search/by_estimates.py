"""Chooses a tabu search's move by heads and tails, which is quick, but knows only the longest path."""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.local_search.tabu_memory import is_tabu
from fjsp.kernels.local_search.tabu_search import NOW, SHORTEST, MoveChoice, TabuState, TabuWalker
from fjsp.kernels.neighbourhoods.protocol import NO_MOVE, CriticalPath, move_at
from fjsp.kernels.rng import below
from fjsp.kernels.rows import Floats, Integers
from fjsp.kernels.schedule.estimates import added_setup, estimated_path
from fjsp.kernels.schedule.graph import chosen_duration
from fjsp.kernels.schedule.paths import draw_longest_path, longest_path
from fjsp.kernels.schedule.shop import option_of
from fjsp.kernels.schedule.times import get, quarters

WORK_WEIGHT, _SETUP_WEIGHT = 0.4, 0.4
"""Time on a slower machine, or for a set-up, is also lost to other operations, which no path shows."""


class ByEstimates(MoveChoice):
    """Takes the best estimate. A tabu move counts only if it promises the walk's best, or if no other counts."""

    @step
    def choose(self, walker: TabuWalker, walk: TabuState) -> tuple[int, int]:
        graph, rng, now, longest = walker.graph, walk.rng, walk.clock[NOW], longest_path(walker.graph)
        shortest = walk.clock[SHORTEST] = min(walk.clock[SHORTEST], quarters(longest))
        path = CriticalPath(walker.path[: draw_longest_path(graph, rng, longest, walker.path)], False, now)
        count = self.neighbourhoods.list_moves(graph, path, rng, walker.moves, 0)
        chosen, least, ties = NO_MOVE, np.inf, 0
        for index in range(count):
            move = move_at(walker.moves, index)
            way = estimated_path(graph, move, longest)
            work = quarters(get(graph.shop.options.duration, move[1])) - quarters(chosen_duration(graph, move[0]))
            cost = way + WORK_WEIGHT * work + _SETUP_WEIGHT * added_setup(graph, move)
            if cost <= least and (way < shortest or not is_tabu(graph, walk.memory, move, now)):
                ties = ties + 1 if cost == least else 1
                if ties == 1 or below(rng, ties) == 0:
                    chosen, least = index, cost
        return below(rng, count) if count and chosen == NO_MOVE else chosen, 0


class UnderCap(MoveChoice):
    """Looks for cheap machines under a cap on the longest path.

    While the path is within the cap, an operation goes to a cheaper machine, even if that breaks the cap. Otherwise a
    move on the path mends it. So the walk keeps to the edge at which time is traded for cost.
    """

    cap: Integers
    price: Floats
    """By option. Both are in quarters."""

    @step
    def choose(self, walker: TabuWalker, walk: TabuState) -> tuple[int, int]:
        """Take the move that is not tabu with the least sum of its price and its estimate's excess over the cap."""
        graph, rng, now, longest = walker.graph, walk.rng, walk.clock[NOW], longest_path(walker.graph)
        count = length = 0
        while count == 0 and length == 0:
            if quarters(longest) > self.cap[0]:
                length = draw_longest_path(graph, rng, longest, walker.path)
            path = CriticalPath(walker.path[:length], False, now)
            count = self.neighbourhoods.list_moves(graph, path, rng, walker.moves, 0)
            if count == 0:
                self.cap[0] = min(self.cap[0], quarters(longest) - 1)
        chosen, least, ties = below(rng, count) if count else NO_MOVE, np.inf, 0
        for index in range(count):
            move = move_at(walker.moves, index)
            cost = max(estimated_path(graph, move, longest), self.cap[0]) + _SETUP_WEIGHT * added_setup(graph, move)
            cost += self.price[move[1]] - self.price[option_of(graph.shop, move[0])]
            if cost <= least and not is_tabu(graph, walk.memory, move, now):
                ties = ties + 1 if cost == least else 1
                if ties == 1 or below(rng, ties) == 0:
                    chosen, least = index, cost
        return chosen, 0
