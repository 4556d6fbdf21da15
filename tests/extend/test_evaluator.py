"""The decoders that users call, against the plain-Python model."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import fjsp
from fjsp.api.problems import build_problem
from fjsp.extend.arrays import ShopData, timing_of
from fjsp.extend.evaluator import CandidateScorer, Evaluator
from fjsp.model.checker import check
from tests.helpers import (
    OBJECTIVES,
    flexible,
    instance_of,
    plain_flow_shop,
    thorough,
    tied_shop,
    with_lags,
    with_windows,
)


def evaluator_of(instance, objective="makespan", rule="rank"):
    bench = CandidateScorer(build_problem(instance, objective, rule))
    return Evaluator(bench), bench


def on_machines(instance, machines):
    chosen = iter(machines.tolist())
    jobs = [
        replace(job, operations=tuple({(m := next(chosen)): options[m]} for options in job.operations))
        for job in instance.jobs
    ]
    return replace(instance, jobs=tuple(jobs))


def wide_shop(seed):
    return with_windows(flexible(tied_shop(seed, 0.1), seed, 0.1), seed)


@pytest.mark.parametrize(("make", "rule"), [(tied_shop, "rank"), thorough(wide_shop, "componentwise")])
def test_losses_times_count_and_best_are_those_of_the_model(make, rule):
    for seed in range(42):
        instance, objective, rng = instance_of(make(seed)), OBJECTIVES[seed % 7], np.random.default_rng(seed)
        evaluator, bench = evaluator_of(instance, objective, rule)
        goals, keys = bench.problem.objective, []
        for decoder in ("append", "insertion", "gt"):
            orders = np.array([rng.permutation(evaluator.shop.job) for _ in range(4)])
            machines = np.array([[rng.choice(list(options)) for options in instance.operations] for _ in orders])
            losses = evaluator.score_orders(orders, machines, decoder=decoder)
            for order, own, loss in zip(orders, machines, losses, strict=True):
                right = fjsp.evaluate(on_machines(instance, own), order, decoder=decoder, objective=objective, max=rule)
                keys.append(goals.key(right.exact))
                signed = -right.value if goals.goals[0].maximised else right.value
                assert loss == pytest.approx([*map(float, keys[-1]), signed] if goals.goals[1:] else signed)
                same_loss, timing = evaluator.time_order(order, own, decoder=decoder)
                assert np.array_equal(same_loss, loss)
                for name, array in vars(timing_of(right.schedule, right.makespan)).items():
                    assert np.array_equal(getattr(timing, name), array), name
        assert bench.state["evaluations"] == 24
        assert list(map(float, goals.key(check(bench.problem, bench.best(bench.state))[1]))) == pytest.approx(min(keys))


def test_keys_of_any_size_give_the_order_that_they_sort_into():
    evaluator, _ = evaluator_of("lei01")
    keys = np.random.default_rng(1).normal(0, 50, (20, evaluator.key_count)).round()
    orders = [[job for _, job in sorted(zip(row, evaluator.shop.job, strict=True))] for row in keys]
    assert evaluator.score_keys(keys).tolist() == evaluator.score_orders(orders).tolist()
    assert evaluator.score_keys(keys[3]) == evaluator.score_orders(orders[3]) and not len(
        evaluator.score_keys(keys[:0])
    )


def test_keys_reach_every_machine_and_machines_must_be_eligible():
    route = [[{"machine": machine, "duration": machine} for machine in (2, 5, 7)]]
    evaluator, _ = evaluator_of(instance_of({"machines": 7, "jobs": [{"operations": route}]}))
    assert set(evaluator.score_keys([[0, key] for key in np.linspace(-1, 2, 60)])) == {2, 5, 7}
    assert evaluator.score_orders([[1], [1]], [[7], [5]]).tolist() == [7, 5]
    for machine in (0, 3, 8, 2.5):
        with pytest.raises(fjsp.InputError, match=f"job 1 operation 1 cannot run on machine {machine}"):
            evaluator.score_orders([1], [machine])
    with pytest.raises(fjsp.InputError, match="give machines, or use score_keys"):
        evaluator.score_orders([1])


@pytest.mark.parametrize(
    ("method", "argument", "cause"),
    [
        ("score_orders", [0, 0, 1, 1, 2, 2], r"orders\[0\] is not an order"),
        ("score_orders", [[1, 1, 2, 2, 3, 3], [1, 1, 1, 2, 3, 3]], r"orders\[1\] is not an order"),
        ("score_orders", [1, 1.5, 2, 2, 3, 3], "is not an order"),
        ("score_orders", ["1"] * 6, "expected rows of 6 numbers"),
        ("score_keys", np.zeros((6, 5)), r"expected rows of 6 numbers, got float64 in the shape \(6, 5\)"),
        ("score_keys", [np.nan] * 6, "NaN"),
        ("time_order", [[1, 1, 2, 2, 3, 3]], "one order"),
    ],
)
def test_what_would_send_a_kernel_outside_its_arrays_is_refused(method, argument, cause):
    with pytest.raises(fjsp.InputError, match=cause):
        getattr(evaluator_of("gonzalez-3x2")[0], method)(argument)


def test_the_shop_as_arrays():
    first = {"release": 2, "due": [1, 2, 8, 9], "operations": [[{"machine": 2, "duration": [1, 2, 4]}]] * 2}
    shop = ShopData(instance_of({"machines": 2, "jobs": [first, {"operations": [[{"machine": 1, "duration": 0.5}]]}]}))
    assert (shop.job.tolist(), shop.releases.tolist(), shop.machine_names) == ([1, 1, 2], [2, 0], ("M1", "M2"))
    np.testing.assert_equal(shop.due_dates, [[8, 9], [np.nan, np.nan]])
    np.testing.assert_equal(shop.durations[1:], [[[np.nan] * 3, [1, 2, 4]], [[0.5] * 3, [np.nan] * 3]])
    with pytest.raises(ValueError, match="read-only"):
        np.random.default_rng().shuffle(shop.job)


@pytest.mark.thorough
@pytest.mark.parametrize("one_order", [False, True])
def test_the_decoders_keep_to_set_ups_transport_and_one_job_order(one_order):
    for seed in range(40):
        data = with_lags(plain_flow_shop(seed) if one_order else tied_shop(seed), seed) | {"permutation": one_order}
        instance, rng = instance_of(data), np.random.default_rng(seed)
        evaluator, bench = evaluator_of(instance, "energy")
        for decoder in ("append", "insertion", "gt"):
            order = rng.permutation(evaluator.shop.job).tolist()
            plain = list(dict.fromkeys(order)) if one_order else order
            value = fjsp.evaluate(
                instance, plain, decoder="append" if one_order else decoder, objective="energy", max="rank"
            ).value
            assert evaluator.score_orders(order, decoder=decoder) == pytest.approx(value)
        evaluator.score_keys(rng.random((5, evaluator.key_count)))
        check(bench.problem, bench.best(bench.state))


def test_the_arrays_of_set_ups_transport_weights_and_powers():
    for seed in range(20):
        instance = instance_of(data := with_lags(tied_shop(seed), seed))
        shop, steps = ShopData(instance), list(enumerate(instance.options_by_step()))
        for machine, (a, before), (b, after) in itertools.product(range(1, instance.machines + 1), steps, steps):
            times = shop.setups[machine - 1, :, shop.kind[b]].tolist()
            assert times[shop.kind[a]] == list(instance.setup(machine, before, after))
            assert times[0] == list(instance.setup(machine, None, after))
        assert all((shop.transport[t["from"] - 1, t["to"] - 1] == t["duration"]).all() for t in data["transport"])
        assert shop.weights.tolist() == [job["weight"] for job in data["jobs"]]
        assert shop.powers[:3].tolist() == [[each["active"], each["idle"]] for each in data["power"]]
