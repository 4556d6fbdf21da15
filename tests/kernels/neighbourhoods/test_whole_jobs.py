"""The kernels that move whole jobs, against plain Python."""

import itertools
import random

import numpy as np

import fjsp
from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem
from fjsp.api.problems import build_problem
from fjsp.kernels.local_search.annealing import AnnealedState, Annealer, anneal
from fjsp.kernels.neighbourhoods.flow_shop import JobInsertion, build_flow_shop_order
from fjsp.kernels.neighbourhoods.partial_schedule import build_partial, insert_job, remove_jobs
from fjsp.kernels.rng import seeded
from tests.helpers import compiled, instance_of, plain_flow_shop, tied_shop, with_lags


def prepare(data):
    return PreparedProblem(build_problem(instance_of(data), "makespan", "componentwise", "given"))


def job_ends(prepared, order):
    shop, ends, free = prepared.expected, prepared.expected.release.tolist(), {}
    for operation in order:
        job, machine = prepared.context.shop.job[operation], shop.options.machine[operation]
        ends[job] = free[machine] = max(ends[job], free.get(machine, 0)) + int(shop.options.duration[operation])
    return ends


def test_an_inserted_job_keeps_the_others_deadlines_and_takes_the_earliest_place_that_does():
    remove, insert = compiled(remove_jobs), compiled(insert_job)
    for seed in range(150):
        rng, prepared = random.Random(seed), prepare(tied_shop(seed, most_jobs=4))
        job_of = prepared.context.shop.job
        order = np.argsort(np.argsort(rng.sample(job_of.tolist(), prepared.count), kind="stable")).tolist()
        job = rng.randrange(len(prepared.instance.jobs))
        route, rest = ([each for each in order if (job_of[each] == job) == own] for own in (True, False))
        deadlines = [end + rng.choice([0, 0, 4, 20]) for end in job_ends(prepared, rest)]

        def is_in_time(ends, job=job, deadlines=deadlines):
            return all(end <= deadlines[other] for other, end in enumerate(ends) if other != job)

        partial = build_partial(prepared.expected, prepared.genome_of(np.array(order), np.arange(prepared.count)))
        count = remove(partial, np.array([job], np.uint32))
        partial.deadline[:] = deadlines
        end = insert(partial, count, job, 0)
        found = job_ends(prepared, partial.order.tolist())
        assert sorted(partial.order) == list(range(prepared.count))
        assert is_in_time(found) and found[job] == end
        if len(route) == 1:
            others = (job_ends(prepared, [*rest[:at], *route, *rest[at:]]) for at in range(prepared.count))
            assert end <= min(ends[job] for ends in others if is_in_time(ends))


def annealed_order(prepared, seed, moves):
    order, scores = np.arange(len(prepared.instance.jobs), dtype=np.uint32), np.full((3, 2), np.inf)
    insertion = prepared.neighbourhoods(JobInsertion(np.array([4.0]), np.zeros(len(order), np.int64)))
    annealer = Annealer(build_flow_shop_order(prepared.context.shop), insertion, scores[2])
    state = AnnealedState(order, scores[0], order.copy(), scores[1])
    anneal(annealer, seeded(seed), state, np.zeros(0), 0.0, moves)
    return state


def test_the_flow_shop_search_knows_its_makespan_and_finds_the_best_order():
    for seed in range(20):
        rng = random.Random(seed)
        stages, jobs = rng.randint(1, 4), rng.randint(1, 5)
        routes = [
            [[{"machine": m + 1, "duration": sorted(rng.choices(range(9), k=3))}] for m in range(stages)]
            for _ in range(jobs)
        ]
        prepared = prepare({"machines": stages, "jobs": [{"operations": route} for route in routes]})
        state = annealed_order(prepared, seed, 300)
        values = {
            each: fjsp.evaluate(prepared.instance, [job + 1 for job in each for _ in range(stages)]).value
            for each in itertools.permutations(range(jobs))
        }
        assert state.best_score[1] / 4 == values[tuple(state.best)] == min(values.values())


def test_with_set_ups_and_transport_the_flow_shop_search_knows_its_makespan():
    for seed in range(0, 60, 2):
        prepared = prepare(with_lags(plain_flow_shop(seed), seed) | {"permutation": True})
        state = annealed_order(prepared, seed, 1 + seed)
        assert state.best_score[1] == 4 * fjsp.evaluate(prepared.instance, (state.best + 1).tolist()).value
