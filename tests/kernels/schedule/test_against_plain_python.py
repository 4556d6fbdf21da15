from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fjsp
from fjsp.kernels import rng
from fjsp.kernels.operators import keys as key_steps
from fjsp.kernels.schedule import agreement as closed_form
from fjsp.kernels.schedule.key_decoding import JOB_OF_RANK, write_sequence
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.kernels.schedule.times import LAYOUTS, pack, unpack
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.kernels.sorting import build_sorter
from fjsp.model.due import DueDate
from fjsp.model.tfn import TFN
from tests.helpers import (
    FURTHER_OBJECTIVES,
    OBJECTIVES,
    RULES,
    compiled,
    instance_of,
    task_of,
    thorough,
    tied_shop,
    with_lags,
    with_windows,
)

agreement, word = compiled(closed_form.agreement), compiled(rng.word)
keys_to_sequence, swap_mutation = compiled(write_sequence), compiled(key_steps.swap_mutation)
discrete_crossover, two_point_crossover = (
    compiled(key_steps.discrete_crossover),
    compiled(key_steps.two_point_crossover),
)


def compiled_sequence(keys, job_of_rank):
    sequence = np.zeros(len(keys), np.uint32)
    keys_to_sequence(
        JOB_OF_RANK, np.array(keys, np.uint32), np.array(job_of_rank, np.uint32), build_sorter(len(keys)), sequence
    )
    return sequence.tolist()


def plain_sequence(keys, job_of_rank):
    by_rank = sorted(range(len(keys)), key=lambda place: keys[place])
    return [job_of_rank[by_rank.index(place)] for place in range(len(keys))]


def test_leis_keys():
    keys = [int(key / 5 * 2**32) for key in (0.1, 1.3, 2.5, 2.7, 3.9, 1.1, 4.5, 0.8)]
    assert compiled_sequence(keys, [1, 1, 2, 2, 3, 3, 4, 4]) == [1, 2, 3, 3, 4, 2, 4, 1]


@given(st.lists(st.integers(0, 2**32 - 1) | st.sampled_from([0, 1, 2**31, 2**32 - 1]), min_size=1, max_size=70))
def test_keys_are_ranked_with_ties_to_the_earlier_gene(keys):
    assert compiled_sequence(keys, range(len(keys))) == plain_sequence(keys, range(len(keys)))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("unit", "windows"),
    [
        thorough(1, True),
        thorough(1e-9, True),
        (1, False),
        thorough(0.1, False),
        thorough(2.5e8, False),
        thorough(123456.789, False),
    ],
)
def test_decoding_and_scoring(rule, unit, windows):
    for seed in range(140):
        data = tied_shop(seed, unit)
        if windows:
            # A duration of a billionth takes the wide layouts.
            data = with_windows(tied_shop(seed), seed)
            data["jobs"][0]["operations"][0][0]["duration"] = unit
        instance, objective = instance_of(data), OBJECTIVES[seed % len(OBJECTIVES)]
        search = task_of(instance, {"generations": 0}, objective, rule, population=3).search()
        jobs = [number for number, job in enumerate(instance.jobs, 1) for _ in job.operations]
        for keys, score in zip(*search.population(search.start(seed)[0]), strict=True):
            order = plain_sequence(keys.tolist(), jobs)
            plain = fjsp.evaluate(instance, order, decoder="insertion", objective=objective, max=rule)
            expected = [plain.value, *map(float, plain.problem.objective.key(plain.exact))]
            assert score.tolist() == pytest.approx(expected, rel=1e-12, abs=1e-12)
            search.fill_timetable(keys)
            assert set(read_schedule(instance, search.ticks, search.context.table)) == set(plain.schedule)


@pytest.mark.parametrize(("rule", "windows"), [("componentwise", False), thorough("rank", True)])
def test_decoding_and_scoring_with_set_ups_and_transport(rule, windows):
    for seed in range(140):
        data = with_lags(tied_shop(seed), seed)
        instance = instance_of(with_windows(data, seed) if windows else data)
        objective = FURTHER_OBJECTIVES[seed % len(FURTHER_OBJECTIVES)]
        search = task_of(instance, {"generations": 0}, objective, rule, population=3).search()
        jobs = [number for number, job in enumerate(instance.jobs, 1) for _ in job.operations]
        for keys, score in zip(*search.population(search.start(seed)[0]), strict=True):
            order = plain_sequence(keys.tolist(), jobs)
            plain = fjsp.evaluate(instance, order, decoder="insertion", objective=objective, max=rule)
            assert score[0] == pytest.approx(plain.value, rel=1e-12, abs=1e-12)
            search.fill_timetable(keys)
            assert set(read_schedule(instance, search.ticks, search.context.table)) == set(plain.schedule)


