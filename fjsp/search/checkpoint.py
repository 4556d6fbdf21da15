"""A run between two of its segments. Any process can go on from here, and reach the same result."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fjsp.search.protocol import Individuals, State
from fjsp.search.tally import RunTally


@dataclass(frozen=True)
class Checkpoint:
    """All that a run needs to go on: what it has spent, and the state of each of its populations."""

    tally: RunTally = field(default_factory=RunTally)
    cpu_seconds: float = 0.0
    states: Mapping[int, State] = field(default_factory=dict)
    """By island; a single population is island 1. Empty before the run has begun."""
    emigrants: Mapping[int, Individuals] = field(default_factory=dict)
    best_island: int = 1

    @property
    def size(self) -> int:
        """The size of its arrays, in bytes."""
        return sum(array.nbytes for state in self.states.values() for array in state.values())


def own_copy(state: State) -> State:
    """Copy a state.

    A segment that fails must leave its checkpoint as it was, and arrays that come through Ray are read-only.
    """
    return {name: array.copy() for name, array in state.items()}
