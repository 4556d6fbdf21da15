"""The default method. `solve` passes every result through the checker, and holds it against its bound."""

import itertools
import statistics

import pytest

import fjsp
from fjsp.search.islands.settings import IslandSettings
from tests.helpers import (
    OBJECTIVES,
    flexible,
    instance_of,
    run_islands,
    task_of,
    thorough,
    tied_shop,
    untimed,
    with_windows,
)

LAYOUTS = [
    ("componentwise", False, 0.5),
    thorough("rank", True, 1),
    thorough("rank", False, 1),
    thorough("componentwise", True, 1),
    thorough("rank", False, 2.5e8),
]


def best_by_enumeration(data, objective, rule):
    """Every order of the jobs' operations, on every choice of machines."""
    routes = [job["operations"] for job in data["jobs"]]
    orders = set(itertools.permutations(number for number, route in enumerate(routes, 1) for _ in route))
    results = []
    for choice in itertools.product(*(itertools.product(*route) for route in routes)):
        jobs = [
            job | {"operations": [[option] for option in route]}
            for job, route in zip(data["jobs"], choice, strict=True)
        ]
        shop = instance_of(data | {"jobs": jobs})
        results += [fjsp.evaluate(shop, order, decoder="append", objective=objective, max=rule) for order in orders]
    return min(result.problem.objective.key(result.exact) for result in results)


@pytest.mark.parametrize(("rule", "windows", "unit"), LAYOUTS)
def test_results_pass_the_checker_with_ties_zeros_revisits_and_alternative_machines(rule, windows, unit):
    for seed in range(140):
        data = flexible(tied_shop(seed, unit), seed, unit) if seed % 2 else tied_shop(seed, unit)
        shop = instance_of(with_windows(data, seed // 2) if windows else data)
        result = fjsp.solve(shop, seed=seed, generations=6, objective=OBJECTIVES[seed % len(OBJECTIVES)], max=rule)
        assert result.algorithm == "tabu-memetic" and result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("rule", "windows"), [("componentwise", False), thorough("rank", True)])
def test_it_finds_the_optimum_of_tiny_shops(objective, rule, windows):
    for seed in range(8):
        data = flexible(tied_shop(seed, most_jobs=3), seed)
        data["jobs"] = [
            job | {"operations": [own[:2] for own in job["operations"][: 1 + (n == 0)]]}
            for n, job in enumerate(data["jobs"])
        ]
        data = with_windows(data, seed) if windows else data
        result = fjsp.solve(instance_of(data), generations=60, objective=objective, max=rule)
        found, best = result.problem.objective.key(result.exact), best_by_enumeration(data, objective, rule)
        assert found[0] == best[0] and (objective == "makespan" or found == best)


@pytest.mark.parametrize("objective", ["makespan", "ai_avg", "makespan<=230,ai_min"])
def test_a_copy_of_the_state_goes_on_the_same_way_in_any_strides(objective):
    task = task_of("lei01", {"generations": 9}, objective, "componentwise", "tabu-memetic")
    search = task.search()
    whole, _ = search.start(3)
    pieces = {name: array.copy() for name, array in whole.items()}
    search.advance(whole, 27, 10**9)
    for stride in (1, 17, 9):
        task.search().advance(pieces, stride, 10**9)
    assert all((whole[name] == pieces[name]).all() for name in whole)


def test_islands_do_not_depend_on_their_hosts_and_turn_away_what_they_have():
    task = task_of("lei01", {"generations": 24}, "makespan", "componentwise", "tabu-memetic")
    one, three = (run_islands(task, IslandSettings(count=3, interval=2, migrants=1), 1, hosts) for hosts in (1, 3))
    assert untimed(one.result) == untimed(three.result)
    assert {migration.replaced_value is None for migration in one.migrations} == {True, False}


def test_it_stops_at_a_bound_and_says_so(cli):
    result = fjsp.solve("ft10", generations=10**5)
    assert (result.value, result.optimal, result.gap, result.generations) == (930, True, 0, result.trace[-1].generation)
    assert result.trace[-2].value > 930 and "is optimal" in cli("solve", "ft06").out
    assert "the gap to the optimum is at most" in cli("solve", "lei01", "--generations", 1).out
    islands = run_islands(
        task_of("ft06", {"generations": 10**5}, "makespan", "componentwise", "tabu-memetic"), IslandSettings(count=2), 1
    )
    assert islands.result.value == 55 and islands.result.generations <= 25


def test_it_leaves_the_plateau_on_which_memetic_stays():
    model = {"objective": "ai_min", "due_dates": "total-work"}
    shop = fjsp.generate("fuzzify", "la39")
    assert fjsp.solve(shop, "memetic", **model).value == 0 < fjsp.solve(shop, generations=50, **model).value


@pytest.mark.parametrize("objective", ["makespan", "ai_avg", "max_tardiness"])
def test_it_beats_memetic(objective):
    shop, model = fjsp.generate("fuzzify", "la37"), {"objective": objective, "due_dates": "total-work"}
    ours, theirs = (
        statistics.fmean(fjsp.solve(shop, name, seed=seed, **model, **stop).value for seed in range(2))
        for name, stop in (("tabu-memetic", {"generations": 150}), ("memetic", {"generations": 40}))
    )
    assert ours > theirs if objective == "ai_avg" else ours < theirs


def test_calls_written_for_rkga_as_the_default_still_get_it():
    assert fjsp.solve("lei01", settings={"crossover": "tpx"}, generations=1).algorithm == "rkga"
    assert fjsp.solve("lei01", settings={"population": 50}, generations=1).algorithm == "tabu-memetic"
