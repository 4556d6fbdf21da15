"""The dispatching rules on small worked cases, and the compiled simulator against the plain one."""

import random
from decimal import Context, Decimal
from fractions import Fraction
from itertools import product
from typing import get_args

import numpy as np
import pytest

import fjsp
from benchmarks.plain_simulator import PlainSimulator
from benchmarks.simulator_speed import genes_by_name
from fjsp.kernels.dispatching.rules import JobRule, MachineRule
from fjsp.kernels.dispatching.simulator import HALF
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.schedule import machine_orders
from tests.helpers import OBJECTIVES, flexible, instance_of, task_of, tied_shop

PAIRS = list(product(get_args(JobRule), get_args(MachineRule)))


def job(due, *route, release=0):
    operations = [[{"machine": machine, "duration": time} for machine, time in step.items()] for step in route]
    return {"release": release, "due": due, "operations": operations}


def dispatched(jobs, **rules):
    return machine_orders(fjsp.solve(instance_of({"machines": 12, "jobs": jobs}), "dispatch", settings=rules).schedule)


def orders_for(instance, genes=None, **settings):
    search = task_of(instance, {"generations": 0}, algorithm="rule-ga", population=2, **settings).search()
    chromosome = search.blank(1).genes[0]
    chromosome[:] = HALF if genes is None else genes(len(chromosome))
    search.fill_timetable(chromosome)
    return chromosome, machine_orders(read_schedule(instance, search.ticks, search.context.table))


def exact_exp(power):
    return Fraction(Context(prec=40).exp(Context(prec=40).divide(Decimal(power.numerator), power.denominator)))


@pytest.mark.parametrize(("rule", "first"), [("edd", 2), ("slack", 3), ("slrpn+spt", 4), ("cr+spt", 5), ("atc", 6)])
def test_each_job_rule(rule, first):
    # At time 10 machine 1 has five jobs waiting, whose mean time is 13. The lowest in each column wins.
    # job   p  rpt rpn    d  slack  p(slack/rpn + 1)  p max((d - 10)/rpt, 1)  p exp(max(slack - rpt + p, 0)/19.5)
    #  2   20   20   1   31      1        40                  21                       21.1
    #  3   25   55   2   55    -10        25                  25                       25
    #  4    9   29   2   39      0         9                   9                        9
    #  5    6   20   2   35      5        21                   7.5                      6
    #  6    5   50   2   90     30        80                   8                        5
    waiting = [
        job(31, {1: 20}),
        job(55, {1: 25}, {2: 20, 3: 40}),
        job(39, {1: 9}, {2: 20}),
        job(35, {1: 6}, {2: 14}),
        job(90, {1: 5}, {2: 45}),
    ]
    assert dispatched([job(99, {1: 10}), *waiting], job_rule=rule)[1][1] == (first, 1)


@pytest.mark.parametrize(
    ("rule", "machine"), [("pt", 1), ("ninq", 2), ("winq", 3), ("winq+rpt+pt", 4), ("(winq+rpt+pt)*pt", 5)]
)
def test_each_machine_rule_by_load(rule, machine):
    # The last job comes at time 1.  machine  rest in work  waiting   own time  sum  sum times own time
    #                                   1         49        30, 30       2      111        222
    #                                   2         49        40           9       98        882
    #                                   3         49        1, 1         9       60        540
    #                                   4          1        2, 2         9       14        126
    #                                   5         12        2, 2         4       20         80
    loads = {1: (50, 30, 30), 2: (50, 40), 3: (50, 1, 1), 4: (2, 2, 2), 5: (13, 2, 2)}
    jobs = [job(99, {own: time}) for own, times in loads.items() for time in times]
    jobs.append(job(99, {1: 2, 2: 9, 3: 9, 4: 9, 5: 4}, release=1))
    assert (len(jobs), 1) in dispatched(jobs, machine_rule=rule)[machine]


