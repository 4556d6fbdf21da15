"""The searches for a front. `solve` passes every point through the checker."""

import json
import runpy
from pathlib import Path

import pytest

import fjsp
from fjsp.instances.layouts.json_writing import write_json
from fjsp.model.fronts import covers, front_of
from fjsp.results.checkpoints import CheckpointStore, RunProgress
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.running import run_alone, run_segment
from tests.helpers import EXAMPLES, instance_of, outside_material, run_islands, task_of, thorough
from tests.tiny_shops import every_schedule, ordered_flow_shop, shop_with_lags, tiny

METHODS = ["pareto-memetic", "nsga2", "moead"]
PYMOO = str(EXAMPLES / "pymoo_nsga2.py")
MEASURES = [
    "makespan,total_workload",
    "ai_min,energy,makespan",
    "weighted_tardiness,max_workload",
    "mean_flow_time,ai_avg,energy",
    "total_workload,energy",
    "max_idleness,max_tardiness,total_workload",
    "makespan,mean_tardiness,max_workload",
]
# All of these shops have set-ups or transport, and all these fronts a load, so that each method compiles once.
SHOP = max((shop_with_lags(seed) for seed in range(3, 60, 10)), key=lambda data: instance_of(data).operation_count)
TRADE_OFF = "pareto(makespan,energy)"


def keys_of(result):
    return [point.problem.objective.key(point.exact) for point in result.front]


def repeatable(result):
    snapshots = [(each.generation, each.evaluations, each.keys) for each in result.front_trace]
    return [point.schedule for point in result.front], snapshots


@pytest.mark.parametrize("make", [thorough(shop_with_lags), ordered_flow_shop])
def test_ours_finds_the_whole_front_of_tiny_shops(make):
    sizes = []
    for seed in range(35):
        result = fjsp.solve(tiny(make(seed)), pareto=MEASURES[seed % len(MEASURES)], generations=150)
        keys = (result.problem.objective.key(result.problem.measure(each)) for each in every_schedule(result.problem))
        assert result.algorithm == "pareto-memetic" and keys_of(result) == front_of(keys, key=tuple), seed
        sizes.append(len(result.front))
    assert min(sizes) == 1 and max(sizes) > 4


@pytest.mark.parametrize("algorithm", METHODS)
@pytest.mark.thorough
def test_every_point_passes_the_checker_and_the_oracle(algorithm):
    faults = runpy.run_path(str(outside_material("oracle.py")))["faults"]
    for seed in range(1, 42, 2):
        shop = instance_of(SHOP if seed == 1 else shop_with_lags(seed))
        if algorithm == "pareto-memetic" or "alternative machines" in shop.features:
            result = fjsp.solve(shop, algorithm, pareto=MEASURES[seed % len(MEASURES)], seed=seed, generations=8)
            assert result.schedule == result.front[0].schedule and result.trace[-1].value == pytest.approx(result.value)
            for point in json.loads(json.dumps(result.to_dict()))["front"]:
                assert faults(json.loads(write_json(shop)), point) == []


@pytest.mark.thorough
@pytest.mark.parametrize("algorithm", ["nsga2", "moead"])
def test_the_baselines_keep_to_one_job_order_and_maintenance(algorithm):
    for seed in range(14):
        shop = instance_of(ordered_flow_shop(seed, windows=True))
        result = fjsp.solve(shop, algorithm, pareto=MEASURES[seed % len(MEASURES)], generations=4, max="rank")
        assert front_of(keys_of(result), key=tuple) == keys_of(result) != []


@pytest.mark.parametrize("algorithm", [*METHODS, PYMOO])
@pytest.mark.thorough
def test_a_run_is_the_same_through_checkpoints_on_disk(algorithm, tmp_path):
    task = task_of(instance_of(SHOP), {"generations": 40}, TRADE_OFF, "componentwise", algorithm)
    store, end, segments = CheckpointStore(tmp_path), Checkpoint(), 0
    while isinstance(end := run_segment(task, task.search(), 5, end, 2e-3), Checkpoint):
        store.save("run-1", RunProgress(end))
        end, segments = store.load("run-1").checkpoint, segments + 1
    assert segments and repeatable(end) == repeatable(run_alone(task, 5))
    assert [each.generation for each in end.front_trace] == [0, 1, 3, 6, 10, 15, 22, 32, 40]


