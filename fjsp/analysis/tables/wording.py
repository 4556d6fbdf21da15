"""Numbers and lists as a reader sees them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any


def decimals_for(values: Iterable[float | None]) -> int:
    largest = max((abs(value) for value in values if value), default=10.0)
    return 2 if largest >= 10 else max(4, 2 - math.floor(math.log10(largest)))


def number(value: float | None, decimals: int | None = None) -> str:
    return "" if value is None else f"{value:z.{decimals_for([value]) if decimals is None else decimals}f}"


def decimals_to_show_best(figures: Sequence[tuple[float | None, bool]], usual: int) -> int:
    """Add decimals until the best figures read alike, and unlike all others. Each comes with whether it is best."""
    for decimals in range(usual, usual + 12):
        best = {number(value, decimals) for value, is_best in figures if is_best}
        if len(best) < 2 and best.isdisjoint(number(value, decimals) for value, is_best in figures if not is_best):
            return decimals
    return usual


def probability(p: float | None) -> str:
    """Format a p-value. It is never rounded across the level of 0.05."""
    if p is None:
        return ""
    return "< 0.001" if p < 0.001 else f"{min(p, 0.049) if p < 0.05 else p:.3f}"


def stated(p: float) -> str:
    return f"p {'' if p < 0.001 else '= '}{probability(p)}"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def listed(names: Sequence[str], most: int = 4) -> str:
    shown = list(names) if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def names_of(items: Iterable[Any], most: int = 4) -> str:
    """List the algorithms of some run sets or rows, each once."""
    return listed(list(dict.fromkeys(item.algorithm for item in items)), most)
