from dataclasses import replace

import pytest

import fjsp
from fjsp.model.checker import ClaimedSchedule, check
from fjsp.model.tfn import TFN

RESULT = fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1")
CLAIM = ClaimedSchedule(RESULT.schedule, 10.75, (10.75, 10.0, 9.0))


def edited(index, claim=CLAIM, **changes):
    rows = list(claim.schedule)
    rows[index] = replace(rows[index], **changes)
    return replace(CLAIM, schedule=tuple(rows))


def test_a_true_claim_passes():
    assert check(RESULT.problem, CLAIM) == (RESULT.schedule, RESULT.exact)


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (edited(0, end=TFN(3, 4, 8)), "timed job 1 operation 1"),
        (edited(0, machine=2), "cannot run on machine 2"),
        (edited(0, edited(2, position=9), position=9), "cycle"),
        (replace(CLAIM, schedule=CLAIM.schedule[1:]), "job 1 operation 1 is missing"),
        (replace(CLAIM, schedule=CLAIM.schedule * 2), "stands twice"),
        (replace(CLAIM, value=10.7500001), "scored"),
        (replace(CLAIM, key=(10.75, 10.0, 8.0)), "scored"),
        (replace(CLAIM, value=float("nan")), "scored"),
    ],
)
def test_a_false_claim_is_rejected(claim, cause):
    with pytest.raises(fjsp.ScheduleError, match=cause):
        check(RESULT.problem, claim)