@pytest.mark.parametrize("algorithm", [*METHODS, PYMOO])
@pytest.mark.thorough
def test_islands_exchange_points_and_give_their_joint_front_on_any_hosts(algorithm):
    task = task_of(instance_of(SHOP), {"generations": 12}, TRADE_OFF, "componentwise", algorithm, population=6)
    # Your own code is never run on threads, as it has the global generators.
    one, other = (
        run_islands(task, IslandSettings(count=3, interval=2), 1, 1 if algorithm == PYMOO else n) for n in (1, 3)
    )
    assert repeatable(one.result) == repeatable(other.result)
    assert any(migration.replaced_value is not None for migration in one.migrations)
    final = one.result.front_trace[-1].keys
    assert all(any(covers(key, seen) for key in final) for each in one.result.front_trace for seen in each.keys)


@pytest.mark.parametrize("algorithm", ["nsga2", "moead"])
def test_the_baselines_improve_on_chance(algorithm):
    model = {"pareto": "makespan,ai_avg", "evaluations": 8000, "max": "rank"}
    searched, first_only = (
        keys_of(fjsp.solve("lei01", algorithm, **model)),
        {"settings": {"population": 2000}, "generations": 0},
    )
    drawn = [
        key for seed in range(4) for key in keys_of(fjsp.solve("lei01", algorithm, seed=seed, **first_only, **model))
    ]
    assert all(any(covers(own, key) for own in searched) for key in drawn)


@pytest.mark.thorough
def test_your_own_measure_stands_first_and_takes_nsga2():
    own = str(EXAMPLES / "total_completion.py")
    result = fjsp.solve("lei01", pareto=["ai_avg", own], generations=5)
    assert result.algorithm == "nsga2" and str(result.problem.objective) == "pareto(TotalCompletion,ai_avg)"
    agreements = [point.metrics["ai_avg"] for point in result.front]
    assert agreements == sorted(set(agreements)) and result.value == result.front[0].metrics["TotalCompletion"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--pareto", "makespan,makespan"], "makespan is named twice"),
        (["--pareto", "makespan"], "two or three measures, not 1"),
        (["--pareto", "makespan,ai_min,ai_avg,energy"], "two or three measures, not 4"),
        (["--pareto", "makespan<=3,ai_min"], "have no targets"),
        (["--pareto", "makespan,enrgy"], "did you mean 'energy'"),
        (["--pareto", "makespan,energy"], "needs the machines' powers"),
        (["--pareto", "makespan,ai_min", "--objective", "makespan"], "give only one of the two"),
        (
            ["--pareto", "makespan,ai_min", "--algorithm", "rkga"],
            "keeps one best schedule; these can: pareto-memetic, nsga2, moead",
        ),
        (
            ["--pareto", "makespan,ai_min", "--algorithm", EXAMPLES / "differential_evolution.py"],
            "follows_fronts = True",
        ),
        (["--pareto", "makespan,ai_min", "--stall", 5], "no single best that could stall"),
        (
            ["--pareto", "makespan,ai_min", "--islands", 2, "--set", "islands.emigrants=random"],
            "does not apply to a front",
        ),
        (["--algorithm", "nsga2"], "nsga2 cannot handle an objective that is no front"),
        (["--point", 2], "needs --pareto"),
    ],
)
def test_refusals(cli, arguments, cause):
    assert cause in " ".join(cli("solve", "lei01", *arguments, status=2).err.split())


def test_solve_prints_the_front_and_writes_a_chosen_point(cli):
    Path("shop.json").write_text(json.dumps(SHOP))
    command = ["solve", "shop.json", "--pareto", "makespan,energy", "--algorithm", "nsga2", "--generations", 20]
    front = json.loads(cli(*command, "--json").out)["front"]
    printed = cli(*command, "--point", 2, "--out", "plan.csv", "--gantt", "plan.png").out
    assert f"The front has {len(front)} points" in printed and "chart of point 2 is in plan.png" in printed
    assert (
        json.loads(cli("evaluate", "shop.json", "--schedule", "plan.csv", "--json").out)["metrics"]
        == front[1]["metrics"]
    )
    assert f"has only {len(front)} point" in cli(*command, "--point", 999, status=2).err
