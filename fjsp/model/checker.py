"""The check that stands between a search and every reported number."""

import math
from dataclasses import dataclass

from fjsp.inputs.errors import InputError
from fjsp.inputs.garbage import without_collecting
from fjsp.model.metrics import Metrics
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule, ScheduleError, machine_orders, time_orders


@dataclass(frozen=True)
class ClaimedSchedule:
    """What a search says of its best schedule."""

    schedule: Schedule
    value: float
    key: tuple[float, ...]


@without_collecting()
def check(problem: Problem, claim: ClaimedSchedule) -> tuple[Schedule, Metrics]:
    """Time the claimed machine orders again, exactly, and raise ScheduleError on any difference."""
    orders = machine_orders(claim.schedule)
    schedule = time_orders(problem.instance, orders, problem.rule)
    claimed = {(row.job, row.operation): row for row in claim.schedule}
    for row in schedule:
        said = claimed[row.job, row.operation]
        if (said.start, said.end) != (row.start, row.end):
            raise ScheduleError(
                f"the search timed job {row.job} operation {row.operation} from {said.start} to {said.end},"
                f" but the checker from {row.start} to {row.end}"
            )
    metrics = problem.measure(schedule)
    said_score = (claim.value, *claim.key)
    score = tuple(map(float, (problem.objective.value(metrics), *problem.objective.key(metrics))))
    if problem.objective.own and not _close(claim.value, score[0], score[0]):
        raise InputError(
            f"{problem.objective.own.name} gave one schedule the values {claim.value} and {score[0]}; an objective"
            " must depend on nothing but its arguments"
        )
    if len(said_score) != len(score) or not all(map(_close, said_score, score, _magnitudes(problem, metrics))):
        raise ScheduleError(f"the search scored {problem.objective} as {said_score}, but the checker as {score}")
    return schedule, metrics


def _magnitudes(problem: Problem, metrics: Metrics) -> list[float]:
    """The size of the numbers behind each part of a score: a small shortfall is a difference of large ones."""
    sizes = [float(metrics.values[goal.measure]) for goal in problem.objective.goals]
    return sizes * 4 if problem.objective.ranks_makespan else [sizes[0], *sizes]


def _close(said: float, right: float, magnitude: float) -> bool:
    # A search scores in floating point; its times are exact.
    return math.isclose(said, right, rel_tol=0, abs_tol=1e-12 * max(1000.0, abs(magnitude)))
