"""The indicators, against cases worked by hand and against Platypus, which shares no code with moocore."""

import math

import numpy as np
import platypus
import pytest

from fjsp.analysis.statistics.indicators import INDICATORS, FrontScale, attainment_surface, coverage, non_dominated
from fjsp.model.objective import Goals

LOW = Goals.parse("pareto(makespan,energy)").goals
MIXED = Goals.parse("pareto(makespan,ai_min)").goals
# Scaled, these are (0, 1), (0.25, 0.5), (1, 0) and (0.5, 0.75), (0.75, 0.25).
ONE, OTHER = np.array([[10.0, 8], [15, 4], [30, 0]]), np.array([[20.0, 6], [25, 2]])


def figures(scale, front):
    return [scale.indicator(name, front) for name in INDICATORS]


@pytest.mark.parametrize("goals", [LOW, MIXED])
def test_a_case_worked_by_hand_holds_in_either_direction(goals):
    one, other = (front if goals is LOW else front * [1, -1 / 8] + [0, 1] for front in (ONE, OTHER))
    scale = FrontScale(goals, np.concatenate([one, other]), {})
    assert scale.reference_front.tolist() == [list(point) for point in (one[0], one[1], other[1], one[2])]
    assert figures(scale, one) == pytest.approx([0.25 * 0.1 + 0.75 * 0.6 + 0.1 * 1.1, 0.25 / 4, 0.25])
    distances = [0.5, math.hypot(0.25, 0.25), 0, math.hypot(0, 0.25)]
    assert figures(scale, other) == pytest.approx([0.25 * 0.35 + 0.35 * 0.85, sum(distances) / 4, 0.5])
    assert (coverage([one], [other], goals), coverage([other], [one], goals)) == (0.5, 0)
    assert coverage([one, other], [other, one[:1]], goals) == (0.5 + 1 + 1 + 0) / 4


def test_fixed_points_replace_those_of_the_runs():
    fixed = {"ideal": [[0, 0]], "nadir": [[10, 10]], "reference_point": [[22, 10]], "front": [[21, 7], [30, 30]]}
    scale = FrontScale(LOW, ONE, fixed)
    assert figures(scale, OTHER) == pytest.approx([0.2 * 0.4, 0, -0.1])
    assert scale.indicator("hypervolume", OTHER[1:]) == 0


@pytest.mark.parametrize("point", [[0.0, 0.0], [7.0, 1.0]])
def test_one_point_has_the_whole_volume(point):
    front = np.array([point])
    assert figures(FrontScale(MIXED, np.concatenate([front] * 3), {}), front) == pytest.approx([1.21, 0, 0])


def test_runs_far_behind_a_reference_front_of_one_point_are_still_told_apart():
    fronts = [np.array([[value, value]]) for value in (1.0, 50.0, 60.0)]
    volumes = [FrontScale(LOW, np.concatenate(fronts), {}).indicator("hypervolume", front) for front in fronts]
    assert volumes[0] > volumes[1] > volumes[2] > 0


def test_the_median_surface_is_what_half_of_the_runs_reach():
    fronts = [np.array(each) for each in ([[1, 0.2], [4, 0.9]], [[2, 0.5]], [[3, 0.8]])]
    assert attainment_surface(fronts, MIXED, 50).tolist() == [[2, 0.2], [3, 0.5], [4, 0.8]]
    assert attainment_surface(fronts[1:2], MIXED, 25).tolist() == [[2, 0.5]]


@pytest.mark.parametrize("objective", ["makespan,energy", "ai_avg,energy", "makespan,ai_min,energy"])
@pytest.mark.parametrize("seed", range(10))
def test_platypus_agrees(objective, seed):
    goals, rng = Goals.parse(f"pareto({objective})").goals, np.random.default_rng(seed)
    signs = np.array([-1 if goal.maximised else 1 for goal in goals])
    ends = 30 * np.eye(len(goals)) * signs
    fronts = [non_dominated(rng.integers(1, 20, (12, len(goals))) * 1.0 * signs, goals) for _ in range(3)] + [ends]
    scale, problem = FrontScale(goals, np.concatenate(fronts), {}), platypus.Problem(0, len(goals))

    def solutions(points):
        made = [platypus.Solution(problem) for _ in points]
        for solution, point in zip(made, points * signs, strict=True):
            solution.objectives[:] = point.tolist()
        return made

    reference = platypus.nondominated(solutions(np.concatenate(fronts)))
    assert {tuple(each.objectives) for each in reference} == set(map(tuple, scale.reference_front * signs))
    volume = platypus.Hypervolume(minimum=[0] * len(goals), maximum=[33] * len(goals))
    for front in fronts:
        theirs = [volume(solutions(front)) * 1.1 ** len(goals), platypus.EpsilonIndicator(reference)(solutions(front))]
        # Platypus has no IGD+, so that is Ishibuchi's definition written out.
        behind = np.maximum((front[None] - scale.reference_front[:, None]) * signs / 30, 0)
        theirs.insert(1, np.linalg.norm(behind, axis=2).min(axis=1).mean())
        assert figures(scale, front) == pytest.approx(theirs)
