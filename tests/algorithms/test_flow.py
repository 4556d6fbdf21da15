"""The flow shop methods, and the generations that they share with rule-ga."""

import random
from collections import defaultdict

import numpy as np
import pytest

import fjsp
from fjsp.kernels.genetic import elitist
from fjsp.kernels.rng import seeded
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.schedule import machine_orders
from tests.helpers import compiled, instance_of, task_of, tied_flow_shop


def plain_flow(instance, sequence):
    ready = {number: job.release for number, job in enumerate(instance.jobs, 1)}
    free, orders = defaultdict(int), defaultdict(list)
    for stage in range(len(instance.jobs[0].operations)):
        for job in sequence:
            times = {machine: time.expected for machine, time in instance.jobs[job - 1].operations[stage].items()}
            machine = min(times, key=lambda own: (max(ready[job], free[own]), times[own]))
            ready[job] = free[machine] = max(ready[job], free[machine]) + times[machine]
            orders[machine].append((job, stage + 1))
        sequence = sorted(sequence, key=lambda job: (ready[job], job))
    return orders


def orders_for(instance, algorithm, genes):
    search = task_of(instance, {"generations": 0}, algorithm=algorithm).search()
    search.fill_timetable(np.array(genes, np.uint32))
    return machine_orders(read_schedule(instance, search.ticks, search.context.table))


def test_the_compiled_line_against_plain_python():
    for seed in range(150):
        instance = instance_of(tied_flow_shop(seed))
        keys = [random.Random(100 * seed + job).getrandbits(32) for job in range(len(instance.jobs))]
        sequence = sorted(range(len(keys)), key=lambda job: -keys[job])
        expected = plain_flow(instance, [job + 1 for job in sequence])
        assert orders_for(instance, "flow-rkga", keys) == orders_for(instance, "flow-memetic", sequence) == expected


def test_the_example_of_keys_in_the_thesis():
    line = instance_of({"machines": 1, "jobs": [{"operations": [[{"machine": 1, "duration": 1}]]}] * 5})
    keys = [int(key * 2**32) for key in (0.21, 0.75, 0.37, 0.82, 0.55)]
    assert [job for job, _ in orders_for(line, "flow-rkga", keys)[1]] == [4, 2, 5, 3, 1]


def test_pmx_against_its_definition():
    def by_mapping(donor, other, start, stop):
        mapping = dict(zip(donor[start:stop], other[start:stop], strict=True))

        def mapped(job):
            return mapped(mapping[job]) if job in mapping else job

        return [donor[place] if start <= place < stop else mapped(job) for place, job in enumerate(other)]

    cross, rng, seen = compiled(elitist.partially_matched_crossover), seeded(1), set()
    donor, other = [8, 7, 3, 4, 5, 6, 0, 2, 1], [7, 6, 0, 1, 2, 8, 4, 3, 5]
    for _ in range(1000):
        child = np.zeros(9, np.uint32)
        cross(rng, child.copy(), np.array(donor, np.uint32), np.array(other, np.uint32), child)
        seen.add(tuple(child.tolist()))
    assert seen == {tuple(by_mapping(donor, other, start, stop)) for stop in range(10) for start in range(stop)}


@pytest.mark.parametrize("share", [0, 0.01, 0.7, 1])
def test_keys_are_taken_and_redrawn_at_the_stated_rates(share):
    ones, zeros, child = np.ones(200_000, np.uint32), *np.zeros((2, 200_000), np.uint32)
    compiled(elitist.biased_crossover)(seeded(1), float(share), ones, zeros, child)
    assert compiled(elitist.redraw)(seeded(1), float(share), zeros) == (share > 0)
    assert [child.mean(), (zeros > 0).mean()] == pytest.approx([share] * 2, rel=0.06 if 0 < share < 1 else 0)


@pytest.mark.parametrize(("mutate_elite", "kept"), [(False, 4), (True, 1)])
def test_the_best_fifth_goes_on(mutate_elite, kept):
    settings = {"population": 20, "mutation_probability": 1, "mutate_elite": mutate_elite}
    search = task_of(fjsp.generate("flow-shop"), {"generations": 1}, "mean_tardiness", "rank", "flow-rkga", **settings)
    search = search.search()
    state, _ = search.start(1)
    ranked = [genes.tobytes() for genes in state["genes"][1:][np.argsort(state["scores"][1:, 1], kind="stable")]]
    assert search.advance(state, 1, 10**9).evaluations.tolist() == [20 - kept]
    assert set(ranked) & {genes.tobytes() for genes in state["genes"]} == set(ranked[:kept])


def test_hill_climbing_improves_the_same_first_population():
    def first_scores(algorithm):
        task = task_of(
            fjsp.generate("flow-shop"), {"generations": 0}, "mean_tardiness", "rank", algorithm, population=50
        )
        return task.search().start(1)[0]["scores"][1:, 0]

    gains = first_scores("flow-ga") - first_scores("flow-memetic")
    assert gains.min() == 0 and 10 < (gains > 0).sum() < 40


@pytest.mark.parametrize(
    ("routes", "cause"),
    [
        ([[[1], [2]], [[2], [1]]], "operation 1 of job 2 runs on M2, and that of job 1 on M1"),
        ([[[1, 2]], [[1]]], "operation 1 of job 2 runs on M1, and that of job 1 on M1 or M2"),
        ([[[1], [2]], [[1]]], "job 2 has 1 operations, and job 1 has 2"),
        ([[[1], [1, 2]]], "machine 1 serves 2 stages"),
    ],
)
def test_a_job_shop_is_refused_with_the_cause(routes, cause):
    jobs = [{"operations": [[{"machine": m, "duration": 1} for m in step] for step in route]} for route in routes]
    with pytest.raises(fjsp.InputError, match=f"flow-ga cannot handle test, which is no flow shop: {cause}; .*rule-ga"):
        fjsp.solve(instance_of({"machines": 2, "jobs": jobs}), "flow-ga")
