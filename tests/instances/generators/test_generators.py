import random
from fractions import Fraction

import pytest

import fjsp
from fjsp.instances.layouts.json_writing import write_json
from tests.helpers import RULES, instance_of, tied_shop, with_windows


def test_fuzzify_is_symmetric_bounded_and_seeded():
    crisp, fuzzy = fjsp.load_instance("la11"), fjsp.generate("fuzzify", "la11", seed=3)
    assert [time.mode for time in fuzzy.durations] == [time.mode for time in crisp.durations]
    assert all(time.expected == time.mode and isinstance(time.low, int) for time in fuzzy.durations)
    assert (
        Fraction(27, 100)
        < max(Fraction(time.high - time.low, time.mode) for time in fuzzy.durations)
        <= Fraction(3, 10)
    )
    assert fuzzy == fjsp.generate("fuzzify", crisp, seed=3) and fuzzy.jobs != fjsp.generate("fuzzify", crisp).jobs


def test_due_dates_cover_the_papers_range():
    # Job 1 has 4 + 2 of its own, and meets at most 5 + 2 on machine 2.
    dates = {fjsp.generate("due-dates", "gonzalez-3x2", seed=seed).jobs[0].due.numbers for seed in range(60)}
    assert dates == {(10,), (11,), (12,), (13,)}


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
@pytest.mark.parametrize("kind", ["fuzzify", "due-dates", "maintenance"])
def test_generated_instances_survive_a_file(kind, tmp_path):
    for seed in range(30):
        made = fjsp.generate(kind, instance_of(tied_shop(seed, 0.125)), seed=seed)
        (tmp_path / "made.json").write_text(write_json(made))
        assert fjsp.load_instance("made.json") == made


def test_periodic_maintenance():
    settings = {"period": 20, "duration": 4}
    staggered = fjsp.generate("maintenance", "gonzalez-3x2", settings=settings)
    assert (staggered.windows[1][:2], staggered.windows[2][:2]) == ([(8, 12), (28, 32)], [(16, 20), (36, 40)])
    together = fjsp.generate("maintenance", "gonzalez-3x2", settings=settings | {"staggered": False})
    assert together.windows[1] == together.windows[2]
    decimal = fjsp.generate("maintenance", "gonzalez-3x2", settings={"period": 0.9, "duration": 0.1, "resumable": True})
    assert [decimal.windows[machine][0][0] for machine in (1, 2)] == [Fraction(4, 10), Fraction(8, 10)]
    later = fjsp.generate("maintenance", "gonzalez-3x2", settings={"due_date_factor": 1.5})
    assert later.jobs[0].due.numbers == (15,)


def test_a_spread_too_small_to_matter_gets_a_warning():
    with pytest.warns(fjsp.InputWarning, match="left ft06 crisp"):
        fjsp.generate("fuzzify", "ft06", settings={"spread": 0.1})


def test_an_operation_that_never_fits_is_refused_unless_work_resumes():
    settings = {"period": 8, "duration": 2}
    with pytest.raises(
        fjsp.InputError, match="job 1 operation 1 can take 7 on machine 1, and so never fits into the 6"
    ):
        fjsp.generate("maintenance", "gonzalez-3x2", settings=settings)
    assert fjsp.generate("maintenance", "gonzalez-3x2", settings=settings | {"resumable": True}).resumable


@pytest.mark.parametrize("rule", RULES)
def test_a_periodic_plan_outlasts_every_schedule(rule):
    for seed in range(200):
        data = with_windows(tied_shop(seed), seed)
        instance = instance_of(data)
        # One job after another is about as slow as a schedule gets.
        order = [number for number, job in enumerate(instance.jobs, 1) for _ in job.operations]
        for _ in range(2):
            latest = max(row.end.high for row in fjsp.evaluate(instance, order, max=rule).schedule)
            for plan in (window for window in data["maintenance"] if "period" in window):
                assert instance.windows[plan["machine"]][-1][0] + plan["period"] > latest
            random.Random(seed).shuffle(order)


@pytest.mark.parametrize(
    ("windows", "cause"),
    [
        ([(1, 3, 2)], "period must be longer"),
        ([(1, 3, 20), (5, 6, 30)], "only one periodic"),
        ([(1, 3, 20), (42, 50, None)], "overlap at 42"),
        ([(0, 1e-6, 2e-6)], "periods are too short"),
    ],
)
def test_bad_plans(windows, cause):
    maintenance = [{"machine": 1, "start": start, "end": end, "period": period} for start, end, period in windows]
    job = {"operations": [[{"machine": 1, "duration": 3}]]}
    with pytest.raises(fjsp.InputError, match=cause):
        instance_of({"machines": 1, "jobs": [job], "maintenance": maintenance, "resumable": True})
