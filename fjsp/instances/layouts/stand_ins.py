"""Warns of times such as 9999, which a file has in place of "cannot run here" and which fjsp takes as they are."""

from collections import Counter
from itertools import pairwise

from fjsp.inputs.errors import warn
from fjsp.model.instance import Instance
from fjsp.model.tfn import ZERO, Exact, plain

_ROUND = {10**digits - less for digits in range(2, 16) for less in (0, 1)} | {2**15 - 1, 2**16 - 1, 2**31 - 1}
_REMEDY = "if it means that an operation cannot run on a machine, leave that machine out"


def warn_of_stand_ins(instance: Instance, source: str) -> None:
    counts = Counter(time.mode for time in instance.all_times)
    if stand_ins := _large_stand_ins(instance, counts):
        value = min(stand_ins)
        place = _place_of(instance, value)
        remedy = _REMEDY if place else "if it forbids a set-up or a transport, a schedule may still have one"
        warn(
            f"{source}: the time {plain(value)} looks like a stand-in, but is taken as a real time; it stands"
            f" {counts[value]} time(s){place}, and the longest ordinary one is {plain(max(counts.keys() - stand_ins))};"
            f" {remedy}"
        )
    elif _has_zeros_for_gaps(instance, counts[0]):
        warn(
            f"{source}: the time 0 looks like a stand-in, but is taken as work that needs no time; it stands"
            f" {counts[0]} time(s){_place_of(instance, 0)}; {_REMEDY}"
        )


def _large_stand_ins(instance: Instance, counts: Counter[Exact]) -> set[Exact]:
    """Return the greatest times, if they are such as people pick and lie far above all others."""
    found: set[Exact] = set()
    falling = sorted(counts.keys() - {0}, reverse=True)[:4]
    for rank, (value, below) in enumerate(pairwise(falling), 1):
        if value >= 2 * below and value >= below * _least_ratio(instance, value, counts[value]):
            found = set(falling[:rank])
        if value not in _ROUND:
            break
    return found


def _least_ratio(instance: Instance, value: Exact, count: int) -> float:
    """Return how many times longer than the next a time must be to look like a stand-in."""
    has_alternative = any(
        len(options) > 1 and min(modes := [time.mode for time in options.values()]) < value and value in modes
        for options in instance.operations
    )
    if value not in _ROUND:
        return 20 if has_alternative and count > 1 else float("inf")
    if has_alternative:
        return 2 if value >= 999 and count > 1 else 5
    return 10 if value >= 999 and (count > 1 or value % 10) else float("inf")


def _has_zeros_for_gaps(instance: Instance, zeros: int) -> bool:
    """Whether the shop is a full matrix of operations and machines, in which zeros stand beside real times."""
    if not zeros or any(len(options) < instance.machines for options in instance.operations):
        return False
    kinds = [{time == ZERO for time in options.values()} for options in instance.operations]
    return {True, False} in kinds and {True} not in kinds


def _place_of(instance: Instance, value: Exact) -> str:
    for (job, step), options in instance.options_by_step().items():
        for machine, time in options.items():
            if time.mode == value:
                operation = f"operation {step} of job {instance.job_label(job)}"
                return f", first for {operation} on {instance.machine_label(machine)}"
    return ""