@pytest.mark.parametrize(
    ("rule", "losing", "winning"),
    [
        # Each buffer is a list of (p, d) at time 0, so a slack is d - p. The comments give the loser's figure first.
        ("max-min-slack", [(20, 30), (10, 90)], [(5, 20), (5, 20)]),  # 10, 15
        ("max-total-slack", [(30, 50), (30, 50)], [(5, 10), (5, 50)]),  # 40, 50
        ("max-min-edd", [(5, 20), (5, 90)], [(20, 30), (20, 30)]),  # 20, 30
        ("max-total-edd", [(5, 30), (5, 30)], [(30, 20), (30, 50)]),  # 60, 70
        ("min-max-slrpn+spt", [(10, 10), (10, 99)], [(2, 7), (2, 7)]),  # 1/10, 1/12
        ("min-total-slrpn+spt", [(12, 12), (12, 12)], [(10, 10), (2, 11)]),  # 1/6, 1/10 + 1/20
        ("min-max-cr+spt", [(2, 10), (2, 99)], [(12, 12), (12, 12)]),  # 1/10, 1/12
        ("min-total-cr+spt", [(2, 12), (2, 12)], [(10, 10), (20, 20)]),  # 1/6, 1/10 + 1/20
        ("min-max-atc", [(10, 10), (10, 99)], [(4, 10), (4, 10)]),  # 1/10, exp(-6/6)/4 = 0.092
        ("min-total-atc", [(12, 12), (12, 12)], [(10, 10), (2, 99)]),  # 1/6, 1/10 + exp(-97/9)/2
    ],
)
def test_each_machine_rule_by_due_dates(rule, losing, winning):
    def choice(*buffers):
        jobs = [job(999, {machine: 50}) for machine in (1, 2)]
        jobs += [job(due, {machine: time}) for machine, own in enumerate(buffers, 1) for time, due in own]
        jobs.append(job(999, {1: 1, 2: 1}))
        return 1 if (len(jobs), 1) in dispatched(jobs, machine_rule=rule)[1] else 2

    assert (choice(losing, winning), choice(winning, losing), choice(winning, []), choice([], [])) == (2, 1, 2, 1)


def test_the_order_of_events():
    # At time 5 job 2 ends, and machine 1 takes job 3, before the more urgent job 1 is released.
    assert dispatched([job(1, {1: 1}, release=5), job(9, {1: 5}), job(9, {1: 5})])[1] == [(2, 1), (3, 1), (1, 1)]
    # Jobs 1 and 2 end at once. Job 1 comes first, and gets the idle machine.
    assert dispatched([job(99, {2: 5}, {3: 9}), job(1, {1: 5}, {3: 1})])[3] == [(1, 2), (2, 2)]
    # A job that stays on its machine joins the buffer before that machine chooses.
    assert dispatched([job(1, {1: 5}, {1: 1}), job(99, {1: 5})])[1] == [(1, 1), (1, 2), (2, 1)]


@pytest.mark.parametrize("unit", [1, 0.1])
def test_the_compiled_simulator_decides_as_exact_plain_python_does(unit):
    for seed, (job_rule, machine_rule) in enumerate([*PAIRS, ("none", "none"), ("none", "pt"), ("atc", "none")] * 4):
        instance = instance_of(flexible(tied_shop(seed, unit, most_jobs=12), seed, unit))
        plain = PlainSimulator(instance, job_rule, machine_rule, Fraction, exact_exp)
        for genes in (None, lambda size, seed=seed: np.random.default_rng(seed).integers(2**32, size=size)):
            chromosome, orders = orders_for(instance, genes, job_rule=job_rule, machine_rule=machine_rule)
            assert orders == plain.run(*genes_by_name(instance, chromosome, Fraction)), (seed, job_rule, machine_rule)


