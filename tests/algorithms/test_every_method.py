"""What must hold for each algorithm. `solve` passes every result through the checker."""

import statistics

import pytest

import fjsp
from fjsp.algorithms.registry import ALGORITHMS, check_islands
from fjsp.model.instance import ALL_FEATURES
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.running import run_alone
from tests.helpers import (
    OBJECTIVES,
    RULES,
    flexible,
    instance_of,
    outside_material,
    plain_flow_shop,
    run_islands,
    task_of,
    thorough,
    tied_flow_shop,
    tied_shop,
    untimed,
    with_lags,
    with_windows,
)
from tests.tiny_shops import every_schedule, tiny

METHODS = [
    ("rkga", {"population": 7}),
    ("opga", {"population": 7, "crossover": "gox"}),
    ("opga", {"population": 2, "crossover": "ppx"}),
    ("smga", {"population": 7}),
    ("memetic", {"population": 7, "mutation_probability": 0.5}),
    ("memetic", {"population": 6, "local_search": False, "crossover_probability": 0.5}),
    ("multistart", {}),
    ("multistart", {"local_search": False}),
    ("goal-ga", {"population": 7}),
    ("annealing", {"moves": 40}),
]
THESIS_METHODS = [
    ("flow-ga", {"population": 7, "mutation_probability": 0.5}),
    ("flow-memetic", {"population": 2, "mutate_elite": True}),
    ("flow-rkga", {"population": 7}),
    ("dispatch", {}),
    ("rule-ga", {"population": 7}),
]
GENERAL_METHODS = [
    ("tabu-memetic", {"population": 3}),
    ("pareto-memetic", {"population": 3}),
    ("nsga2", {"population": 7}),
    ("moead", {"population": 7}),
    ("cpsat", {"workers": 1}),
]
EVERY_METHOD = METHODS + THESIS_METHODS + GENERAL_METHODS


def shop_for(algorithm):
    return fjsp.generate("flow-shop") if algorithm in dict(THESIS_METHODS) else "lei02"


def task_for(algorithm, settings, shop, objective="makespan", rule="componentwise", generations=9):
    """An algorithm for fronts gets a second measure, and a solver gets seconds."""
    spec = ALGORITHMS[algorithm]
    if spec.solver:
        pytest.importorskip("ortools")
    objective = "pareto(makespan,mean_tardiness)" if spec.needs_front else objective
    stop = {"seconds": 20} if spec.solver else {"generations": generations}
    return task_of(shop, stop, objective, rule, algorithm, **settings)


def shop_with(features, seed):
    """A tied flow shop with exactly these features, or None if this seed gives none."""
    data = tied_flow_shop(seed) if "alternative machines" in features else plain_flow_shop(seed)
    lags = with_lags(data, seed)
    data |= {key: lags[key] for key in ("setups", "transport") if key.replace("setups", "set-ups") in features}
    data |= {"permutation": True} if "one job order" in features else {}
    shop = instance_of(with_windows(data, seed) if "maintenance" in features else data)
    return shop if shop.features == features else None


def test_no_algorithm_is_left_out():
    assert set(dict(EVERY_METHOD)) == set(ALGORITHMS)


@pytest.mark.thorough
@pytest.mark.parametrize(("algorithm", "settings"), EVERY_METHOD, ids=str)
def test_results_pass_the_checker_with_all_features_that_it_declares(algorithm, settings):
    declared = ALGORITHMS[algorithm].features
    # One job order needs one machine a stage.
    for features in {declared - {"one job order"}, declared - {"alternative machines"}}:
        shops = list(filter(None, (shop_with(features, seed) for seed in range(12))))
        assert len(shops) >= 4
        for seed, shop in enumerate(shops):
            result = run_alone(task_for(algorithm, settings, shop, rule="rank", generations=4), seed)
            assert result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_it_takes_a_feature_exactly_if_it_declares_it(algorithm):
    for feature in ALL_FEATURES:
        shop = next(filter(None, (shop_with({feature}, seed) for seed in range(9))))
        if feature in ALGORITHMS[algorithm].features:
            assert task_for(algorithm, {}, shop).problem.instance.features == {feature}
        else:
            with pytest.raises(fjsp.InputError, match=f"{algorithm} cannot handle the {feature} of test"):
                task_for(algorithm, {}, shop)


@pytest.mark.parametrize(("algorithm", "settings"), EVERY_METHOD, ids=str)
def test_a_seed_repeats_its_result_and_no_result_beats_the_optimum(algorithm, settings):
    task = task_for(algorithm, settings, tiny(plain_flow_shop(5)))
    one, other = (run_alone(task, 3) for _ in range(2))
    optimum = min(task.problem.measure(each).makespan.expected for each in every_schedule(task.problem))
    assert untimed(one) == untimed(other) and one.makespan.expected >= optimum


