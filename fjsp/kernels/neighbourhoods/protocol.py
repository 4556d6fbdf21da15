"""What a neighbourhood offers to the local searches, and the list in which a search is handed several."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rng import RngState, uniform
from fjsp.kernels.rows import Indices, Integers
from fjsp.kernels.schedule.graph import ScheduleGraph
from fjsp.kernels.schedule.moves import Move
from fjsp.model.instance import Feature, Instance

NO_MOVE = -1
FREE_ORDERS: frozenset[Feature] = frozenset({"alternative machines", "maintenance", "set-ups", "transport"})
"""The features of the shops in which each machine may take the jobs in its own order."""
MoveCounts = dict[str, Integers]
"""By the name of a neighbourhood: the moves that were tried, and those that gave a search its best solution so far."""


class CriticalPath(NamedTuple):
    """The path along which a tabu search looks for its next move."""

    operations: Indices
    """From its end back to its start."""
    is_early: bool
    """Whether it leads to a job that should end later."""
    iteration: int


class Neighbourhood(Struct):
    """One kind of move. It has the step of each local search that it serves: `draw`, `try_next` or `list_moves`."""

    name: ClassVar[str]
    handles: ClassVar[frozenset[Feature]]
    needs: ClassVar[frozenset[Feature]] = frozenset()

    @classmethod
    def supports(cls, instance: Instance) -> bool:
        """Whether its moves keep this shop's schedules valid, and can change them."""
        return cls.needs <= instance.features <= cls.handles

    @step
    def notice(self, solution: Any) -> None:
        """Learn that annealing or descent has come to a new solution, which has just been scored."""

    def draw(self, solution: Any, rng: RngState) -> bool:
        """For annealing: put a random move on trial, or return False."""
        raise NotImplementedError

    def try_next(self, solution: Any, rng: RngState) -> bool:
        """For descent: put a move on trial that is new to this solution, or return False if none is left."""
        raise NotImplementedError

    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        """For tabu search: add its moves after so many others, and return how many there are then."""
        raise NotImplementedError


@step
def add_move(moves: Indices, count: int, operation: int, option: int, before: int, after: int) -> int:
    moves[count, 0], moves[count, 1], moves[count, 2], moves[count, 3] = operation, option, before, after
    return count + 1


@step
def move_at(moves: Indices, index: int) -> Move:
    return moves[index, 0], moves[index, 1], moves[index, 2], moves[index, 3]


class Neighbourhoods(Struct):
    """A list of neighbourhoods: the first, and the list of the rest. So each is compiled into the search's loop."""

    first: Neighbourhood
    rest: "Neighbourhoods | None"
    share: float
    """The chance that annealing draws from the first rather than from the rest."""
    counts: Integers
    """The first one's tries and gains."""
    listed: Integers
    """How many moves there were once the first had listed its own."""

    @step
    def notice(self, solution: Any) -> None:
        self.first.notice(solution)
        if self.rest is not None:
            self.rest.notice(solution)

    @step
    def draw(self, solution: Any, rng: RngState) -> int:
        """Put a random move on trial, and return its neighbourhood's place in the list, or NO_MOVE."""
        if self.rest is not None and uniform(rng) >= self.share:
            place = self.rest.draw(solution, rng)
            return place + (place != NO_MOVE)
        return 0 if self.first.draw(solution, rng) else NO_MOVE

    @step
    def try_next(self, solution: Any, rng: RngState) -> int:
        """Put a move of the first neighbourhood that has one left on trial, and return its place, or NO_MOVE."""
        if self.first.try_next(solution, rng):
            return 0
        if self.rest is None:
            return NO_MOVE
        place = self.rest.try_next(solution, rng)
        return place + (place != NO_MOVE)

    @step
    def list_moves(self, graph: ScheduleGraph, path: CriticalPath, rng: RngState, moves: Indices, count: int) -> int:
        total = self.listed[0] = self.first.list_moves(graph, path, rng, moves, count)
        if self.rest is None:
            return total
        return self.rest.list_moves(graph, path, rng, moves, total)

    @step
    def lister_of(self, move: int) -> int:
        """Return the place of the neighbourhood that has listed a move."""
        if self.rest is None or move < self.listed[0]:
            return 0
        return 1 + self.rest.lister_of(move)

    @step
    def count_try(self, place: int, has_gained: bool) -> None:
        if place == 0:
            self.counts[0] += 1
            self.counts[1] += has_gained
        elif self.rest is not None:
            self.rest.count_try(place - 1, has_gained)


def supported(
    instance: Instance, counts: MoveCounts, candidates: Sequence[Neighbourhood], weights: Sequence[float] | None = None
) -> Neighbourhoods:
    """List the candidates that support a shop. Annealing draws from them by their weights, by default alike."""
    rest, total = None, 0.0
    for candidate, weight in reversed(list(zip(candidates, weights or [1.0] * len(candidates), strict=True))):
        if candidate.supports(instance):
            total += weight
            own = counts.setdefault(candidate.name, np.zeros(2, np.int64))
            rest = Neighbourhoods(candidate, rest, weight / total, own, np.zeros(1, np.int64))
    assert rest, f"none of the neighbourhoods {[each.name for each in candidates]} supports {instance.name}"
    return rest
