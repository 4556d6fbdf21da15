import random

import pytest

import fjsp
from fjsp.model.tfn import no_later
from tests.helpers import RULES, instance_of, tied_shop


def shop(*routes):
    jobs = [{"operations": [[{"machine": m, "duration": time}] for m, time in route]} for route in routes]
    return instance_of({"machines": 2, "jobs": jobs})


def jobs_on(result, machine):
    return [row.job for row in sorted(result.schedule, key=lambda row: row.position) if row.machine == machine]


def test_a_gap_must_hold_all_three_parts_under_componentwise_but_not_under_rank():
    instance = shop([(1, [4, 5, 6]), (2, 1)], [(2, [1, 2, 7])])
    assert jobs_on(fjsp.evaluate(instance, "1 1 2", decoder="insertion", max="rank"), 2) == [2, 1]
    assert jobs_on(fjsp.evaluate(instance, "1 1 2", decoder="insertion"), 2) == [1, 2]
    assert jobs_on(fjsp.evaluate(instance, "1 1 2", decoder="append", max="rank"), 2) == [1, 2]


@pytest.mark.parametrize(("first_operation", "order"), [([4, 5, 6], [2, 1]), ([4, 5, 5], [1, 2])])
def test_giffler_thompson_drops_a_rival_only_if_it_starts_later_in_every_part(first_operation, order):
    instance = shop([(1, first_operation), (2, 1)], [(2, [4, 5, 6])])
    assert jobs_on(fjsp.evaluate(instance, "1 1 2", decoder="gt"), 2) == order


@pytest.mark.parametrize("rule", RULES)
def test_decoders_make_no_cycle_and_insertion_is_never_later_than_append(rule):
    for seed in range(150):
        instance = instance_of(tied_shop(seed))
        order = [number for number, job in enumerate(instance.jobs, 1) for _ in job.operations]
        random.Random(seed).shuffle(order)
        append, insertion, gt = (
            fjsp.evaluate(instance, order, decoder=decoder, max=rule) for decoder in ("append", "insertion", "gt")
        )
        assert len(gt.schedule) == len(order)
        assert all(no_later(rule, a.end, b.end) for a, b in zip(insertion.schedule, append.schedule, strict=True))
