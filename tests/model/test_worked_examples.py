from fractions import Fraction

import pytest

import fjsp
from fjsp.model.due import DueDate
from fjsp.model.tfn import TFN, maximum
from tests.helpers import instance_of


def times(result, job, operation):
    row = next(row for row in result.schedule if (row.job, row.operation) == (job, operation))
    return tuple(row.start), tuple(row.end)


@pytest.mark.parametrize(
    ("completion", "due", "index"),
    [
        ((6, 10, 14), (10, 14), 1),
        ((6, 10, 14), (8, 12), Fraction(9, 16)),
        ((6, 10, 14), (10,), Fraction(1, 2)),
        ((6, 10, 14), (8, 10, 11, 13), Fraction(11, 16)),
        ((6, 10, 14), (2, 6), 0),
        ((10, 10, 10), (8, 12), Fraction(1, 2)),
        ((10, 10, 10), (10,), 1),
        ((10, 10, 10), (10, 10, 10, 10), 1),
        ((0, 0, 0), (0,), 1),
        ((3, 3, 3), (2, 6, 7, 8), Fraction(1, 4)),
    ],
)
def test_agreement_index(completion, due, index):
    assert DueDate(due).agreement(TFN(*completion)) == index


def test_ranking_goes_by_expected_value_then_mode_then_spread():
    rising = [TFN(0, 4, 7), TFN(2, 3, 8), TFN(3, 4, 5), TFN(2, 4, 6), TFN(0, 5, 6)]
    assert sorted([rising[index] for index in (3, 4, 2, 1, 0)], key=TFN.ranking) == rising


def test_the_two_maximum_rules():
    assert maximum("rank", TFN(4, 5, 6), TFN(3, 4, 7)) == TFN(4, 5, 6)
    assert maximum("componentwise", TFN(4, 5, 6), TFN(3, 4, 7)) == TFN(4, 5, 7)


def test_gonzalez_rodriguez_example():
    result = fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1")
    assert times(result, 2, 2) == ((4, 5, 7), (6, 8, 11))
    assert result.makespan == TFN(7, 10, 16)
    expected = {
        "max_idleness": 1,
        "ai_min": Fraction(29, 54),
        "max_tardiness": 1.25,
        "mean_tardiness": Fraction(11, 12),
    }
    assert {name: result.exact.values[name] for name in expected} == expected


def test_lei_example():
    result = fjsp.evaluate("lei-4x2", "1 2 3 3 4 2 4 1", decoder="insertion", max="rank")
    assert times(result, 2, 2) == ((3, 6, 8), (5, 10, 14))
    assert result.makespan == TFN(9, 15, 20)
    assert "ai_min" not in result.metrics


@pytest.mark.parametrize(
    ("resumable", "expected"), [(False, ((13, 13, 13), (17, 19, 21))), (True, ((2, 3, 4), (6, 9, 15)))]
)
def test_maintenance_example(resumable, expected):
    route = [[{"machine": 2, "duration": [2, 3, 4]}], [{"machine": 1, "duration": [4, 6, 8]}]]
    window = {"machine": 1, "start": 10, "end": 13}
    shop = {"machines": 2, "jobs": [{"operations": route}], "maintenance": [window], "resumable": resumable}
    assert times(fjsp.evaluate(instance_of(shop), "1 1"), 1, 2) == expected


def test_due_date_rules():
    lei01 = fjsp.load_instance("lei01")
    assert lei01.jobs[0].due.numbers == (171, 208, 217, 251)
    assert lei01.with_due_dates("doublet").jobs[0].due.numbers == (217, 251)
    # The modal times of job 1 add up to 110.
    assert lei01.with_due_dates("total-work").jobs[0].due.numbers == (154, 177)
