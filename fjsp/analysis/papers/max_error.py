"""How far each maximum rule is from the true fuzzy maximum (Lei, 2010, on availability constraints, section 2).

The true maximum of two fuzzy numbers is no triangle, but at each height it is the interval of the greater left ends
and the greater right ends. The error of an approximation is the area that it adds or lacks, over the true area.
"""

from collections.abc import Iterator
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.errors import InputError
from fjsp.model.decoders import decode
from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule, time_orders
from fjsp.model.tfn import TFN, MaxRule, maximum

RULES: tuple[MaxRule, ...] = get_args(MaxRule)
_HEIGHTS = (np.arange(1000) + 0.5) / 1000
_NOISE = 1e-6
"""Of an error, from measuring it at 1,000 heights."""
Cuts = NDArray[np.float64]
"""The left and the right end at each height."""


class RuleErrors(NamedTuple):
    """The mean errors of one maximum rule."""

    pair_error: float
    closer: float
    """The share of the pairs in which it is nearer the truth than the other rule."""
    makespan_error: float
    expected_makespan_bias: float
    """The share by which its expected makespan lies above the true one."""


class CaseErrors(NamedTuple):
    """The errors of both rules on the maxima that fall under one of Lei's cases."""

    pairs: int
    errors: tuple[float, ...]
    """The mean error of each rule."""
    rank_is_worse: float
    """The share of the pairs in which `rank` has the greater error."""


class RuleComparison(NamedTuple):
    """Both rules against the true maximum, over the maxima on which they disagree."""

    pairs: int
    rules: dict[MaxRule, RuleErrors]
    cases: dict[str, CaseErrors]


CASES = ("both of Lei's conditions hold", "only one holds", "the modes are equal")


def leis_case(first: TFN, second: TFN) -> str:
    """Tell which of Lei's cases a pair falls under.

    He claims `rank` to be nearer where both conditions hold, and as near where one does. He concedes equal modes.
    """
    s, t = sorted((first, second), key=lambda time: time.mode)
    if s.mode == t.mode:
        return CASES[2]
    side = 1 if t.ranking() > s.ranking() else -1
    return CASES[not all(side * (t.mode - s.mode - lead) >= 0 for lead in (s.low - t.low, s.high - t.high))]


def cuts(time: TFN) -> Cuts:
    low, mode, high = map(float, time)
    return np.array([low + _HEIGHTS * (mode - low), high - _HEIGHTS * (high - mode)])


def area_error(approximate: Cuts, true: Cuts) -> float:
    def area(shape: Cuts) -> float:
        return float(np.maximum(shape[1] - shape[0], 0).mean())

    shared = np.array([np.maximum(approximate[0], true[0]), np.minimum(approximate[1], true[1])])
    return max(0.0, (area(approximate) + area(true) - 2 * area(shared)) / area(true))


def pair_errors(first: TFN, second: TFN) -> list[float]:
    """Return each rule's error on the maximum of two fuzzy numbers. The true maximum must not be crisp."""
    true = np.maximum(cuts(first), cuts(second))
    return [area_error(cuts(maximum(rule, first, second)), true) for rule in RULES]


def compare_rules(instance: Instance, schedules: int, seed: int) -> RuleComparison:
    """Measure both rules on random schedules. The pairs are those maxima in them that the two rules do not agree on."""
    if instance.features:
        raise InputError(f"{instance.name} has {' and '.join(sorted(instance.features))}; use a plain job shop")
    rng = np.random.default_rng(seed)
    jobs = [number for number, job in enumerate(instance.jobs, 1) for _ in job.operations]
    pairs, makespans = list[tuple[TFN, TFN]](), []
    for _ in range(schedules):
        sequence = rng.permutation(jobs).tolist()
        orders = decode(instance, sequence, "append", "componentwise")
        timed = {rule: time_orders(instance, orders, rule) for rule in RULES}
        pairs += _disputed_pairs(instance, timed["componentwise"])
        true = _true_makespan(instance, sequence)
        if (true[1] > true[0]).any():
            found = [cuts(maximum(rule, *(row.end for row in timed[rule]))) for rule in RULES]
            makespans.append([(area_error(each, true), each.mean() / true.mean() - 1) for each in found])
    if not pairs or not makespans:
        raise InputError(f"the two rules never disagreed on {instance.name}; are its durations crisp?")
    errors, of_makespan = np.array([pair_errors(*pair) for pair in pairs]), np.mean(makespans, axis=0)
    closer = (errors < errors[:, ::-1] - _NOISE).mean(axis=0)
    rows = zip(RULES, errors.mean(axis=0), closer, of_makespan, strict=True)
    rules = {rule: RuleErrors(*map(float, (pair, share, *whole))) for rule, pair, share, whole in rows}
    kinds = np.array([leis_case(*pair) for pair in pairs])
    return RuleComparison(len(pairs), rules, {case: _of_case(errors[kinds == case]) for case in CASES if case in kinds})


def _of_case(errors: Cuts) -> CaseErrors:
    of_rank, of_parts = (errors[:, RULES.index(rule)] for rule in ("rank", "componentwise"))
    return CaseErrors(len(errors), tuple(errors.mean(axis=0).tolist()), float((of_rank > of_parts + _NOISE).mean()))


def _disputed_pairs(instance: Instance, schedule: Schedule) -> Iterator[tuple[TFN, TFN]]:
    by_job = {(row.job, row.operation): row.end for row in schedule}
    by_machine = {(row.machine, row.position): row.end for row in schedule}
    for row in schedule:
        ready = by_job.get((row.job, row.operation - 1), TFN.crisp(instance.jobs[row.job - 1].release))
        free = by_machine.get((row.machine, row.position - 1), ready)
        if maximum("rank", ready, free) != row.start:
            yield ready, free


def _true_makespan(instance: Instance, sequence: list[int]) -> Cuts:
    job_end = [cuts(TFN.crisp(job.release)) for job in instance.jobs]
    routes, machine_end = [iter(job.operations) for job in instance.jobs], dict[int, Cuts]()
    for job in sequence:
        ((machine, time),) = next(routes[job - 1]).items()
        start = np.maximum(job_end[job - 1], machine_end.get(machine, 0))
        job_end[job - 1] = machine_end[machine] = start + cuts(time)
    return np.asarray(np.max(job_end, axis=0))
