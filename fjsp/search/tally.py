"""The bookkeeping of a run."""

import copy
import math
from typing import Any

import numpy as np

from fjsp.kernels.rows import Scores
from fjsp.model.fronts import front_of
from fjsp.model.result import FrontSnapshot, TracePoint
from fjsp.search.protocol import GenerationHistory
from fjsp.search.stop import SpentBudget


class RunTally:
    """What a run has spent, and each improvement of its best."""

    def __init__(self) -> None:
        self._generation, self._evaluations, self._seconds = -1, 0, 0.0
        self._best: Scores | None = None
        self._improvements: list[TracePoint] = []
        self.front_trace: tuple[FrontSnapshot, ...] = ()

    def record(self, history: GenerationHistory, seconds: float) -> int | None:
        """Add generations that ended `seconds` into the run. Returns the last row that improved the best."""
        keys = history.scores[:, 1:]
        improved = np.append(self._best is None or (keys[0] != self._best).any(), (keys[1:] != keys[:-1]).any(axis=1))
        evaluations = self._evaluations + np.cumsum(history.evaluations)
        rows: list[int] = np.flatnonzero(improved).tolist()
        for row in rows:
            # The clock is read once a stride, so the generations within one share its time evenly.
            at = self._seconds + (seconds - self._seconds) * (row + 1) / len(keys)
            point = TracePoint(self._generation + row + 1, int(evaluations[row]), at, float(history.scores[row, 0]))
            self._improvements.append(point)
        self._generation += len(keys)
        self._evaluations, self._seconds, self._best = int(evaluations[-1]), seconds, keys[-1].copy()
        return rows[-1] if rows else None

    @property
    def generations_to_snapshot(self) -> int:
        """A front is noted each time that the generations have grown by about two fifths."""
        due = math.ceil(1.4 * self.front_trace[-1].generation + 1) if self.front_trace else 0
        return due - self._generation

    def note_front(self, scores: Scores) -> None:
        """Note the front as it is now. Of two notes in one generation, the later stays."""
        earlier = [each for each in self.front_trace if each.generation < self._generation]
        keys = front_of(scores[:, 1:].tolist(), key=tuple)
        self.front_trace = (*earlier, FrontSnapshot(self._generation, self._evaluations, self._seconds, keys))

    def copy(self) -> "RunTally":
        twin = copy.copy(self)
        twin._improvements = list(self._improvements)
        return twin

    def to_plain(self) -> list[Any]:
        return [self._generation, self._evaluations, self._seconds, self.key, self._improvements, self.front_trace]

    @classmethod
    def from_plain(cls, values: list[Any]) -> "RunTally":
        tally = cls()
        tally._generation, tally._evaluations, tally._seconds, best, improvements, snapshots = values
        tally.front_trace = tuple(FrontSnapshot(*each) for each in snapshots)
        tally._best, tally._improvements = np.array(best), [TracePoint(*point) for point in improvements]
        return tally

    @property
    def key(self) -> list[float]:
        """The sort key of the best score so far."""
        assert self._best is not None
        return list(self._best.tolist())

    @property
    def best_value(self) -> float:
        return self._improvements[-1].value

    @property
    def seconds(self) -> float:
        return self._seconds

    @property
    def spent(self) -> SpentBudget:
        stall = self._generation - self._improvements[-1].generation
        return SpentBudget(self._generation, self._evaluations, self._seconds, stall)

    @property
    def trace(self) -> tuple[TracePoint, ...]:
        end = TracePoint(self._generation, self._evaluations, self._seconds, self.best_value)
        return (*self._improvements, end) if self.spent.stall else tuple(self._improvements)
