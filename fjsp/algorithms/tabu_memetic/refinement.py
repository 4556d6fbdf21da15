"""A part that builds one schedule and improves it, in rounds.

Each round is twice as long as the last, which gives good schedules early without knowing the budget.
"""

from typing import Protocol

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem, is_better
from fjsp.kernels.rows import Indices
from fjsp.search.protocol import State

_FIRST_ROUND, _MOST_DOUBLINGS = 16, 12


class ScheduleBuilder(Protocol):
    """Builds the schedule with which a round begins."""

    builds_once: bool
    """Whether later rounds have nothing to build, and take over the records that other parts set."""

    def blank(self) -> State: ...

    def generations(self, round_length: int) -> int: ...

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        """Run one of its generations. Return its best schedule, and how many it has timed."""


class ScheduleImprover(Protocol):
    """Improves a round's schedule."""

    def blank(self) -> State: ...

    def begin(self, state: State, genome: Indices) -> None:
        """Leave what it was doing, and go on from this schedule."""

    def improve(self, state: State, doublings: int, share_done: float) -> int:
        """Run one generation and submit what it finds. Return how many schedules it has timed."""


class Refinement:
    """Builds a schedule and improves it, round after round."""

    def __init__(self, prepared: PreparedProblem, builder: ScheduleBuilder, improver: ScheduleImprover) -> None:
        self._prepared, self._builder, self._improver = prepared, builder, improver
        prepared.compile_scoring()

    def blank(self) -> State:
        built: State = {"built": self._prepared.blank_genome(), "built_merit": self._prepared.blank_merit()}
        return {"round": np.zeros(2, np.int64)} | built | self._builder.blank() | self._improver.blank()

    def advance(self, state: State) -> int:
        number, generation = state["round"].tolist()
        level = min(number, _MOST_DOUBLINGS)
        length = _FIRST_ROUND << level
        building = 0 if self._builder.builds_once and number else self._builder.generations(length)
        length += building if self._builder.builds_once else 0
        is_building = generation < building
        if not is_building and self._builder.builds_once and is_better(state["record_score"], state["refined_score"]):
            # The record has come from the population, from another island or from the user.
            self._improver.begin(state, state["record"])
            state["refined_score"][:] = state["record_score"]
        before = state["record_score"].copy()
        if is_building:
            spent = self._build(state, generation, building)
        else:
            spent = self._improver.improve(state, level, (generation - building) / (length - building))
        if is_better(state["record_score"], before):
            state["refined_score"][:] = state["record_score"]
        state["round"][:] = (number, generation + 1) if generation + 1 < length else (number + 1, 0)
        return spent

    def _build(self, state: State, generation: int, generations: int) -> int:
        genome, spent = self._builder.build(state, generation, generations)
        merit = self._prepared.submit(state, genome)
        if generation == 0 or is_better(merit, state["built_merit"]):
            state["built"][:], state["built_merit"][:] = genome, merit
        if generation == generations - 1:
            self._improver.begin(state, state["built"])
        return spent
