import statistics

import numpy as np
import pytest

import fjsp
from benchmarks import numba_baseline, pymoo_baseline
from fjsp.kernels.schedule.key_decoding import score_chromosome
from fjsp.search.running import run_alone
from tests.helpers import instance_of, task_of, untimed


@pytest.mark.parametrize(("instance", "papers_mean"), [("lei01", 210.45), ("lei02", 175.6)])
def test_the_papers_makespans_are_reproduced(instance, papers_mean):
    results = [fjsp.solve(instance, "rkga", seed=seed, max="rank") for seed in range(20)]
    assert {result.evaluations for result in results} == {50_100}
    assert statistics.fmean(result.value for result in results) == pytest.approx(papers_mean, rel=0.015)


def test_an_agreement_index_is_maximised():
    trace = fjsp.solve("lei01", "rkga", objective="ai_min", due_dates="doublet", max="rank").trace
    values = [point.value for point in trace]
    assert values == sorted(values) and values[-1] > values[0] + 0.3


def test_the_seed_and_every_setting_matter():
    def run(seed=1, **settings):
        return str(untimed(fjsp.solve("lei01", "rkga", seed=seed, generations=30, settings=settings)))

    assert run() == run()
    others = [{"seed": 2}, {"crossover": "tpx"}, {"crossover_probability": 0.5}, {"mutation_probability": 0.9}]
    assert len({run(), *(run(**other) for other in others)}) == 5


def test_children_that_skip_decoding_have_their_true_score():
    search = task_of("lei01", {"generations": 1}, population=9).search()
    state, _ = search.start(1)
    for _ in range(60):
        search.advance(state, 1, 10**9)
        for keys, score in zip(*search.population(state), strict=True):
            fresh = np.empty_like(score)
            score_chromosome(search.method.decoder, keys, fresh)
            assert (fresh == score).all()


def test_a_shop_of_one_operation():
    shop = instance_of({"machines": 3, "jobs": [{"operations": [[{"machine": 3, "duration": 0}]]}]})
    for crossover in ("dx", "tpx"):
        assert fjsp.solve(shop, settings={"crossover": crossover}).schedule[0].machine == 3


@pytest.mark.parametrize(
    ("stop", "generations"),
    [
        ({"generations": 0}, 0),
        ({"generations": 37}, 37),
        ({"evaluations": 1}, 0),
        ({"evaluations": 1000}, 9),
        ({"evaluations": 1001}, 10),
        ({"evaluations": 1000, "generations": 4, "seconds": 600}, 4),
    ],
)
def test_the_first_limit_reached_ends_the_run(stop, generations):
    shares = []
    result = run_alone(task_of("lei01", stop), 1, shares.append)
    assert (result.generations, result.evaluations) == (generations, 100 * (generations + 1))
    assert result.trace[-1][:2] == (result.generations, result.evaluations)
    assert shares == sorted(shares) and shares[-1:] == [1] * bool(generations)


def test_stall_counts_generations_without_improvement():
    *improvements, end = fjsp.solve("lei01", "rkga", stall=15).trace
    assert end.generation - improvements[-1].generation == 15
    assert np.diff([point.generation for point in improvements]).max() <= 15


def test_seconds_replace_the_default_limit():
    assert fjsp.solve("lei-4x2", "rkga", seconds=0.2).seconds >= 0.2


@pytest.mark.thorough
def test_the_benchmarks_baselines_decode_as_rkga_does():
    lei01 = fjsp.load_instance("lei01")
    search = task_of(lei01, {"generations": 0}, population=20).search()
    for keys, score in zip(*search.population(search.start(1)[0]), strict=True):
        plain = pymoo_baseline.makespan(pymoo_baseline.routes_of(lei01), 10, keys / 2**32)
        assert numba_baseline.makespan(*numba_baseline.arrays_of(lei01), keys / 2**32) == plain
        assert [(plain[0] + 2 * plain[1] + plain[2]) / 4, plain[1], plain[2] - plain[0]] == score[1:].tolist()
