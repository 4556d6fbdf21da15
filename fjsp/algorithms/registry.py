"""The algorithms by name."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from fjsp.algorithms import own
from fjsp.algorithms.annealing import ANNEALING
from fjsp.algorithms.cpsat import CPSAT
from fjsp.algorithms.dispatch import DISPATCH
from fjsp.algorithms.flow import FLOW_GA, FLOW_MEMETIC, FLOW_RKGA
from fjsp.algorithms.goal_ga import GOAL_GA
from fjsp.algorithms.memetic import MEMETIC, MULTISTART
from fjsp.algorithms.opga import OPGA
from fjsp.algorithms.protocol import Algorithm
from fjsp.algorithms.rkga import RKGA
from fjsp.algorithms.rule_ga import RULE_GA
from fjsp.algorithms.smga import SMGA
from fjsp.algorithms.tabu_memetic import TABU_MEMETIC
from fjsp.inputs.errors import InputError, unknown, warn
from fjsp.model.problem import Problem
from fjsp.own.classes import Finder

_FOR_JOB_SHOPS = (TABU_MEMETIC, RKGA, OPGA, SMGA, MEMETIC, MULTISTART, GOAL_GA, ANNEALING)
_FOR_ALTERNATIVE_MACHINES = (FLOW_GA, FLOW_MEMETIC, FLOW_RKGA, DISPATCH, RULE_GA)
ALGORITHMS = {algorithm.name: algorithm for algorithm in (*_FOR_JOB_SHOPS, *_FOR_ALTERNATIVE_MACHINES, CPSAT)}


def find_algorithm(reference: object, finder: Finder | None = None) -> Algorithm:
    """By its name, or as a user's class: `file.py:Class`, an entry point, or the class itself."""
    finder = finder or Finder()
    # A folder's record comes first: a later fjsp may have an algorithm of the same name.
    if isinstance(reference, str) and reference.lower() in ALGORITHMS and reference not in (finder.recorded or ()):
        if finder.recorded is None:
            ALGORITHMS[reference.lower()].check_installed()
        return ALGORITHMS[reference.lower()]
    code = finder.find(own.KIND, reference)
    if code is None:
        fault = unknown("algorithm", reference, [*ALGORITHMS, *own.KIND.installed])
        raise InputError(f"{fault}; your own is named as FILE.py:CLASS")
    if code.origin and code.name in ALGORITHMS:
        raise InputError(f"{code.name} is the name of one of fjsp's algorithms; give the class another")
    return own.OwnAlgorithm.of(code)


def default_algorithm(problem: Problem, settings: Collection[str], migrants: int) -> Algorithm:
    """Calls that were written for rkga as the default, with its settings or its large population, still get that."""
    usual = TABU_MEMETIC.defaults
    has_rkgas_settings = not RKGA.defaults.keys().isdisjoint(set(settings) - usual.keys())
    is_too_small = "population" not in settings and migrants > usual["population"]
    return RKGA if has_rkgas_settings or is_too_small or problem.objective.own else TABU_MEMETIC


def available_algorithms() -> dict[str, Algorithm]:
    """With those of installed packages. One that cannot be loaded must not hide the others."""
    found = dict(ALGORITHMS)
    for name in own.KIND.installed:
        try:
            found[name] = find_algorithm(name)
        except InputError as error:
            warn(f"the algorithm {name} cannot be used: {error}")
    return found


def list_algorithms() -> dict[str, dict[str, Any]]:
    """Each algorithm's name, with its settings and their defaults."""
    return {name: algorithm.defaults for name, algorithm in available_algorithms().items()}


def require(algorithm: Algorithm, needs: Mapping[str, Callable[[Algorithm], bool]]) -> None:
    """Refuse the first need that the algorithm cannot handle, and name those that can handle them all."""
    for what, can in needs.items():
        if not can(algorithm):
            able = [name for name, other in ALGORITHMS.items() if all(meets(other) for meets in needs.values())]
            advice = f"these can: {', '.join(able)}" if able else "no algorithm of this version can"
            raise InputError(f"{algorithm.name} cannot handle {what}; {advice}")
