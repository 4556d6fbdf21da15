"""Set-ups, transport, one job order and the further measures, in each method that takes them."""

import json
import runpy

import pytest

import fjsp
from fjsp.algorithms.registry import ALGORITHMS
from fjsp.instances.layouts.json_writing import write_json
from fjsp.model.bounds import computed_bound
from fjsp.search.islands.settings import IslandSettings
from tests.helpers import (
    FURTHER_OBJECTIVES,
    OBJECTIVES,
    RULES,
    instance_of,
    outside_material,
    plain_flow_shop,
    run_islands,
    task_of,
    thorough,
    untimed,
    with_lags,
)
from tests.tiny_shops import every_schedule, ordered_flow_shop, shop_with_lags, tiny

SINGLE_AIM = {name for name, algorithm in ALGORITHMS.items() if not algorithm.needs_front}
EVERY_OBJECTIVE = OBJECTIVES + FURTHER_OBJECTIVES
LAYOUTS = [("componentwise", False), thorough("rank", True)]


def optimum(problem):
    return min(problem.objective.key(problem.measure(schedule)) for schedule in every_schedule(problem))


@pytest.mark.parametrize("algorithm", ["tabu-memetic", "rkga"])
@pytest.mark.parametrize(("rule", "windows"), LAYOUTS)
@pytest.mark.parametrize("make", [shop_with_lags, ordered_flow_shop])
def test_results_pass_the_checker_and_their_bounds(algorithm, rule, windows, make):
    for seed in range(130):
        objective = EVERY_OBJECTIVE[seed % len(EVERY_OBJECTIVE)]
        shop = instance_of(make(seed, windows))
        result = fjsp.solve(shop, algorithm, seed=seed, generations=6, objective=objective, max=rule)
        assert result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize(("rule", "windows"), LAYOUTS)
@pytest.mark.parametrize("make", [shop_with_lags, ordered_flow_shop])
def test_the_oracle_agrees(rule, windows, make):
    faults = runpy.run_path(str(outside_material("oracle.py")))["faults"]
    for seed in range(39):
        shop, objective = instance_of(make(seed, windows)), EVERY_OBJECTIVE[seed % len(EVERY_OBJECTIVE)]
        result = fjsp.solve(shop, seed=seed, generations=2, objective=objective, max=rule).to_dict()
        assert "energy" in result["metrics"]
        assert faults(json.loads(write_json(shop)), json.loads(json.dumps(result))) == []


@pytest.mark.parametrize(("rule", "windows"), LAYOUTS)
@pytest.mark.parametrize("make", [shop_with_lags, ordered_flow_shop])
def test_the_default_finds_the_optimum_of_tiny_shops(rule, windows, make):
    objectives = ["makespan", "max_tardiness", *FURTHER_OBJECTIVES]
    for seed in range(40):
        model = {"objective": objectives[seed % len(objectives)], "max": rule}
        result = fjsp.solve(tiny(make(seed, windows)), generations=60, **model)
        found, best = result.problem.objective.key(result.exact), optimum(result.problem)
        assert found[0] == best[0] and (model["objective"] == "makespan" or found == best), seed


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("make", [shop_with_lags, ordered_flow_shop])
@pytest.mark.thorough
def test_cpsat_proves_the_optimum_of_tiny_shops_and_no_bound_is_above_it(rule, make):
    pytest.importorskip("ortools")
    objectives = ["makespan", "mean_tardiness", *FURTHER_OBJECTIVES[:4]]
    for seed in range(60):
        objective = objectives[seed % len(objectives)]
        result = fjsp.solve(tiny(make(seed)), "cpsat", settings={"workers": 1}, objective=objective, max=rule)
        best = optimum(result.problem)[0]
        assert computed_bound(result.problem, objective) <= result.exact_bound <= best, seed
        assert result.optimal or (rule == "rank" and "tardiness" in objective), seed


@pytest.mark.parametrize("algorithm", sorted(SINGLE_AIM - {"tabu-memetic", "cpsat"}))
def test_the_further_measures_pass_the_checker_or_are_refused(algorithm):
    for seed, objective in enumerate(FURTHER_OBJECTIVES[:5] * 2):
        shop = instance_of(with_lags(plain_flow_shop(seed), seed) | {"setups": [], "transport": []})
        if algorithm in ("memetic", "multistart", "annealing") and objective not in FURTHER_OBJECTIVES[:2]:
            with pytest.raises(
                fjsp.InputError, match="cannot handle a measure of the machines' loads; these can: tabu"
            ):
                fjsp.solve(shop, algorithm, objective=objective)
        elif objective in FURTHER_OBJECTIVES[:2] or algorithm == "rkga":
            result = fjsp.solve(shop, algorithm, generations=2, objective=objective)
            assert result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", ["smga", "goal-ga", "flow-memetic", "rule-ga"])
def test_other_methods_follow_the_loads(algorithm):
    for seed, objective in enumerate(FURTHER_OBJECTIVES[2:] * 2):
        shop = instance_of(with_lags(plain_flow_shop(seed), seed) | {"setups": [], "transport": []})
        result = fjsp.solve(shop, algorithm, generations=2, objective=objective)
        assert result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize("algorithm", sorted(SINGLE_AIM - {"tabu-memetic", "rkga", "cpsat"}))
def test_other_methods_refuse_them_and_name_those_that_can(algorithm):
    cause = "cannot handle the one job order and set-ups and transport of test; these can: tabu-memetic, rkga, cpsat"
    with pytest.raises(fjsp.InputError, match=cause):
        fjsp.solve(instance_of(ordered_flow_shop(2)), algorithm)


def test_the_energy_needs_powers_and_is_refused_by_cpsat():
    with pytest.raises(fjsp.InputError, match="needs the machines' powers, and ft06 has none"):
        fjsp.solve("ft06", objective="energy")
    pytest.importorskip("ortools")
    with pytest.raises(fjsp.InputError, match="and not energy; tabu-memetic can"):
        fjsp.solve(instance_of(shop_with_lags(2)), "cpsat", objective="energy")


@pytest.mark.parametrize(
    ("make", "objective"), [(ordered_flow_shop, "makespan"), (ordered_flow_shop, "energy"), (shop_with_lags, "energy")]
)
def test_runs_repeat_in_any_strides_and_on_any_hosts(make, objective):
    shop = max((instance_of(make(seed)) for seed in range(2, 40, 10)), key=lambda shop: shop.operation_count)
    task = task_of(shop, {"generations": 45}, objective, "componentwise", "tabu-memetic")
    one, three = (run_islands(task, IslandSettings(count=3, interval=7, migrants=1), 1, hosts) for hosts in (1, 3))
    assert untimed(one.result) == untimed(three.result) and one.migrations
