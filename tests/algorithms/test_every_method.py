"""What must hold for each algorithm. `solve` passes every result through the checker."""

import statistics

import pytest

import fjsp
from fjsp.algorithms.registry import ALGORITHMS
from fjsp.search.islands.settings import IslandSettings
from tests.helpers import (
    OBJECTIVES,
    RULES,
    flexible,
    instance_of,
    outside_material,
    run_islands,
    task_of,
    thorough,
    tied_flow_shop,
    tied_shop,
    untimed,
    with_windows,
)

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
JOB_SHOP_ONLY = {name for name, _ in METHODS} - {"rkga"}


def shop_for(algorithm):
    return fjsp.generate("flow-shop") if algorithm in dict(THESIS_METHODS) else "lei02"


def test_no_algorithm_is_left_out():
    tested_apart = {"tabu-memetic", "cpsat", "pareto-memetic", "nsga2", "moead"}
    assert {name for name, _ in METHODS + THESIS_METHODS} | tested_apart == set(ALGORITHMS)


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


@pytest.mark.parametrize(("algorithm", "settings"), METHODS + THESIS_METHODS, ids=str)
def test_a_copy_of_the_state_goes_on_the_same_way_in_any_strides(algorithm, settings):
    task = task_of(shop_for(algorithm), {"generations": 9}, "makespan", "rank", algorithm, **settings)
    search = task.search()
    whole, _ = search.start(3)
    pieces = {name: array.copy() for name, array in whole.items()}
    search.advance(whole, 9, 10**9)
    for stride in (1, 5, 3):
        pieces = {name: array.copy() for name, array in pieces.items()}
        task.search().advance(pieces, stride, 10**9)
    assert all((whole[name] == pieces[name]).all() for name in whole)


@pytest.mark.parametrize(
    ("algorithm", "settings"), [m for m in METHODS + THESIS_METHODS if "population" in m[1]], ids=str
)
def test_every_population_runs_on_islands(algorithm, settings):
    task = task_of(shop_for(algorithm), {"generations": 9}, "makespan<=200,ai_avg", "rank", algorithm, **settings)
    one, three = (run_islands(task, IslandSettings(count=3, interval=2, migrants=1), 1, hosts) for hosts in (1, 3))
    assert untimed(one.result) == untimed(three.result) and len(one.migrations) == 12


def test_the_best_is_not_offered_twice_to_emigrate():
    search = task_of("lei01", {"generations": 1}).search()
    genomes = search.population(search.start(1)[0]).genomes
    assert len({genome.tobytes() for genome in genomes}) == len(genomes) == 100


@pytest.mark.parametrize("algorithm", dict(METHODS))
def test_the_defaults_find_the_optimum_of_ft06(algorithm):
    assert min(fjsp.solve("ft06", algorithm, seed=seed).value for seed in range(3)) == 55


@pytest.mark.parametrize("algorithm", sorted(JOB_SHOP_ONLY))
def test_alternative_machines_are_refused(algorithm):
    options = [{"machine": 1, "duration": 1}, {"machine": 2, "duration": 1}]
    with pytest.raises(fjsp.InputError, match=f"{algorithm} cannot handle the alternative machines of test"):
        fjsp.solve(instance_of({"machines": 2, "jobs": [{"operations": [options]}]}), algorithm)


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
