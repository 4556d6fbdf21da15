from fractions import Fraction

import pytest

import fjsp
from fjsp.model.objective import Goals


def test_goals_are_compared_by_their_shortfalls():
    metrics = fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1").exact
    objective = Goals.parse("makespan <= 11.0, max_tardiness<=1, ai_min>=1, max_idleness")
    assert str(objective) == "makespan<=11,max_tardiness<=1,ai_min>=1,max_idleness"
    assert objective.key(metrics) == (0, 0.25, Fraction(25, 54), 1)
    assert objective.value(metrics) == 10.75


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("makspan", "did you mean 'makespan'"),
        ("ai_min<=0.5", "written ai_min>=0.5"),
        ("ai_min>=90", "at most 1"),
        ("makespan<", "cannot read"),
        ("makespan,", "cannot read"),
    ],
)
def test_bad_objectives(text, cause):
    with pytest.raises(fjsp.InputError, match=cause):
        Goals.parse(text)
