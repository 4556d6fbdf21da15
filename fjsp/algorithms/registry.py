"""The algorithms by name."""

from collections.abc import Callable, Collection, Mapping

from fjsp.algorithms.annealing import ANNEALING
from fjsp.algorithms.cpsat import CPSAT
from fjsp.algorithms.dispatch import DISPATCH
from fjsp.algorithms.flow import FLOW_GA, FLOW_MEMETIC, FLOW_RKGA
from fjsp.algorithms.goal_ga import GOAL_GA
from fjsp.algorithms.memetic import MEMETIC, MULTISTART
from fjsp.algorithms.moead import MOEAD
from fjsp.algorithms.nsga2 import NSGA2
from fjsp.algorithms.opga import OPGA
from fjsp.algorithms.pareto_memetic.search import PARETO_MEMETIC
from fjsp.algorithms.rkga import RKGA
from fjsp.algorithms.rule_ga import RULE_GA
from fjsp.algorithms.smga import SMGA
from fjsp.algorithms.tabu_memetic.search import TABU_MEMETIC
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import Settings
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.protocol import AlgorithmSpec
from fjsp.search.stop import StopRule
from fjsp.search.task import SearchTask

_FOR_JOB_SHOPS = (TABU_MEMETIC, RKGA, OPGA, SMGA, MEMETIC, MULTISTART, GOAL_GA, ANNEALING)
_FOR_ALTERNATIVE_MACHINES = (FLOW_GA, FLOW_MEMETIC, FLOW_RKGA, DISPATCH, RULE_GA)
_FOR_FRONTS = (PARETO_MEMETIC, NSGA2, MOEAD)
ALGORITHMS = {each.name: each for each in (*_FOR_JOB_SHOPS, *_FOR_ALTERNATIVE_MACHINES, CPSAT, *_FOR_FRONTS)}


def default_algorithm(problem: Problem, settings: Collection[str], migrants: int) -> AlgorithmSpec:
    """Choose the algorithm for a call that names none.

    Calls that were written for `rkga` as the default, with its settings or its large population, still get that.
    """
    if problem.objective.is_front:
        return NSGA2 if problem.objective.own else PARETO_MEMETIC
    usual = TABU_MEMETIC.defaults
    has_rkgas_settings = not RKGA.defaults.keys().isdisjoint(set(settings) - usual.keys())
    is_too_small = "population" not in settings and migrants > usual["population"]
    return RKGA if has_rkgas_settings or is_too_small or problem.objective.own else TABU_MEMETIC


def build_task(
    problem: Problem, algorithm: AlgorithmSpec, settings: Settings, stop: StopRule | None, start: Schedule | None = None
) -> SearchTask:
    """Combine an algorithm with a problem, or refuse the pair. Without `stop`, the algorithm's own applies."""
    instance, objective = problem.instance, problem.objective
    has = " and ".join(sorted(instance.features - algorithm.features))
    what = f"the {has} of {instance.name}" if has else f"{instance.name}, which is no flow shop"
    if algorithm.needs_flow_shop and not has:
        what += f": {instance.why_no_flow_shop}"
    is_own_class = algorithm.name not in ALGORITHMS and not algorithm.solver
    goals = "a list of goals" + " without follows_goals = True" * is_own_class
    front = "a front" + (" without follows_fronts = True" if is_own_class else ", as it keeps one best schedule")
    needs: dict[str, Callable[[AlgorithmSpec], bool]] = {
        front: lambda able: able.keeps_front or not objective.is_front,
        "an objective that is no front (--pareto, or 'pareto:' in a study)": lambda able: (
            objective.is_front or not able.needs_front
        ),
        what: lambda able: able.handles(instance),
        goals: lambda able: able.compares_only or len(objective.goals) == 1 or objective.is_front,
        "a user's own objective": lambda able: able.takes_own_objectives or not objective.own,
        "a measure of the machines' loads": lambda able: able.takes_load_measures or not objective.needs_loads,
        "a schedule to start from": lambda able: able.takes_start or start is None,
    }
    _require(algorithm, needs)
    # Times that no kernel can hold are refused now, not in every run.
    choose_ticks(instance, problem.rule)
    algorithm.check(problem, settings)
    return SearchTask(problem, algorithm, settings, stop or algorithm.default_stop(instance), start)


def check_islands(islands: IslandSettings, task: SearchTask) -> None:
    """Refuse islands that the task cannot run on."""
    algorithm = task.algorithm
    _require(algorithm, {"islands, having no population": lambda able: able.has_population})
    population = dict(task.settings).get("population")
    if not isinstance(population, int) or population < 1:
        raise InputError(f"on islands, the population must be a whole number above 0, not {brief(population)}")
    if islands.migrants > population and not algorithm.needs_front:
        raise InputError(f"{islands.migrants} migrants cannot leave an island whose population is {population}")
    chosen = islands.model_dump(include={"emigrants", "replacement"}, exclude_defaults=True)
    if chosen and task.problem.objective.is_front:
        raise InputError(
            f"islands.{min(chosen)} does not apply to a front: migrants are drawn from it at random, and join another"
            " if nothing there dominates them"
        )


def _require(algorithm: AlgorithmSpec, needs: Mapping[str, Callable[[AlgorithmSpec], bool]]) -> None:
    """Refuse the first need that the algorithm cannot handle, and name those that can handle them all."""
    for what, can in needs.items():
        if not can(algorithm):
            able = [name for name, other in ALGORITHMS.items() if all(meets(other) for meets in needs.values())]
            advice = f"these can: {', '.join(able)}" if able else "no algorithm of this version can"
            raise InputError(f"{algorithm.name} cannot handle {what}; {advice}")
