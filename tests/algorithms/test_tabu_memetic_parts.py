"""The parts of the default method that serve flow-like shops, large shops and given plans."""

import random
from statistics import fmean

import numpy as np
import pytest

import fjsp
from fjsp.algorithms.tabu_memetic import effort, improvers, prepared, refinement, search
from fjsp.algorithms.tabu_memetic.structure import directedness, forward_share
from fjsp.model.checker import check
from fjsp.search.islands.settings import IslandSettings
from tests.helpers import (
    OBJECTIVES,
    flexible,
    instance_of,
    run_islands,
    task_of,
    thorough,
    tied_flow_shop,
    tied_shop,
    untimed,
    with_windows,
)


@pytest.fixture
def every_part(monkeypatch):
    """Even a tiny shop gets all parts, in short rounds and with slices that cut it."""
    for module, name, value in [
        (prepared, "_FEW_JOBS", 0),
        (prepared, "_OPERATIONS_A_GENERATION", 500),
        (search, "_LARGE_SHOP", 0),
        (search, "_ONE_WAY_SHARE", 0),
        (refinement, "_FIRST_ROUND", 12),
        (improvers, "_FIRST_SLICE", 2),
        (improvers, "_FIRST_PATIENCE", 5),
        (effort, "_LEAST_SHARE", 1 / 3),
    ]:
        monkeypatch.setattr(module, name, value)


def shop_of(routes, seed=1):
    rng = random.Random(seed)
    jobs = [{"operations": [[{"machine": m + 1, "duration": rng.randint(1, 99)}] for m in route]} for route in routes]
    return instance_of({"machines": 1 + max(map(max, routes)), "jobs": jobs})


def random_routes(jobs, *sections):
    rng = random.Random(jobs)
    return [[machine for section in sections for machine in rng.sample(section, len(section))] for _ in range(jobs)]


def key_of(result):
    return result.problem.objective.key(result.exact)


