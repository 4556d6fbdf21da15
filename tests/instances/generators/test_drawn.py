from itertools import pairwise

import pytest

import fjsp
from fjsp.instances.layouts.json_writing import fingerprint


def work(job):
    return sum(sum(time.mode for time in options.values()) / len(options) for options in job.operations)


def factors(shop):
    return [(job.due.numbers[0] - job.release) / work(job) for job in shop.jobs]


@pytest.mark.parametrize(
    ("size", "jobs", "stages", "span"),
    [("small", 20, 2, (2, 4)), ("medium", 50, 4, (3, 5.5)), ("large", 100, 8, (3, 6.5))],
)
def test_flow_shops_follow_table_2_1(size, jobs, stages, span):
    shop = fjsp.generate("flow-shop", settings={"size": size})
    assert (len(shop.jobs), shop.machines, shop.operation_count) == (jobs, 2 * stages, jobs * stages)
    assert shop.why_no_flow_shop is None and {job.release for job in shop.jobs} == {0}
    assert all(len(options) == 2 and len(set(options.values())) == 1 for options in shop.operations)
    many = factors(fjsp.generate("flow-shop", settings={"size": size, "jobs": 1000}))
    assert (min(many), max(many)) == pytest.approx(span, abs=0.05)


@pytest.mark.parametrize(
    ("kind", "settings", "machines", "lengths", "slow_machines"),
    [
        ("work-centre", {}, 16, range(4, 9), set()),
        ("work-centre", {"condition": "small"}, 4, range(2, 5), set()),
        ("work-centre", {"condition": "imbalanced"}, 16, range(4, 9), {1, 3}),
        ("random-shop", {}, 16, range(4, 9), set()),
    ],
)
def test_job_shops_follow_section_3_4_1(kind, settings, machines, lengths, slow_machines):
    shop = fjsp.generate(kind, settings=settings | {"jobs": 2000, "mean_gap": 500})
    pairs = [list(options.items()) for options in shop.operations]
    assert shop.used_machines == list(range(1, machines + 1))
    assert {len(job.operations) for job in shop.jobs} == set(lengths)
    assert all(fast.mode <= slow.mode <= 2 * fast.mode for (_, fast), (_, slow) in pairs)
    assert {fast.mode for (machine, fast), _ in pairs if machine not in slow_machines} == set(range(5, 101))
    assert {machine for (machine, fast), _ in pairs if fast.mode > 100} == slow_machines
    assert all(second == first + 1 for (first, _), (second, _) in pairs) == (kind == "work-centre")
    assert all(next(iter(a)) != next(iter(b)) for job in shop.jobs for a, b in pairwise(job.operations))
    assert sum(job.release == 0 for job in shop.jobs) == 2 * machines
    assert shop.jobs[-1].release / (2000 - 2 * machines) == pytest.approx(500, rel=0.06)
    assert (min(factors(shop)), max(factors(shop))) == pytest.approx((1.5, 3), abs=0.02)


def test_a_seed_keeps_giving_the_same_shop():
    # Studies name shops by their seed, so another draw would orphan their stored runs.
    drawn = [fjsp.generate(kind, seed=2) for kind in ("flow-shop", "work-centre", "random-shop")]
    assert {shop.name: fingerprint(shop)[:8] for shop in drawn} == {
        "flow-small-2": "4d23027f",
        "centres-moderate-2": "3602753a",
        "random-shop-2": "7649c9e2",
    }
    assert fjsp.generate("work-centre", seed=3).jobs != drawn[1].jobs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fuzzify", "needs an instance to start from"),
        ("flow-shop --from ft06", "takes no instance"),
        ("work-centre --set condition=tihgt", "did you mean 'tight'"),
        ("random-shop --set least_factor=4", "is above greatest_factor"),
    ],
)
def test_faults(cli, arguments, message):
    assert message in cli("instances", "generate", *arguments.split(), status=2).err
