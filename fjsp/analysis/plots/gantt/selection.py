"""The part of a schedule that a Gantt chart is asked to show, checked against the shop."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, NamedTuple

from fjsp.inputs.errors import InputError, brief, unknown, warn
from fjsp.model.instance import Instance

TimeWindow = tuple[float | None, float | None]
NumbersOrNames = int | str | Iterable[int | str]


class GanttSelection(NamedTuple):
    """A chart's first and last time, its machines and the jobs that it picks out. What is empty sets no limit."""

    time_window: TimeWindow
    machines: list[int]
    jobs: list[int]

    @classmethod
    def of(
        cls,
        shop: Instance,
        time_window: TimeWindow | None = None,
        machines: NumbersOrNames | None = None,
        jobs: NumbersOrNames | None = None,
    ) -> "GanttSelection":
        """Check a user's arguments, and turn names into numbers."""
        jobs_by_name = {shop.job_label(job): job for job in range(1, len(shop.jobs) + 1)}
        return cls(
            (None, None) if time_window is None else _checked_window(time_window),
            [] if machines is None else _numbers("machine", machines, _machines_by_name(shop)),
            [] if jobs is None else _numbers("job", jobs, jobs_by_name),
        )


def _machines_by_name(shop: Instance) -> dict[str, int]:
    machines = range(1, shop.machines + 1) if shop.machine_names else shop.used_machines
    return {name(machine): machine for name in (shop.machine_label, shop.machine_name) for machine in machines}


def _checked_window(window: Any) -> TimeWindow:
    edges = list(window) if isinstance(window, Iterable) else []
    if len(edges) != 2 or not all(edge is None or (isinstance(edge, Real) and math.isfinite(edge)) for edge in edges):
        raise InputError(f"a time window is two numbers, as in (20, 60) or (20, None), not {brief(window)}")
    first, last = (None if edge is None else float(edge) for edge in edges)
    if last is not None and last <= (first or 0):
        raise InputError(f"the time window must end after it begins, but goes from {first or 0:.12g} to {last:.12g}")
    return first, last


def _numbers(kind: str, given: NumbersOrNames, by_name: dict[str, int]) -> list[int]:
    wanted = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not wanted:
        raise InputError(f"an empty list of {kind}s selects nothing; name some, or leave the list out")
    return list(dict.fromkeys(_number(kind, each, by_name) for each in wanted))


def _number(kind: str, given: object, by_name: dict[str, int]) -> int:
    """Find one job or machine. If it could be either, a text is its name and an integer is its number."""
    if isinstance(given, bool) or not isinstance(given, str | Integral):
        raise InputError(f"a {kind} is given by its number or its name, not as {brief(given)}")
    text, by_number = str(given), {str(number): number for number in by_name.values()}
    named, numbered = by_name.get(text), by_number.get(text)
    if named and numbered and named != numbered and not isinstance(given, str):
        warn(f"{text} is taken as the {kind}'s number, counted from 1; write {text!r} for the {kind} of that name")
        return numbered
    # Where names are numerals too, a text that is none of them is more likely a slip than a number.
    if isinstance(given, str) and any(map(str.isdigit, by_name)):
        numbered = None
    if found := named or numbered:
        return found
    raise unknown(kind, given, by_name)
