"""When a run ends."""

import math
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from fjsp.inputs.settings import Real, Settings, Whole

_UNLIMITED = 2**62


class SpentBudget(NamedTuple):
    """What a run has spent so far, by each of the limits."""

    generations: int
    evaluations: int
    seconds: float
    stall: int


class RemainingBudget(NamedTuple):
    """How far a search may go before the stop rule must be asked again."""

    generations: int
    evaluations: int
    seconds: float

    @property
    def used_up(self) -> bool:
        return min(self) <= 0


class StopRule(Settings):
    """Limits, of which the first one reached ends the run, at the end of a generation."""

    generations: Annotated[Whole, Field(ge=0)] | None = None
    evaluations: Annotated[Whole, Field(ge=1)] | None = None
    seconds: Annotated[Real, Field(gt=0)] | None = None
    stall: Annotated[Whole, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.limits:
            raise ValueError("give at least one of generations, evaluations, seconds and stall")
        return self

    def __str__(self) -> str:
        names = {"stall": "idle generations"}
        return " or ".join(f"{limit:,} {names.get(name, name)}" for name, limit in self.limits.items())

    @property
    def limits(self) -> dict[str, float]:
        return {name: limit for name, limit in self if limit is not None}

    def allowance(self, spent: SpentBudget) -> RemainingBudget:
        def left(limit: int | None, used: int) -> int:
            return _UNLIMITED if limit is None else limit - used

        return RemainingBudget(
            min(left(self.generations, spent.generations), left(self.stall, spent.stall)),
            left(self.evaluations, spent.evaluations),
            math.inf if self.seconds is None else self.seconds - spent.seconds,
        )

    def progress(self, spent: SpentBudget) -> float:
        """Return how near the run is to its end, from 0 to 1."""
        return min(1.0, max(getattr(spent, name) / limit if limit else 1.0 for name, limit in self.limits.items()))
