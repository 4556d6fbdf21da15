"""The best lower bound that is known for an instance's expected makespan. It goes by the data, never by the name."""

from collections import deque
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fjsp.instances.catalogue.shipped import table
from fjsp.instances.layouts.json_writing import fingerprint
from fjsp.model.bounds import computed_bound, makespan_bound
from fjsp.model.instance import Instance, Job
from fjsp.model.problem import Problem
from fjsp.model.tfn import TFN, MaxRule

COMPUTED = "the jobs' lengths and the machines' loads"
LARGEST_LISTED = 2000
"""No shop in the tables has more operations, so a larger one is spared the seconds that its fingerprint takes."""


class LowerBound(NamedTuple):
    """A bound on the expected makespan, and where it comes from."""

    value: Fraction
    source: str


_latest: deque[tuple[Instance, MaxRule, LowerBound]] = deque(maxlen=2)
"""A run asks several times, and a huge shop takes half a second. An instance has no hash, so it goes by identity."""


def known_bound(instance: Instance, rule: MaxRule) -> LowerBound:
    for earlier, its_rule, bound in tuple(_latest):
        if earlier is instance and its_rule == rule:
            return bound
    bound = _look_up(instance, rule)
    _latest.append((instance, rule, bound))
    return bound


def _look_up(instance: Instance, rule: MaxRule) -> LowerBound:
    shop, listed = bare(instance), []
    if shop.operation_count <= LARGEST_LISTED:
        listed = [*_listed().get((shop_key(shop), rule), []), *_listed().get((shop_key(expected_shop(shop)), ""), [])]
    return max([*listed, LowerBound(makespan_bound(instance, rule), COMPUTED)], key=lambda bound: bound.value)


def measure_bound(problem: Problem, measure: str) -> Fraction:
    """Return a value of a measure that no schedule can beat."""
    return (
        known_bound(problem.instance, problem.rule).value if measure == "makespan" else computed_bound(problem, measure)
    )


def least_key(problem: Problem) -> tuple[float, ...]:
    """For each goal, the least that its part of a score's key can be."""
    return tuple(float(goal.shortfall(measure_bound(problem, goal.measure))) for goal in problem.objective.goals)


def is_unbeatable(key: Iterable[float], floor: Iterable[float]) -> bool:
    """Whether a score has reached the bounds of its goals. Of a makespan, only the expected value counts here."""
    return all(each <= least for each, least in zip(key, floor, strict=False))


def bare(instance: Instance) -> Instance:
    """Return the routes, durations and releases alone. Nothing that is left out can shorten a schedule."""
    jobs = tuple(Job(job.operations, job.release) for job in instance.jobs)
    return Instance(instance.name, instance.machines, jobs)


def expected_shop(instance: Instance) -> Instance:
    """Return the crisp shop of expected durations.

    Its optimum is the fuzzy one under `rank`, and a lower bound under `componentwise`.
    """
    return instance.with_durations(lambda time: TFN.crisp(time.expected))


def shop_key(shop: Instance) -> str:
    return fingerprint(shop)[:16]


@cache
def _listed() -> dict[tuple[str, str], list[LowerBound]]:
    """Look up the bounds that are shipped. A crisp shop's row has no maximum rule."""
    return {
        (row["data"], row["max"]): [LowerBound(Fraction(row["lower"]), row["source"])] for row in table("bounds.csv")
    }
