"""Lower bounds that take no search. What they leave out, such as maintenance, only delays, so they hold with it too."""

import heapq
from collections import defaultdict
from fractions import Fraction
from math import ceil, gcd

from fjsp.inputs.garbage import without_collecting
from fjsp.model.instance import Instance
from fjsp.model.least_lags import LeastLags
from fjsp.model.metrics import MAXIMISED
from fjsp.model.problem import Problem
from fjsp.model.tfn import TFN, Exact, MaxRule

_Weights = tuple[int, int, int]
_Work = tuple[int, int, int]
"""The least time before an operation, its duration, and the least time after it."""


def computed_bound(problem: Problem, measure: str) -> Fraction:
    """Return a value of a measure that no schedule can beat. A measure with no bound of its own gets its best value."""
    if measure == "makespan":
        return makespan_bound(problem.instance, problem.rule)
    instance = problem.instance
    if measure in ("max_tardiness", "mean_tardiness", "weighted_tardiness"):
        delays, weights = _least_delays(instance, problem.rule), (job.weight for job in instance.jobs if job.due)
        if measure == "weighted_tardiness":
            return Fraction(sum(weight * delay for weight, delay in zip(weights, delays, strict=True)))
        return max(delays) if measure == "max_tardiness" else Fraction(sum(delays), len(delays))
    if measure in ("mean_flow_time", "total_workload", "max_workload", "energy"):
        return _work_bound(instance, measure)
    return Fraction(measure in MAXIMISED)


def _work_bound(instance: Instance, measure: str) -> Fraction:
    """Return a bound from each operation's cheapest machine."""
    if measure == "energy":
        active = defaultdict[int, Exact](int, {machine: power.active for machine, power in instance.power.items()})
        return Fraction(sum(min(active[m] * t.expected for m, t in each.items()) for each in instance.operations))
    work: dict[frozenset[int], Fraction] = defaultdict(Fraction)
    least = [min(time.expected for time in options.values()) for options in instance.operations]
    if measure != "max_workload":
        return Fraction(sum(least), len(instance.jobs) if measure == "mean_flow_time" else 1)
    for options, time in zip(instance.operations, least, strict=True):
        work[frozenset(options)] += time
    unit = 4 * instance.extent.denominator
    grain = Fraction(gcd(*(int(time.expected * unit) for time in instance.durations)) or 1, unit)
    pools = {frozenset(instance.used_machines), *work}
    shares = (Fraction(sum(load for each, load in work.items() if each <= pool), len(pool)) for pool in pools)
    return max(*least, ceil(max(shares) / grain) * grain)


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

    def ticks(time: TFN) -> int:
        return int((low * time.low + mode * time.mode + high * time.high) * instance.extent.denominator)

    longest, grain, lags = 0, 0, LeastLags(instance, ticks)
    by_machines: dict[frozenset[int], list[_Work]] = defaultdict(list)
    for number, job in enumerate(instance.jobs, 1):
        times = [list(map(ticks, options.values())) for options in job.operations]
        starts, now = [], int(job.release * unit)
        for options, before, lengths in zip(job.operations, [{}, *job.operations], times, strict=False):
            now += lags.transport(before, options)
            starts.append(now)
            now += min(lengths)
        longest, grain = max(longest, now), gcd(grain, *starts, *(time for each in times for time in each))
        for step, (options, head, lengths) in enumerate(zip(job.operations, starts, times, strict=True), 1):
            # The set-up counts as work that comes right before the operation, even before time 0 if that is the first.
            setup, wait = lags.setup(instance.kind(number, step), options)
            grain = gcd(grain, setup, wait)
            work = max(head, wait) - setup, setup + min(lengths), now - head - min(lengths)
            by_machines[frozenset(options)].append(work)
    bounds = [_preemptive(work) for machines, work in by_machines.items() if len(machines) == 1]
    for pool in {frozenset(instance.used_machines), *(by_machine for by_machine in by_machines if len(by_machine) > 1)}:
        pooled = [each for machines, one in by_machines.items() if machines <= pool for each in one]
        bounds.append(_shared(pooled, len(pool), grain or 1))
    return Fraction(max(longest, *bounds), unit)


def _shared(work: list[_Work], machines: int, grain: int) -> int:
    """Return a bound from the work that only these machines can do. Every time is a multiple of `grain`."""
    heads, lengths, tails = zip(*work, strict=True)
    return int(min(heads) + -(-sum(lengths) // (machines * grain)) * grain + min(tails))


def _preemptive(work: list[_Work]) -> int:
    """Return the end of Jackson's schedule of one machine, which may interrupt its work for the longest tail."""
    coming, now, bound = sorted(work, reverse=True), min(work)[0], 0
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