@pytest.mark.parametrize(("algorithm", "settings"), METHODS, ids=str)
@pytest.mark.parametrize(
    ("rule", "windows"), [("componentwise", False), thorough("rank", False), thorough("rank", True)]
)
def test_results_pass_the_checker_and_chromosomes_stay_valid(algorithm, settings, rule, windows):
    objectives = OBJECTIVES if ALGORITHMS[algorithm].compares_only else OBJECTIVES[:-1]
    for seed in range(60):
        instance = instance_of(with_windows(tied_shop(seed), seed) if windows else tied_shop(seed, 0.5))
        objective = objectives[seed % len(objectives)]
        result = fjsp.solve(
            instance, algorithm, settings=settings, seed=seed, generations=4, objective=objective, max=rule
        )
        assert result.trace[-1].value == pytest.approx(result.value) and result.generations == 4
        if algorithm != "rkga":
            search = task_of(instance, {"generations": 4}, objective, rule, algorithm, **settings).search()
            state, _ = search.start(seed)
            search.advance(state, 4, 10**9)
            assert all(sorted(genes) == search.context.shop.job.tolist() for genes in state["genes"])


@pytest.mark.parametrize(("algorithm", "settings"), THESIS_METHODS, ids=str)
@pytest.mark.parametrize("rule", RULES)
def test_results_with_alternative_machines_pass_the_checker(algorithm, settings, rule):
    for seed in range(60):
        instance = instance_of(tied_flow_shop(seed) if "flow" in algorithm else flexible(tied_shop(seed), seed))
        model = {"objective": OBJECTIVES[seed % len(OBJECTIVES)], "max": rule}
        result = fjsp.solve(instance, algorithm, settings=settings, seed=seed, generations=4, **model)
        assert result.trace[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize(("algorithm", "settings"), [m for m in EVERY_METHOD if ALGORITHMS[m[0]].search], ids=str)
def test_a_copy_of_the_state_goes_on_the_same_way_in_any_strides(algorithm, settings):
    task = task_for(algorithm, settings, shop_for(algorithm))
    search = task.search()
    whole, _ = search.start(3)
    pieces = {name: array.copy() for name, array in whole.items()}
    search.advance(whole, 9, 10**9)
    for stride in (1, 5, 3):
        pieces = {name: array.copy() for name, array in pieces.items()}
        task.search().advance(pieces, stride, 10**9)
    assert all((whole[name] == pieces[name]).all() for name in whole)


@pytest.mark.parametrize(("algorithm", "settings"), EVERY_METHOD, ids=str)
def test_every_population_runs_on_islands_and_the_others_say_that_they_have_none(algorithm, settings):
    if "population" not in settings:
        with pytest.raises(fjsp.InputError, match=f"{algorithm} cannot handle islands, having no population"):
            check_islands(IslandSettings(count=3), task_for(algorithm, settings, shop_for(algorithm)))
        return
    task = task_for(algorithm, settings, shop_for(algorithm), "makespan<=150,ai_avg")
    one, three = (run_islands(task, IslandSettings(count=3, interval=2, migrants=1), 1, hosts) for hosts in (1, 3))
    assert untimed(one.result) == untimed(three.result) and len(one.migrations) == 12


def test_the_best_is_not_offered_twice_to_emigrate():
    search = task_of("lei01", {"generations": 1}).search()
    genomes = search.population(search.start(1)[0]).genomes
    assert len({genome.tobytes() for genome in genomes}) == len(genomes) == 100


@pytest.mark.parametrize("algorithm", dict(METHODS))
def test_the_defaults_find_the_optimum_of_ft06(algorithm):
    assert min(fjsp.solve("ft06", algorithm, seed=seed).value for seed in range(3)) == 55


@pytest.mark.parametrize("algorithm", dict(THESIS_METHODS))
def test_maintenance_is_refused(algorithm):
    with pytest.raises(fjsp.InputError, match=r"cannot handle the maintenance of .*; these can: tabu-memetic, rkga$"):
        fjsp.solve(fjsp.generate("maintenance", fjsp.generate("flow-shop")), algorithm)


@pytest.mark.parametrize(("instance", "least"), [("lei01", 0.98), ("lei02", 0.975)])
def test_memetic_meets_leis_due_dates(instance, least):
    results = [fjsp.solve(instance, "memetic", seed=s, objective="ai_min", due_dates="doublet") for s in range(10)]
    assert statistics.fmean(result.value for result in results) >= least
    assert {result.generations - result.trace[-2].generation for result in results} == {25}


def test_memetic_beats_both_its_halves():
    la21 = fjsp.load_instance(outside_material("instances/oviedo/LA21_F.txt"))

    def mean(algorithm, **settings):
        model = {"objective": "ai_avg", "due_dates": "total-work", "evaluations": 5000}
        return statistics.fmean(fjsp.solve(la21, algorithm, settings=settings, seed=s, **model).value for s in range(3))

    assert mean("memetic") > max(mean("memetic", local_search=False), mean("multistart"))


def test_annealing_goes_on_where_the_worst_job_is_too_early():
    jobs = [{"due": [9, 10, 10, 11], "operations": [[{"machine": 1, "duration": 1}]]}]
    jobs += [{"operations": [[{"machine": 1, "duration": 3}]]}] * 3
    shop = instance_of({"machines": 1, "jobs": jobs})
    assert {
        fjsp.solve(shop, "annealing", seed=seed, generations=1, objective="ai_min").value for seed in range(10)
    } == {1}
