"""The agreement index in closed form.

The shared area is summed over heights, not over time: at each height both shapes are intervals with ends that
move in straight lines. The checker cuts the area the other way, so the two share no reasoning.
"""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.times import TimeParts


@step
def agreement(completion: TimeParts, e1: int, e2: int, d1: int, d2: int) -> float:
    low, mode, high = completion
    if e2 <= mode <= d1 and e1 <= low and high <= d2:
        return 1.0
    if high <= e1 or low >= d2:
        return 0.0
    # The greatest height at which the two intervals still meet.
    height = 1.0
    if mode > d1:
        height = (d2 - low) / (d2 - low + mode - d1)
    elif mode < e2:
        height = (high - e1) / (high - e1 + e2 - mode)
    if low == high:
        return height
    too_late = _excess(high - d2, mode - d1, height)
    too_early = _excess(e1 - low, e2 - mode, height)
    return max(0.0, height * (2 - height) - 2 * (too_late + too_early) / (high - low))


@step
def _excess(at_foot: int, at_top: int, height: float) -> float:
    """The area, up to `height`, by which the completion sticks out on one side of the due date."""
    at_height = (1 - height) * at_foot + height * at_top
    most, least = max(float(at_foot), at_height), min(float(at_foot), at_height)
    if most <= 0:
        return 0.0
    if least >= 0:
        return height * (most + least) / 2
    return height * most * most / (2 * (most - least))