@pytest.mark.parametrize("narrow", LAYOUTS[::2], ids=RULES)
@pytest.mark.parametrize("beyond", [-1, 0])
@pytest.mark.parametrize("crisp", [True, False])
def test_the_edge_of_the_narrow_layouts(narrow, beyond, crisp):
    highs = [narrow.horizon // 2, narrow.horizon // 2 + beyond]
    jobs = [{"operations": [[{"machine": 1, "duration": high if crisp else [0, 0, high]}]]} for high in highs]
    instance = instance_of({"machines": 1, "jobs": jobs})
    assert (choose_ticks(instance, narrow.rule).layout == narrow) == (beyond < 0)
    assert fjsp.solve(instance, "rkga", generations=1, max=narrow.rule).makespan.high == sum(highs)


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_times_come_back_from_their_packing(layout):
    times = np.sort(np.random.default_rng(1).integers(layout.horizon, size=(200, 3)))
    times[:2] = [[0] * 3, [layout.horizon - 1] * 3]
    assert (unpack(pack(layout, times)) == times).all()


def test_times_that_no_layout_holds_are_refused():
    route = [[{"machine": 1, "duration": [1e-9, 1, 1e10]}]]
    with pytest.raises(fjsp.InputError, match="fewer decimals"):
        fjsp.solve(instance_of({"machines": 1, "jobs": [{"operations": route}]}))


def test_agreement_for_every_arrangement_of_corners():
    points = (0, 1, 3, 4, 7, 9)
    for completion in combinations_with_replacement(points, 3):
        for corners in combinations_with_replacement(points, 4):
            exact = DueDate(corners).agreement(TFN(*completion))
            assert agreement(completion, *corners) == pytest.approx(exact, abs=1e-14), (completion, corners)


@given(st.lists(st.integers(0, 9) | st.integers(10**15, 10**15 + 9) | st.integers(0, 10**17), min_size=7, max_size=7))
def test_agreement_stays_precise_at_any_scale(points):
    completion, corners = tuple(sorted(points[:3])), tuple(sorted(points[3:]))
    assert agreement(completion, *corners) == pytest.approx(DueDate(corners).agreement(TFN(*completion)), abs=1e-12)


def test_the_generator_is_numpys():
    state = rng.seeded(5)
    assert [word(state) for _ in range(50)] == np.random.SFC64(5).random_raw(50).tolist()


def trades(crossover, length, trials):
    """Which genes each trial traded."""
    state, genes = rng.seeded(1), np.arange(length, dtype=np.uint32)
    traded = []
    for _ in range(trials):
        first, second = genes.copy(), genes + length
        crossover(state, first, second)
        assert (np.minimum(first, second) == genes).all() and (np.maximum(first, second) == genes + length).all()
        traded.append(first > second)
    return np.array(traded)


def test_discrete_crossover_trades_each_gene_independently_half_the_time():
    traded = trades(discrete_crossover, 75, 3000)
    assert np.abs(traded.mean(axis=0) - 0.5).max() < 0.04
    assert np.abs(np.corrcoef(traded.T) - np.eye(75)).max() < 0.1


def test_two_point_crossover_trades_any_one_stretch():
    stretches = {tuple(np.flatnonzero(row)) for row in trades(two_point_crossover, 5, 300)}
    assert stretches == {tuple(range(start, end)) for start in range(5) for end in range(start + 1, 6)}


def test_swap_exchanges_any_two_genes():
    state, pairs = rng.seeded(1), set()
    for _ in range(200):
        keys = np.arange(5, dtype=np.uint32)
        swap_mutation(state, keys)
        one, other = np.flatnonzero(keys != np.arange(5))
        assert (keys[one], keys[other]) == (other, one)
        pairs.add((one, other))
    assert len(pairs) == 10
