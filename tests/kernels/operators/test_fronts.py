"""The archive, and the sorting and operators of the methods for fronts, against plain Python."""

import math

import numpy as np
import pytest

from fjsp.algorithms.moead import lattice
from fjsp.kernels.genetic.nsga2 import build_sorting, sort_by_standing
from fjsp.kernels.genetic.real_keys import Variation, cross, mutate
from fjsp.kernels.operators.archive import blank_archive
from fjsp.kernels.rng import seeded
from fjsp.model.fronts import covers, front_of
from fjsp.search.fronts import members_of, offer
from fjsp.search.protocol import Individuals
from tests.helpers import compiled


def random_scores(seed, count):
    """Points near a plane, with ties, so that many do not dominate each other."""
    rng = np.random.default_rng(seed)
    keys = rng.integers(30, size=(count, 2 + seed % 2)).astype(float)
    keys[:, -1] = rng.integers(4, size=count) - keys[:, :-1].sum(axis=1)
    return np.column_stack([keys[:, 0], keys])


@pytest.mark.parametrize("capacity", [10, 400])
def test_the_archive_keeps_the_front_or_a_part_of_it_with_the_best_in_each_measure(capacity):
    for seed in range(30):
        scores = random_scores(seed, 300)
        archive, keys = blank_archive(capacity, 1, scores.shape[1] - 1), scores[:, 1:].tolist()
        offer(archive, Individuals(np.arange(300)[:, None], scores))
        genes, kept = members_of(archive)
        found = sorted(kept[:, 1:].tolist())
        assert (scores[genes[:, 0]] == kept).all() and front_of(found, key=tuple) == found
        if capacity > len(keys):
            assert found == front_of(keys, key=tuple)
        for measure in range(len(keys[0])):
            assert min(keys, key=lambda key, first=measure: key[first:] + key[:first]) in found
        assert capacity // 2 <= len(found) <= capacity or capacity > len(keys)


def test_a_full_archive_drops_the_most_crowded_point():
    places = [*range(0, 90, 10), 42, 45]
    archive = blank_archive(10, 1, 2)
    offer(archive, Individuals(np.array(places)[:, None], np.array([[x, x, -x] for x in places], float)))
    assert set(places) - set(members_of(archive).genomes[:, 0].tolist()) == {42}


def plain_fronts(keys):
    left, rank = set(range(len(keys))), {}
    while left:
        front = {a for a in left if not any(covers(keys[b], keys[a]) and keys[a] != keys[b] for b in left)}
        rank |= dict.fromkeys(front, len(set(rank.values())))
        left -= front
    return [rank[row] for row in range(len(keys))]


def test_the_sorting_gives_debs_fronts_and_crowding_distances():
    for seed in range(40):
        tied = seed % 4 < 2
        scores = random_scores(seed, 31) if tied else np.random.default_rng(seed).random((31, 3 + seed % 2))
        sorting, keys = build_sorting(31), scores[:, 1:].tolist()
        sort_by_standing(sorting, seeded(seed), scores)
        ranks, standing = plain_fronts(keys), sorting.standing[:, 1:3].tolist()
        assert sorting.standing[:, 1].tolist() == ranks and [standing[row] for row in sorting.order] == sorted(standing)
        for row, own in enumerate([] if tied else keys):
            distance = 0
            for measure, value in enumerate(own):
                values = sorted(key[measure] for key, rank in zip(keys, ranks, strict=True) if rank == ranks[row])
                at, span = values.index(value), values[-1] - values[0]
                distance += (values[at + 1] - values[at - 1]) / span if 0 < at < len(values) - 1 else math.inf
            assert -standing[row][1] == pytest.approx(distance)


def test_the_operators_have_the_papers_distributions():
    rng, count, middle = seeded(1), 40_000, 2**31
    mother, father, daughter, son = (np.full(count, middle + shift, np.uint32) for shift in (-(2**24), 2**24, 0, 0))
    compiled(cross)(Variation(1.0, 2.0, 0.0, 0.0), rng, mother, father, daughter, son)
    crossed = daughter != mother
    spread = np.abs(daughter[crossed] - son[crossed].astype(float)) / 2**25
    assert [crossed.mean(), (spread < 0.8).mean(), (spread > 2).mean()] == pytest.approx(
        [0.5, 0.8**3 / 2, 2**-3 / 2], abs=0.01
    )
    assert np.median(daughter + son.astype(float)) == pytest.approx(2 * middle, abs=2)
    keys = np.full(count, middle, np.uint32)
    compiled(mutate)(Variation(0.0, 0.0, 0.5, 20.0), rng, keys)
    change = (keys[keys != middle] - float(middle)) / 2**32
    shares = [len(change) / count, (change > 0.05).mean(), (change < -0.05).mean()]
    assert shares == pytest.approx([0.5, 0.95**21 / 2, 0.95**21 / 2], abs=0.01)


def test_the_weights_of_moead_are_the_largest_lattice_that_the_population_holds():
    assert [len(lattice(*each)) for each in ((100, 2), (100, 3), (105, 3), (4, 3))] == [100, 91, 105, 3]
    assert lattice(6, 3).tolist() == [[0, 0, 2], [0, 1, 1], [0, 2, 0], [1, 0, 1], [1, 1, 0], [2, 0, 0]]