@pytest.mark.thorough
def test_the_all_half_chromosome_gives_the_rules_own_schedule():
    busy = fjsp.generate("work-centre", settings={"condition": "small", "jobs": 25, "mean_gap": 10})
    for seed, (job_rule, machine_rule) in enumerate(PAIRS):
        rules = {"job_rule": job_rule, "machine_rule": machine_rule}
        for instance in (busy, instance_of(flexible(tied_shop(seed, most_jobs=12), seed))):
            alone = machine_orders(fjsp.solve(instance, "dispatch", settings=rules, max="rank").schedule)
            assert all(
                orders_for(instance, evolve=evolve, **rules)[1] == alone for evolve in ("job", "machine", "both")
            )


@pytest.mark.parametrize("rule", ["slack", "atc"])
@pytest.mark.parametrize("due", [0, 10**6, 10**15])
def test_genes_decide_between_equal_jobs_however_far_their_due_date(rule, due):
    shop = instance_of({"machines": 1, "jobs": [job(due, {1: 1})] * 3})
    assert orders_for(shop, lambda _: [1, 1, 2], job_rule=rule, evolve="job")[1][1] == [(1, 1), (3, 1), (2, 1)]


@pytest.mark.parametrize("rule", get_args(MachineRule))
@pytest.mark.parametrize("time", [0, 5])
def test_genes_decide_between_empty_machines(rule, time):
    shop = instance_of({"machines": 2, "jobs": [job(9, {1: time, 2: time})]})
    assert list(orders_for(shop, lambda _: [0, 1], machine_rule=rule, evolve="machine")[1]) == [2]


def test_a_machine_number_is_a_gene_for_each_operation():
    shop = instance_of({"machines": 5, "jobs": [job(9, *[{5: 1, 2: 1, 3: 1}] * 3)]})
    coding = {"machine_rule": "none", "machine_coding": "numbers", "evolve": "machine"}
    assert orders_for(shop, lambda _: [2**32 - 1, 0, HALF], **coding)[1] == {3: [(1, 1)], 5: [(1, 2)], 2: [(1, 3)]}


def test_rule_ga_is_never_worse_than_its_rules():
    for seed, (job_rule, machine_rule) in enumerate(PAIRS):
        instance, rules = instance_of(flexible(tied_shop(seed, most_jobs=12), seed)), {"job_rule": job_rule}
        rules["machine_rule"], model = machine_rule, {"objective": OBJECTIVES[seed % len(OBJECTIVES)], "max": "rank"}
        settings = {"population": 2, "mutation_probability": 1, "mutate_elite": True}
        settings["evolve"] = random.Random(seed).choice(["job", "machine", "both"])
        alone = fjsp.solve(instance, "dispatch", settings=rules, **model)
        evolved = fjsp.solve(instance, "rule-ga", settings=rules | settings, generations=2, seed=seed, **model)
        assert alone.problem.objective.key(evolved.exact) <= alone.problem.objective.key(alone.exact)


def test_without_due_dates_the_job_rules_fall_back_on_the_durations():
    jobs = [job(None, {1: 1}), job(None, {1: 5}), job(None, {1: 9}), job(None, {1: 2})]
    assert [own for own, _ in dispatched(jobs)[1]] == [1, 4, 2, 3]
    assert [own for own, _ in dispatched(jobs, job_rule="slack")[1]] == [1, 3, 2, 4]
    with pytest.warns(fjsp.InputWarning, match="the rule edd finds all its choices equal"):
        dispatched(jobs, job_rule="edd")


def test_times_too_fine_to_simulate_exactly_still_give_a_checked_schedule():
    jobs = [job(1, {1: 10**7 + 0.125 * k, 2: 10**7}, {2: 1e-9}) for k in range(40)]
    assert sorted(map(len, dispatched(jobs).values())) == [20, 60]


@pytest.mark.parametrize("rule", get_args(JobRule))
def test_jobs_without_a_due_date_come_last_and_shortest_first(rule):
    jobs = [job(None, {1: 1}), job(None, {1: 9}), job(None, {1: 2}), job(None, {1: 0}), job(10**6, {1: 50})]
    assert [own for own, _ in dispatched(jobs, job_rule=rule)[1]] == [1, 5, 4, 3, 2]
