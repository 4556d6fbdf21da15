"""The kernels that move whole jobs, against plain Python."""

import itertools
import random

import numpy as np

import fjsp
from fjsp.algorithms.tabu_memetic.prepared import SearchSetup
from fjsp.api.problems import build_problem
from fjsp.kernels.local_search.annealing import AnnealedState
from fjsp.kernels.neighbourhoods.flow_shop import anneal_permutation, build_permutation
from fjsp.kernels.neighbourhoods.job_insertion import build_partial, insert_job, remove_jobs
from fjsp.kernels.rng import seeded
from tests.helpers import compiled, instance_of, plain_flow_shop, tied_shop, with_lags


def setup_of(data):
    return SearchSetup(build_problem(instance_of(data), "makespan", "componentwise", "given"))


def job_ends(setup, order):
    shop, ends, free = setup.expected, setup.expected.release.tolist(), {}
    for operation in order:
        job, machine = setup.context.shop.job[operation], shop.machine[operation]
        ends[job] = free[machine] = max(ends[job], free.get(machine, 0)) + int(shop.length[operation])
    return ends


def test_an_inserted_job_keeps_the_others_deadlines_and_takes_the_earliest_place_that_does():
    remove, insert = compiled(remove_jobs), compiled(insert_job)
    for seed in range(150):
        rng, setup = random.Random(seed), setup_of(tied_shop(seed, most_jobs=4))
        job_of, partial = setup.context.shop.job, build_partial(setup.context, setup.expected)
        order = np.argsort(np.argsort(rng.sample(job_of.tolist(), setup.count), kind="stable")).tolist()
        job = rng.randrange(len(setup.instance.jobs))
        route, rest = ([each for each in order if (job_of[each] == job) == own] for own in (True, False))
        deadlines = [end + rng.choice([0, 0, 4, 20]) for end in job_ends(setup, rest)]

        def is_in_time(ends, job=job, deadlines=deadlines):
            return all(end <= deadlines[other] for other, end in enumerate(ends) if other != job)

        count = remove(partial, setup.genome_of(np.array(order), np.arange(setup.count)), np.array([job], np.uint32))
        partial.deadline[:] = deadlines
        end = insert(partial, count, job, 0)
        found = job_ends(setup, partial.genome[: setup.count].tolist())
        assert sorted(partial.genome[: setup.count]) == list(range(setup.count))
        assert is_in_time(found) and found[job] == end
        if len(route) == 1:
            others = (job_ends(setup, [*rest[:at], *route, *rest[at:]]) for at in range(setup.count))
            assert end <= min(ends[job] for ends in others if is_in_time(ends))


def test_the_flow_shop_search_knows_its_makespan_and_finds_the_best_order():
    for seed in range(20):
        rng = random.Random(seed)
        stages, jobs = rng.randint(1, 4), rng.randint(1, 5)
        routes = [
            [[{"machine": m + 1, "duration": sorted(rng.choices(range(9), k=3))}] for m in range(stages)]
            for _ in range(jobs)
        ]
        setup = setup_of({"machines": stages, "jobs": [{"operations": route} for route in routes]})
        order = np.arange(jobs, dtype=np.uint32)
        state = AnnealedState(seeded(seed), order, setup.blank_merit(), order.copy(), setup.blank_merit())
        anneal_permutation(build_permutation(setup.context.shop), state, 4.0, 300)
        values = {
            each: fjsp.evaluate(setup.instance, [job + 1 for job in each for _ in range(stages)]).value
            for each in itertools.permutations(range(jobs))
        }
        assert state.best_merit[1] / 4 == values[tuple(state.best)] == min(values.values())


def test_with_set_ups_and_transport_the_flow_shop_search_knows_its_makespan():
    for seed in range(0, 60, 2):
        setup = setup_of(with_lags(plain_flow_shop(seed), seed) | {"permutation": True})
        order = np.arange(len(setup.instance.jobs), dtype=np.uint32)
        state = AnnealedState(seeded(seed), order, np.zeros(2), order.copy(), np.full(2, np.inf))
        anneal_permutation(build_permutation(setup.context.shop), state, 4.0, 1 + seed)
        assert state.best_merit[1] == 4 * fjsp.evaluate(setup.instance, (state.best + 1).tolist()).value
