import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest

import fjsp
from fjsp.analysis.papers.max_error import CASES, compare_rules, leis_case, pair_errors
from fjsp.analysis.simulation import Realisations
from fjsp.model.schedule import ScheduleError, orders_of, run_from, time_orders
from fjsp.model.tfn import TFN
from tests.helpers import instance_of, tied_shop, with_windows


def plain_job_ends(instance, order, realisations, sample):
    job_end, machine_end, done = {}, {}, Counter()
    for job in order:
        done[job] += 1
        ((machine, durations),) = realisations.durations[job, done[job]].items()
        duration, longest = Fraction(durations[sample]), instance.jobs[job - 1].operations[done[job] - 1][machine].high
        earliest = TFN.crisp(max(job_end.get(job, instance.jobs[job - 1].release), machine_end.get(machine, 0)))
        start, end = run_from(instance, machine, earliest, TFN.crisp(duration if instance.resumable else longest))
        job_end[job] = machine_end[machine] = end.mode if instance.resumable else start.mode + duration
    return {job: float(end) for job, end in job_end.items()}


@pytest.mark.parametrize("windows", [False, True])
def test_each_sample_is_timed_as_the_checker_times_it_and_respects_the_bound(windows):
    for seed in range(60):
        instance = instance_of(with_windows(tied_shop(seed), seed) if windows else tied_shop(seed))
        order = [number for number, job in enumerate(instance.jobs, 1) for _ in job.operations]
        random.Random(seed).shuffle(order)
        orders = orders_of((r.position, r.machine, r.job, r.operation) for r in fjsp.evaluate(instance, order).schedule)
        realisations = Realisations(instance, 3, seed)
        ends = realisations.job_ends(orders)
        for sample in range(3):
            expected = plain_job_ends(instance, order, realisations, sample)
            assert {job: end[sample] for job, end in ends.items()} == pytest.approx(expected)
            assert realisations.lower_bounds[sample] <= max(expected.values()) + 1e-9


def test_me_and_f_of_a_crisp_schedule():
    def job(due, *route):
        return {"due": due, "operations": [[{"machine": machine, "duration": time}] for machine, time in route]}

    shop = instance_of({"machines": 2, "jobs": [job([4, 7], (1, 3), (2, 4)), job(13, (2, 5), (1, 2))]})
    # Job 1 ends at 7 and job 2 at 14; machine 2 has 9 to do.
    assert fjsp.simulate(fjsp.evaluate(shop, "1 1 2 2")) == pytest.approx((14, 9, 5 / 9, 1 / 2))


def test_durations_follow_their_triangle():
    shop = instance_of({"machines": 1, "jobs": [{"due": 2, "operations": [[{"machine": 1, "duration": [0, 2, 10]}]]}]})
    simulation = fjsp.simulate(fjsp.evaluate(shop, "1"), samples=100_000)
    assert simulation == pytest.approx((4, 4, 0, 0.8), abs=0.02)


def test_the_error_of_each_maximum_rule():
    assert pair_errors(TFN(0, 1, 2), TFN(1, 2, 4)) == pytest.approx([0, 0])
    first, second = TFN(0, 4, 6), TFN(2, 3, 4)
    grid = np.linspace(0, 6, 60_001)
    rising = np.minimum(np.interp(grid, [0, 4], [0, 1]), np.interp(grid, [2, 3], [0, 1]))
    true = np.minimum(rising, np.interp(grid, [4, 6], [1, 0]))
    expected = [
        np.abs(np.interp(grid, corners, [0, 1, 0]) - true).sum() / true.sum() for corners in ([2, 4, 6], [0, 4, 6])
    ]
    assert pair_errors(first, second) == pytest.approx(expected, abs=1e-3)


def test_on_whole_schedules_rank_errs_low_and_componentwise_high():
    _, errors, cases = compare_rules(fjsp.load_instance("lei01"), schedules=10, seed=1)
    assert errors["rank"].expected_makespan_bias < 0 < errors["componentwise"].expected_makespan_bias
    both, one, equal = (cases[case] for case in CASES)
    assert both.rank_is_worse == 0 < 0.9 < one.rank_is_worse and equal.errors[0] == pytest.approx(0, abs=1e-9)


def test_leis_cases():
    pairs = [((2, 4, 6), (1, 6, 7)), ((4, 5, 6), (1, 6, 11)), ((2, 4, 6), (1, 4, 9))]
    for order in (1, -1):
        assert tuple(leis_case(*(TFN(*own) for own in pair[::order])) for pair in pairs) == CASES


def least_makespan_of_all_orders(instance):
    on_machine = {}
    for job, own in enumerate(instance.jobs, 1):
        for step, (machine,) in enumerate(own.operations, 1):
            on_machine.setdefault(machine, []).append((job, step))
    makespans = []
    for orders in product(*map(permutations, on_machine.values())):
        with suppress(ScheduleError):
            timed = time_orders(instance, dict(zip(on_machine, orders, strict=True)), "rank")
            makespans.append(max(row.end.mode for row in timed))
    return min(makespans)


def test_on_a_small_shop_the_bound_is_each_samples_optimum():
    shops = [instance_of(tied_shop(seed, most_jobs=3)) for seed in range(150)]
    shops = [own for own in shops if max(Counter(m for (m,) in own.operations).values()) <= 4 <= own.operation_count]
    assert len(shops) > 25
    for shop in shops:
        realisations = Realisations(shop, 2, 0)
        for sample in range(2):
            drawn = (own[sample] for options in realisations.durations.values() for own in options.values())
            crisp = shop.with_durations(lambda _, drawn=drawn: TFN.crisp(next(drawn)))
            assert realisations.lower_bounds[sample] == pytest.approx(least_makespan_of_all_orders(crisp))
    assert Realisations(fjsp.load_instance("ft06"), 2, 0).lower_bounds.tolist() == [55, 55]


def test_a_shop_that_is_too_hard_or_too_large_keeps_the_simple_bound(monkeypatch):
    order = list(range(1, 7)) * 6
    assert fjsp.simulate(fjsp.evaluate("ft06", order), samples=1).bound_is_optimum
    assert not fjsp.simulate(fjsp.evaluate("la01", list(range(1, 11)) * 5), samples=1).bound_is_optimum
    monkeypatch.setattr("fjsp.kernels.branch_and_bound._FIRST_NODES", -19_990)
    found = fjsp.simulate(fjsp.evaluate("ft06", order), samples=1)
    assert (found.bound_is_optimum, found.lower_bound) == (False, 52)


def test_f_against_the_later_date():
    def simulated(*dates):
        jobs = [{"due": due, "operations": [[{"machine": m, "duration": 13}]]} for m, due in enumerate(dates, 1)]
        found = fjsp.simulate(fjsp.evaluate(instance_of({"machines": 3, "jobs": jobs}), "1 2 3"), samples=1)
        return found.feasibility_error, found.later_feasibility_error

    assert simulated(10, 9.9, [11, 12]) == pytest.approx((1, 2 / 3))
    assert simulated([9, 14], [9, 12], [9, 12]) == (pytest.approx(2 / 3), None)
