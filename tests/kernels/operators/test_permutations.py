from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import fjsp
from fjsp.kernels.genetic import random_mating, smga
from fjsp.kernels.operators import permutations
from fjsp.kernels.rng import seeded
from fjsp.kernels.schedule import giffler_thompson
from fjsp.kernels.schedule.timetable import read_schedule
from tests.helpers import compiled, instance_of, task_of, thorough, tied_shop, with_windows

gox, ppx = compiled(permutations.generalised_order_crossover), compiled(permutations.precedence_crossover)
jox, insertion_mutation = compiled(permutations.job_order_crossover), compiled(permutations.insertion_mutation)
decode_giffler_thompson = compiled(giffler_thompson.decode_giffler_thompson)
two_of_four = compiled(random_mating.two_of_four)
similarity = compiled(smga.similarity)


def operations(sequence):
    seen = Counter()
    return [(job, seen.update([job]) or seen[job]) for job in sequence.tolist()]


def parents(seed):
    shop = task_of(instance_of(tied_shop(seed)), {"generations": 0}).search().context.shop
    rng = np.random.default_rng(seed)
    return shop, rng.permutation(shop.job), rng.permutation(shop.job), np.zeros_like(shop.job)


def test_gox_implants_a_stretch_of_the_donor():
    for seed in range(100):
        shop, donor, receiver, child = parents(seed)
        gox(seeded(seed), shop, permutations.build_scratch(shop), donor, receiver, child)
        possible = []
        for start, stop in combinations(range(len(donor) + 1), 2):
            stretch = operations(donor)[start:stop]
            pieces = (stretch if own == stretch[0] else [own] * (own not in stretch) for own in operations(receiver))
            possible.append([job for piece in pieces for job, _ in piece])
        assert child.tolist() in possible


def test_ppx_keeps_what_both_parents_agree_on_and_takes_from_each():
    new = 0
    for seed in range(100):
        shop, first, second, child = parents(seed)
        ppx(seeded(seed), shop, permutations.build_scratch(shop), first, second, child)
        pairs = [set(combinations(operations(sequence), 2)) for sequence in (first, second, child)]
        assert sorted(child) == sorted(first) and pairs[0] & pairs[1] <= pairs[2]
        new += pairs[2] not in pairs[:2]
    assert new > 40


def test_jox_keeps_some_jobs_in_place_and_the_rest_in_order():
    for seed in range(100):
        shop, keeper, filler, child = parents(seed)
        kept = np.random.default_rng(seed).integers(2, size=len(shop.first_operation), dtype=np.uint32)
        jox(kept, keeper, filler, child)
        expected = keeper.copy()
        expected[kept[keeper] == 0] = filler[kept[filler] == 0]
        assert (child == expected).all()


def test_insertion_mutation_moves_any_gene_anywhere():
    rng, found = seeded(1), set()
    for _ in range(300):
        genes = np.arange(4, dtype=np.uint32)
        insertion_mutation(rng, genes)
        found.add(tuple(genes))
    assert found == {tuple(np.insert(np.delete(range(4), gene), to, gene)) for gene in range(4) for to in range(4)}


@pytest.mark.parametrize(
    ("keys", "plain", "distinct"),
    [((3, 1, 2, 4), (1, 2), (1, 2)), ((1, 5, 1, 3), (0, 2), (0, 3)), ((2, 2, 2, 2), (0, 1), (0, 1))],
)
def test_two_of_four(keys, plain, distinct):
    scores = np.array([[0.0, key] for key in keys])
    assert (two_of_four(scores, False), two_of_four(scores, True)) == (plain, distinct)


@pytest.mark.parametrize(("rule", "windows"), [("componentwise", False), ("rank", False), thorough("rank", True)])
def test_giffler_thompson_agrees_with_plain_python_and_writes_its_order_back(rule, windows):
    for seed in range(150):
        instance = instance_of(with_windows(tied_shop(seed), seed) if windows else tied_shop(seed))
        search = task_of(instance, {"generations": 0}, "makespan", rule, "goal-ga").search()
        shop, table = search.context.shop, search.context.table
        sequence = np.random.default_rng(seed).permutation(shop.job)
        expected = fjsp.evaluate(instance, sequence + 1, decoder="gt", max=rule).schedule
        decode_giffler_thompson(table, sequence, search.method.frontier)
        assert set(read_schedule(instance, search.ticks, table)) == set(expected)
        assert fjsp.evaluate(instance, sequence + 1, max=rule).schedule == expected


def test_smga_begins_with_no_two_too_similar():
    def similarities(limit):
        search = task_of("ft06", {"generations": 0}, algorithm="smga", population=8, similarity=limit).search()
        genes = search.start(1)[0]["genes"][1:]
        ordered = []
        for row in genes:
            schedule = sorted(fjsp.evaluate("ft06", row + 1).schedule, key=lambda op: op.position)
            ordered.append({(a.machine, a.job, b.job) for a, b in combinations(schedule, 2) if a.machine == b.machine})
        search.fill_timetable(genes[0])
        assert similarity(search.context.table, search.method.priorities[2]) == len(ordered[0] & ordered[1]) / 90
        return [len(one & other) / 90 for one, other in combinations(ordered, 2)]

    assert max(similarities(0.8)) <= 0.8 < max(similarities(1))
