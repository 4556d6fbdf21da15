"""The exact method: OR-Tools' CP-SAT, which also proves how good its schedule is."""

from collections import Counter, defaultdict
from fractions import Fraction
from importlib.util import find_spec
from math import lcm
from time import perf_counter
from typing import Annotated

from pydantic import Field

from fjsp.inputs.errors import InputError
from fjsp.inputs.settings import Settings, Whole
from fjsp.model.bounds import computed_bound
from fjsp.model.instance import ALL_FEATURES
from fjsp.model.problem import Problem
from fjsp.model.schedule import Orders, Schedule, time_orders
from fjsp.search.protocol import AlgorithmSpec, SolverResult
from fjsp.search.stop import StopRule

_OBJECTIVES = (
    *("makespan", "max_tardiness", "mean_tardiness", "weighted_tardiness", "mean_flow_time"),
    *("total_workload", "max_workload"),
)
"""Not the energy: the model could save some by starting a machine later than a schedule does."""
_MOST_SHARED_PAIRS = 30_000
"""Beyond these, the model of three parts takes longer to build and load than it gives back."""
_MOST_ORDERED_PAIRS = 200_000


class CpsatSettings(Settings):
    """The settings of `cpsat`."""

    workers: Annotated[Whole, Field(ge=1, le=256)] = 1


def _solve(problem: Problem, settings: CpsatSettings, seed: int, seconds: float) -> SolverResult:
    """Solve the shop of expected durations first: under either maximum rule, its optimum is a lower bound."""
    from fjsp.algorithms.cpsat_model import EXPECTED, THREE_PARTS, CpsatModel

    began, instance, objective = perf_counter(), problem.instance, problem.objective

    def key(schedule: Schedule) -> tuple[Fraction | int, ...]:
        return objective.key(problem.measure(schedule))

    has_parts = problem.rule == "componentwise" and not instance.is_crisp and _pairs(problem) <= _MOST_SHARED_PAIRS
    has_parts = has_parts and not objective.needs_loads
    best = time_orders(instance, _first_come(problem), problem.rule)
    bound = computed_bound(problem, objective.goals[0].measure)
    for lanes, share in [(EXPECTED, 0.5), (THREE_PARTS, 1.0)] if has_parts else [(EXPECTED, 1.0)]:
        if key(best)[0] > bound:
            # The bound so far may be above what expected durations give, and must not distort that model.
            model = CpsatModel(problem, lanes, bound if lanes is THREE_PARTS else Fraction(0))
            if lanes is THREE_PARTS or instance.setups:
                model.start_from(best)
            orders, proven = model.solve(began + share * seconds, settings.workers, seed)
            best = min(best, time_orders(instance, orders, problem.rule), key=key) if orders else best
            bound = max(bound, proven)
    return SolverResult(best, bound)


def _pairs(problem: Problem) -> int:
    loads = Counter(machine for options in problem.instance.operations for machine in options)
    return sum(load * (load - 1) // 2 for load in loads.values())


def _first_come(problem: Problem) -> Orders:
    """Make a schedule for when the solver finds none in time: all first operations, then all second ones, each where it
    is quickest.
    """
    orders, jobs = defaultdict(list), problem.instance.jobs
    for step, number in sorted((step, n) for n, job in enumerate(jobs) for step in range(len(job.operations))):
        options = jobs[number].operations[step]
        orders[min(options, key=lambda machine: options[machine].expected)].append((number + 1, step + 1))
    return dict(orders)


def _check(problem: Problem, settings: CpsatSettings) -> None:
    if str(problem.objective) not in _OBJECTIVES:
        raise InputError(
            f"cpsat handles the objectives {', '.join(_OBJECTIVES)}, and not {problem.objective}; tabu-memetic can"
        )
    unit, horizon, last_date = problem.instance.extent
    # The solver gives its bound as a float.
    weights = [job.weight if "weighted_tardiness" in problem.objective.measures else 1 for job in problem.instance.jobs]
    if 12 * unit * max(horizon, last_date) * sum(weights) * lcm(*(each.denominator for each in weights)) >= 2**53:
        raise InputError(f"the times of {problem.instance.name} have too many digits for cpsat; round them")
    if (problem.instance.setups or problem.instance.permutation) and (pairs := _pairs(problem)) > _MOST_ORDERED_PAIRS:
        raise InputError(
            f"{problem.instance.name} has {pairs:,} pairs of operations on the same machines, and with set-ups or"
            f" one job order cpsat takes up to {_MOST_ORDERED_PAIRS:,}; tabu-memetic has no such limit"
        )


def _check_installed() -> None:
    if not find_spec("ortools"):
        raise InputError("cpsat needs OR-Tools: install fjsp with its extra, as in pip install '.[exact]'")


CPSAT = AlgorithmSpec(
    name="cpsat",
    summary="OR-Tools' CP-SAT, for times and workloads: with a lower bound, and a proof if time allows",
    settings=CpsatSettings,
    search=None,
    solver=_solve,
    default_stop=lambda _: StopRule(seconds=30),
    features=ALL_FEATURES - {"maintenance"},
    revision=1,
    evaluation="the whole run",
    compares_only=False,
    check=_check,
    check_installed=_check_installed,
    takes_own_objectives=False,
)
