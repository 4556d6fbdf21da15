"""Triangular fuzzy numbers in exact arithmetic, and the two maximum rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from fjsp.inputs.errors import InputError

Exact = int | Fraction
MaxRule = Literal["componentwise", "rank"]


def plain(number: Exact) -> int | float:
    """Turn an exact number into the int or float that is shown and stored."""
    return int(number) if number.denominator == 1 else float(number)


@dataclass(frozen=True, slots=True)
class TFN:
    """A triangular fuzzy number: at least `low`, most likely `mode`, at most `high`."""

    low: Exact
    mode: Exact
    high: Exact

    @classmethod
    def crisp(cls, value: Exact) -> "TFN":
        return cls(value, value, value)

    def __iter__(self) -> Iterator[Exact]:
        return iter((self.low, self.mode, self.high))

    def __add__(self, other: "TFN") -> "TFN":
        return TFN(self.low + other.low, self.mode + other.mode, self.high + other.high)

    def __sub__(self, other: "TFN") -> "TFN":
        return TFN(self.low - other.high, self.mode - other.mode, self.high - other.low)

    def __str__(self) -> str:
        return "({}, {}, {})".format(*map(plain, self))

    @property
    def expected(self) -> Fraction:
        return Fraction(self.low + 2 * self.mode + self.high, 4)

    def ranking(self) -> tuple[Exact, Exact, Exact]:
        """The key that orders TFNs: expected value (times four), then mode, then spread."""
        return self.low + 2 * self.mode + self.high, self.mode, self.high - self.low


ZERO = TFN(0, 0, 0)


def duration(*parts: Exact) -> TFN:
    """The duration that a file gives as one number or three."""
    if len(parts) not in (1, 3):
        raise InputError(f"a duration is one number or three, not {len(parts)}")
    value = TFN(*parts) if len(parts) == 3 else TFN.crisp(parts[0])
    if min(parts) < 0:
        raise InputError(f"the duration {value} is negative")
    if not value.low <= value.mode <= value.high:
        raise InputError(f"the duration {value} is not in order: low <= mode <= high")
    return value


def maximum(rule: MaxRule, *values: TFN) -> TFN:
    if rule == "rank":
        return max(values, key=TFN.ranking)
    latest = values[0]
    for value in values[1:]:
        latest = TFN(max(latest.low, value.low), max(latest.mode, value.mode), max(latest.high, value.high))
    return latest


def no_later(rule: MaxRule, first: TFN, second: TFN) -> bool:
    """Whether `first <= second`: by ranking under `rank`, in all three parts under `componentwise`."""
    return maximum(rule, first, second) == second
