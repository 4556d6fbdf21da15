"""Lower bounds that take no search. Maintenance only delays, so they hold with it too."""

import heapq
from collections import defaultdict
from fractions import Fraction
from itertools import accumulate
from math import gcd

from fjsp.inputs.garbage import without_collecting
from fjsp.model.instance import Instance
from fjsp.model.metrics import MAXIMISED
from fjsp.model.problem import Problem
from fjsp.model.tfn import TFN, MaxRule

_Weights = tuple[int, int, int]
_Work = tuple[int, int, int]
"""The least time before an operation, its duration, and the least time after it."""


def computed_bound(problem: Problem, measure: str) -> Fraction:
    """Return a value of a measure that no schedule can beat."""
    if measure == "makespan":
        return makespan_bound(problem.instance, problem.rule)
    if measure in ("max_tardiness", "mean_tardiness"):
        delays = _least_delays(problem.instance, problem.rule)
        return max(delays) if measure == "max_tardiness" else Fraction(sum(delays), len(delays))
    return Fraction(measure in MAXIMISED)


@without_collecting()
def makespan_bound(instance: Instance, rule: MaxRule) -> Fraction:
    """Return a lower bound on the expected makespan.

    Under `rank`, that is the makespan of the shop of expected durations. Otherwise each part is a crisp shop too.
    """
    expected = _crisp_bound(instance, (1, 2, 1))
    if rule == "rank" or instance.is_crisp:
        return expected
    low, mode, high = (_crisp_bound(instance, part) for part in ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    return max(expected, (low + 2 * mode + high) / 4)


def _least_delays(instance: Instance, rule: MaxRule) -> list[Fraction]:
    """The expected tardiness of each dated job if it never waited. Under `rank`, only its expected end is certain."""
    delays = []
    for job in instance.jobs:
        if job.due:
            choices = [options.values() for options in job.operations]
            end = job.release + sum(min(time.expected for time in choice) for choice in choices)
            ends = (job.release + sum(min(list(time)[part] for time in each) for each in choices) for part in range(3))
            by_parts = job.due.tardiness(TFN(*ends)).expected if rule == "componentwise" else 0
            delays.append(Fraction(max(end - job.due.corners[2], by_parts, 0)))
    return delays


def _crisp_bound(instance: Instance, weights: _Weights) -> Fraction:
    """Return a lower bound for the crisp shop whose durations are this weighted mean of the three parts."""
    unit, (low, mode, high) = instance.extent.denominator * sum(weights), weights
    longest, grain = 0, 0
    by_machines: dict[frozenset[int], list[_Work]] = defaultdict(list)
    for job in instance.jobs:
        times = [
            [int((low * t.low + mode * t.mode + high * t.high) * instance.extent.denominator) for t in options.values()]
            for options in job.operations
        ]
        heads = list(accumulate(map(min, times), initial=int(job.release * unit)))
        longest, grain = max(longest, heads[-1]), gcd(grain, heads[0], *(time for each in times for time in each))
        for options, head, end in zip(job.operations, heads, heads[1:], strict=False):
            by_machines[frozenset(options)].append((head, end - head, heads[-1] - end))
    bounds = [_preemptive(work) for machines, work in by_machines.items() if len(machines) == 1]
    for pool in {frozenset(instance.used_machines), *(by_machine for by_machine in by_machines if len(by_machine) > 1)}:
        work = [each for machines, one in by_machines.items() if machines <= pool for each in one]
        bounds.append(_shared(work, len(pool), grain or 1))
    return Fraction(max(longest, *bounds), unit)


def _shared(work: list[_Work], machines: int, grain: int) -> int:
    """Return a bound from the work that only these machines can do. Every time is a multiple of `grain`."""
    heads, lengths, tails = zip(*work, strict=True)
    return int(min(heads) + -(-sum(lengths) // (machines * grain)) * grain + min(tails))


def _preemptive(work: list[_Work]) -> int:
    """Return the end of Jackson's schedule of one machine, which may interrupt its work for the longest tail."""
    coming, now, bound = sorted(work, reverse=True), 0, 0
    ready: list[tuple[int, int]] = []
    while coming or ready:
        now = now if ready else max(now, coming[-1][0])
        while coming and coming[-1][0] <= now:
            _, length, tail = coming.pop()
            heapq.heappush(ready, (-tail, length))
        negated_tail, left = heapq.heappop(ready)
        done = min(left, coming[-1][0] - now) if coming else left
        now += done
        if done < left:
            heapq.heappush(ready, (negated_tail, left - done))
        else:
            bound = max(bound, now - negated_tail)
    return bound
