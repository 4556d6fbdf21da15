"""Dominance between schedules, by their keys: lower is better in every part."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

_Point = TypeVar("_Point")


def covers(one: Sequence[Any], other: Sequence[Any]) -> bool:
    """Whether one key is as good as the other in every part."""
    return all(ours <= theirs for ours, theirs in zip(one, other, strict=True))


def front_of(points: Iterable[_Point], key: Callable[[_Point], Sequence[Any]]) -> list[_Point]:
    """Return the points that no other covers, sorted by their keys. Of equal ones, the first stays."""
    front: list[tuple[tuple[Any, ...], _Point]] = []
    for own, point in sorted(((tuple(key(point)), point) for point in points), key=lambda pair: pair[0]):
        if not any(covers(other, own) for other, _ in reversed(front)):
            front.append((own, point))
    return [point for _, point in front]