@pytest.mark.parametrize(
    ("rule", "windows", "unit"),
    [("componentwise", False, 0.5), thorough("rank", True, 1), thorough("rank", False, 2.5e8)],
)
def test_every_part_gives_schedules_that_pass_the_checker(every_part, rule, windows, unit):
    for seed in range(63):
        data = flexible(tied_shop(seed, unit), seed, unit) if seed % 2 else tied_shop(seed, unit)
        data = tied_flow_shop(seed) if seed % 3 == 0 and unit < 2 else data
        shop = instance_of(with_windows(data, seed // 2) if windows else data)
        task = task_of(shop, {"generations": 1}, OBJECTIVES[seed % len(OBJECTIVES)], rule, "tabu-memetic")
        method = task.search()
        state, _ = method.start(seed)
        for _ in range(60):
            # With the record forgotten, it is the next part's schedule that is checked.
            last, state["record_score"][:] = state["record_score"].copy(), 1e300
            method.advance(state, 1, 10**9)
            if state["record_score"][0] == 1e300:
                state["record_score"][:] = last
            check(task.problem, method.best(state))


@pytest.mark.parametrize("objective", ["makespan", "mean_tardiness"])
def test_the_parts_pause_anywhere_and_do_not_depend_on_their_hosts(every_part, objective):
    shop = fjsp.generate("fuzzify", fjsp.generate("flow-shop", settings={"size": "small", "jobs": 30}))
    task = task_of(shop, {"generations": 60}, objective, "componentwise", "tabu-memetic")
    whole, _ = task.search().start(3)
    pieces = {name: array.copy() for name, array in whole.items()}
    task.search().advance(whole, 90, 10**9)
    for stride in (1, 37, 3, 49):
        task.search().advance(pieces, stride, 10**9)
    assert all((whole[name] == pieces[name]).all() for name in whole) and whole["2.round"][0] > 0
    one, three = (run_islands(task, IslandSettings(count=3, interval=7), 1, hosts) for hosts in (1, 3))
    assert untimed(one.result) == untimed(three.result)


def test_a_walk_in_a_slice_never_lengthens_the_schedule(every_part):
    for seed in range(60):
        shop = instance_of(flexible(tied_shop(seed), seed)).with_durations(lambda time: time.crisp(time.high))
        shared = prepared.PreparedProblem(task_of(shop, {"generations": 1}, rule="componentwise").problem)
        walker, order = improvers.SliceWalker(shared), np.arange(shared.count)
        state = walker.blank() | shared.blank_record(seed)
        walker.begin(state, shared.genome_of(order, shared.context.shop.options.first[:-1]))
        for _ in range(10):
            before = state["standing_merit"][0]
            walker.improve(state, 0, 0)
            assert shared.submit(state, state["best"].copy())[0] <= before


def test_the_routes_tell_which_way_the_jobs_go():
    shops = [[range(10)] * 30, random_routes(30, range(5), range(5, 10)), random_routes(30, range(10))]
    contexts = [
        prepared.PreparedProblem(task_of(shop_of(routes), {"generations": 1}).problem).context for routes in shops
    ]
    assert list(map(directedness, contexts)) == pytest.approx([1, 0.76, 0.03], abs=0.04)
    assert [forward_share(context) > 0.85 for context in contexts] == [True, False, False]


def test_the_part_that_gains_gets_most_generations_and_no_part_starves():
    state, turns = effort.blank_effort(3) | {"record_score": np.array([0.0, 1000.0])}, []
    for generation in range(600):
        turns.append(part := effort.next_part(state))
        before = state["record_score"].copy()
        state["record_score"][1] -= part == (0 if generation < 100 else 2)
        effort.credit_gain(state, part, before, 1)
    assert np.bincount(turns[:100]).argmax() == 0
    assert np.bincount(turns[400:]) / 200 == pytest.approx([0.08, 0.08, 0.84], abs=0.02)


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("kind", "settings", "rival"),
    [("flow-shop", {"size": "large"}, "flow-rkga"), ("work-centre", {"condition": "imbalanced"}, "rule-ga")],
)
def test_it_beats_the_thesis_on_its_own_shops_with_as_many_evaluations(kind, settings, rival):
    shop = fjsp.generate(kind, settings=settings, seed=7)
    # On the work centres, single runs overlap widely, and with more evaluations `rule-ga` draws ahead.
    run = {"objective": "mean_tardiness", "evaluations": 25_000}
    ours, theirs = (
        fmean(fjsp.solve(shop, name, seed=seed, **run).value for seed in range(1, 17)) for name in (None, rival)
    )
    assert ours < theirs


def test_a_flow_shop_comes_out_better_than_by_nehs_insertion():
    shop, order = shop_of([range(10)] * 40), []
    times = [[time.mode for options in job.operations for time in options.values()] for job in shop.jobs]

    def makespan(jobs):
        ends = [0] * 11
        for job in jobs:
            for stage, time in enumerate(times[job], 1):
                ends[stage] = max(ends[stage], ends[stage - 1]) + time
        return ends[-1]

    for job in sorted(range(40), key=lambda job: -sum(times[job])):
        order = min(([*order[:at], job, *order[at:]] for at in range(len(order) + 1)), key=makespan)
    assert fjsp.solve(shop, generations=50).value < 0.99 * makespan(order)


def test_a_shop_of_many_jobs_is_soon_near_its_bound():
    assert fjsp.solve(shop_of(random_routes(300, range(30))), generations=24).gap < 0.003


def test_a_given_plan_never_gets_worse(every_part):
    for seed in range(28):
        shop, objective = instance_of(flexible(tied_shop(seed), seed)), OBJECTIVES[seed % len(OBJECTIVES)]
        given = fjsp.solve(shop, objective=objective, generations=30)
        for generations in (0, 20):
            result = fjsp.solve(shop, objective=objective, generations=generations, seed=2, start_from=given)
            assert key_of(result) <= key_of(given)


def test_a_plan_from_a_file_is_improved(cli, tmp_path):
    plan, better = tmp_path / "plan.csv", tmp_path / "better.csv"
    cli("solve", "la21", "--generations", 3, "--out", plan)
    cli("solve", "la21", "--generations", 30, "--seed", 2, "--start-from", plan, "--out", better)
    given = fjsp.evaluate("la21", schedule=plan)
    assert fjsp.evaluate("la21", schedule=better).value < given.value
    assert fjsp.solve("la21", generations=0, start_from=plan).schedule == given.schedule
    refusal = cli("solve", "la21", "--algorithm", "rkga", "--start-from", plan, status=2).err
    assert "rkga cannot handle a schedule to start from; these can: tabu-memetic" in refusal
    assert "plan.csv" in cli("solve", "ft06", "--start-from", plan, status=2).err
    with pytest.raises(fjsp.InputError, match="the schedule does not fit ft06"):
        fjsp.solve("ft06", start_from=given)
