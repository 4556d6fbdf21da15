"""Alternative machines, with fuzzy durations and at the thesis's size."""

import statistics
from itertools import product

import pytest

import fjsp
from fjsp.model.metrics import measure
from fjsp.model.schedule import time_orders
from tests.helpers import OBJECTIVES, flexible, instance_of, outside_material, thorough, tied_shop, with_windows


@pytest.mark.parametrize(("rule", "windows"), [("componentwise", False), thorough("rank", True)])
def test_rkga_passes_the_checker(rule, windows):
    for seed in range(150):
        data = flexible(tied_shop(seed), seed)
        instance, objective = instance_of(with_windows(data, seed) if windows else data), OBJECTIVES[seed % 7]
        result = fjsp.solve(instance, "rkga", settings={"population": 5}, generations=3, objective=objective, max=rule)
        assert result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize("objective", ["ai_min", "max_idleness", "makespan"])
def test_rkga_can_reach_every_assignment(objective):
    # The trapezoid wants a slow route, and idleness a single machine.
    times = [[1, 2, 3], [2, 4, 5], [5, 7, 8], [9, 11, 12]]
    options = [{"machine": machine, "duration": time} for machine, time in enumerate(times, 1)]
    shop = instance_of({"machines": 4, "jobs": [{"due": [14, 17, 19, 20], "operations": [options] * 2}]})
    result = fjsp.solve(shop, "rkga", objective=objective)
    everything = [
        {a: [(1, 1), (1, 2)]} if a == b else {a: [(1, 1)], b: [(1, 2)]} for a, b in product(range(1, 5), repeat=2)
    ]
    metrics = [measure(shop, time_orders(shop, orders, "componentwise"), "componentwise") for orders in everything]
    assert result.problem.objective.key(result.exact) == min(map(result.problem.objective.key, metrics))


def test_public_flexible_shops():
    folder = outside_material("instances")
    for algorithm in ("rkga", "rule-ga"):
        assert 40 <= fjsp.solve(folder / "flexible/mk01.txt", algorithm, evaluations=50_000).value <= 42
        assert fjsp.solve(folder / "fuzzy-flexible/LD1.txt", algorithm, evaluations=50_000).value <= 31


def test_the_rules_alone_land_near_table_4_1():
    table = {"pt": 755.8, "ninq": 56.9, "winq": 59.7, "winq+rpt+pt": 34.9, "(winq+rpt+pt)*pt": 24.0}
    shops = [fjsp.generate("work-centre", seed=seed) for seed in range(1, 31)]

    def mean(rule):
        model = {"settings": {"machine_rule": rule}, "objective": "mean_tardiness"}
        return statistics.fmean(fjsp.solve(shop, "dispatch", **model).value for shop in shops)

    ours = {rule: mean(rule) for rule in table}
    assert ours == pytest.approx(table, rel=0.25) and min(ours, key=ours.get) == "(winq+rpt+pt)*pt"


def test_rule_ga_improves_on_its_rules():
    result = fjsp.solve(fjsp.generate("work-centre"), "rule-ga", objective="mean_tardiness", generations=60)
    assert result.value < 0.8 * result.trace[0].value


def test_dispatch_takes_no_stop_and_no_islands():
    result = fjsp.solve("ft06", "dispatch", seconds=600)
    assert (result.generations, result.evaluations) == (0, 1)
    with pytest.raises(fjsp.InputError, match="having no population"):
        fjsp.solve("ft06", "dispatch", islands=2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"job_rule": "none", "evolve": "machine"}, "a rule must choose the job"),
        ({"machine_rule": "none", "evolve": "job"}, "a rule must choose the machine"),
        ({"machine_coding": "numbers"}, "set machine_rule to none"),
        ({"machine_rule": "wniq"}, "did you mean 'winq'"),
    ],
)
def test_settings_that_do_not_fit(settings, message):
    with pytest.raises(fjsp.InputError, match=message):
        fjsp.solve("ft06", "rule-ga", settings=settings)
