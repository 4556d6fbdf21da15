"""Due dates, and how well a fuzzy completion time meets one."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from fjsp.inputs.errors import InputError
from fjsp.model.tfn import TFN, Exact, plain

_Corners = tuple[Exact, Exact, Exact, Exact]


@dataclass(frozen=True, slots=True)
class DueDate:
    """A crisp date `(d,)`, a doublet `(d1, d2)` or a trapezoid `(e1, e2, d1, d2)`."""

    numbers: tuple[Exact, ...]
    is_one_sided: bool = False
    """Whether a completion meets only one edge of the trapezoid, as Lei's (2010) figures suggest."""

    def __post_init__(self) -> None:
        if len(self.numbers) not in (1, 2, 4):
            raise InputError(f"a due date is one, two or four numbers, not {len(self.numbers)}")
        if min(self.numbers) < 0:
            raise InputError(f"the due date {self} is negative")
        if list(self.numbers) != sorted(self.numbers):
            raise InputError(f"the due date {self} is not in rising order")

    def __str__(self) -> str:
        text = ", ".join(str(plain(number)) for number in self.numbers)
        return text if len(self.numbers) == 1 else f"({text})"

    @property
    def corners(self) -> _Corners:
        """The date as a trapezoid. No job ends before 0, so a rise at 0 makes earliness free."""
        e1, e2 = self.numbers[:2] if len(self.numbers) == 4 else (0, 0)
        return e1, e2, self.numbers[-2:][0], self.numbers[-1]

    def tardiness(self, completion: TFN) -> TFN:
        return TFN(*(max(part - self.corners[2], 0) for part in completion))

    def agreement(self, completion: TFN) -> Fraction:
        """The share of the completion's area that lies under the due date (Sakawa and Mori's index)."""
        low, mode, high = completion
        corners = e1, e2, d1, d2 = self.corners
        if self.is_one_sided:
            corners = (0, 0, d1, d2) if mode >= e2 else (e1, e2, max(e2, high), max(e2, high))
        if low == high:
            return _height(corners, low, near=low)
        cuts = sorted({low, mode, high, *(corner for corner in corners if low < corner < high)})
        area = sum(_shared_area((low, mode, mode, high), corners, *span) for span in pairwise(cuts))
        return area / Fraction(high - low, 2)


def _height(corners: _Corners, at: Exact, near: Exact) -> Fraction:
    """The height at `at` of the straight piece of a trapezoid that lies over `near`."""
    rise, top, fall, foot = corners
    if top <= near <= fall:
        return Fraction(1)
    if rise < near < top:
        return Fraction(at - rise, top - rise)
    if fall < near < foot:
        return Fraction(foot - at, foot - fall)
    return Fraction(0)


def _shared_area(first: _Corners, second: _Corners, left: Exact, right: Exact) -> Fraction:
    """The area under both shapes, over a span in which both are straight."""
    middle = Fraction(left + right, 2)
    a_left, a_right, b_left, b_right = (_height(shape, at, middle) for shape in (first, second) for at in (left, right))
    area = (right - left) * (min(a_left, b_left) + min(a_right, b_right)) / 2
    gap_left, gap_right = a_left - b_left, a_right - b_right
    if gap_left * gap_right < 0:
        # The lines cross, and their crossing stands above the chord just used.
        share = gap_left / (gap_left - gap_right)
        crossing = a_left + share * (a_right - a_left)
        chord = (1 - share) * min(a_left, b_left) + share * min(a_right, b_right)
        area += (right - left) * (crossing - chord) / 2
    return area
