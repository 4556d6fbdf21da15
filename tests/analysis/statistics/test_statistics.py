"""Against published examples, against counting every case, and on simulated algorithms that are equal."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from fjsp.analysis.statistics.intervals import mean_interval, replication_interval
from fjsp.analysis.statistics.many_instances import compare_instances, critical_difference, friedman, wins_ties_losses
from fjsp.analysis.statistics.one_instance import compare_runs, kruskal_wallis, magnitude
from fjsp.analysis.statistics.relative import pooled, relative_deviations
from fjsp.analysis.statistics.verdicts import holm, runs_needed, signs_needed, tidy


def test_kruskal_wallis_on_hollander_and_wolfes_example():
    # Mucociliary efficiency, Hollander and Wolfe (1973), p. 116. The chi-squared approximation gives 0.68.
    groups = [2.9, 3.0, 2.5, 2.6, 3.2], [3.8, 2.7, 4.0, 2.4], [2.8, 3.4, 3.7, 2.2, 2.0]
    found = kruskal_wallis(list(map(np.array, groups)))
    assert (round(found.statistic, 4), round(found.p, 2), found.verdict) == (0.7714, 0.71, "not shown")


def test_wilcoxon_on_hollander_and_wolfes_example():
    # The Hamilton depression scale at two visits, p. 29: V = 40, and a one-sided p of 0.01953.
    first = [1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30]
    second = [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29]
    values = np.column_stack([first, second])
    (pair,) = compare_instances(values)
    assert (round(pair.trial.p / 2, 5), pair.winner, pair.trial.effect) == (0.01953, 1, pytest.approx(5 / 45))
    assert wins_ties_losses(*values.T) == (2, 0, 7)


def test_the_critical_difference_of_demsars_example():
    # Demšar (2006), section 3.2.2: four classifiers on fourteen data sets.
    assert round(critical_difference(4, 14), 2) == 1.25


def test_friedman_by_its_formula():
    values = np.random.default_rng(1).random((9, 4))
    sums = (values.argsort(axis=1).argsort(axis=1) + 1).sum(axis=0)
    assert friedman(values).statistic == pytest.approx(12 / (9 * 4 * 5) * (sums**2).sum() - 3 * 9 * 5)


@pytest.mark.parametrize("seed", range(12))
def test_wilcoxon_with_ties_is_scipys(seed):
    values = np.random.default_rng(seed).integers(0, 5, (7 + seed % 3, 2)).astype(float)
    leads = np.diff(values).ravel()
    assert compare_instances(values)[0].trial.p == pytest.approx(stats.wilcoxon(leads[leads != 0]).pvalue)


def test_mann_whitney_and_the_effect_by_counting():
    one, other = np.array([1.0, 2, 4, 7, 8]), np.array([3.0, 5, 6, 9, 10, 11])
    everything = {*one, *other}

    def wins(some):
        return sum(a < b for a in some for b in everything.difference(some))

    as_extreme = [abs(wins(some) - 15) >= abs(wins(one) - 15) for some in combinations(everything, 5)]
    (pair,) = compare_runs([one, other])
    assert (pair.trial.p, pair.trial.effect) == pytest.approx((np.mean(as_extreme), wins(one) / 30))
    assert list(map(magnitude, (0.5, 0.56, 0.36, 0.71))) == ["negligible", "small", "medium", "large"]


@pytest.mark.parametrize("more", range(4))
def test_more_of_the_same_evidence_never_hides_a_difference(more):
    on_one = compare_runs([np.arange(8.0 + more) + 100 * place for place in range(25)])
    over_many = compare_instances(np.tile(np.arange(25.0), (14 + more, 1)))
    assert {pair.verdict for pair in on_one + over_many} == {"different"}


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005], 4) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize("levels", [4, 10**9], ids=["ties", "no ties"])
def test_equal_algorithms_are_called_different_about_once_in_twenty(levels):
    rng, alarms = np.random.default_rng(levels), []
    for _ in range(400):
        values = rng.integers(0, levels, (20, 3)).astype(float)
        # Instances differ greatly, which a test over them must not mind.
        by_instance = values + 10**10 * rng.integers(0, 9, (20, 1))
        found = (
            [kruskal_wallis(values.T)],
            compare_runs(list(values.T)),
            [friedman(by_instance)],
            compare_instances(by_instance),
        )
        alarms.append([any(own.verdict == "different" for own in some) for some in found])
    assert all(0.015 <= rate <= 0.08 for rate in np.mean(alarms, axis=0))


def test_too_little_gives_a_remark_and_no_verdict():
    low, high, same = np.array([1.0, 2, 3]), np.array([7.0, 8, 9]), np.ones(30)
    assert [kruskal_wallis(own).verdict for own in ([low], [same, same], [low[:1], high[:1]])] == [
        "one algorithm",
        "all tied",
        "too few",
    ]
    assert [compare_runs(own)[0].verdict for own in ([low, high], [same, same], [same, same + 1])] == [
        "too few",
        "all tied",
        "different",
    ]
    assert compare_instances(np.column_stack([low, high]))[0].verdict == "too few"
    assert friedman(np.ones((9, 3))).verdict == "all tied" and len(set(tidy([0.1 + 0.2, 0.3]))) == 1


def test_a_deterministic_method_is_a_constant_and_no_sample_of_one():
    pair, _, untested = compare_runs([np.arange(10.0), np.array([20.0]), np.array([30.0])], {1, 2})
    assert (pair.trial.test, pair.p_holm, pair.winner, untested.verdict) == ("sign", 2 * 2 / 2**10, 0, "no chance")


def test_the_interval_covers_the_mean_as_often_as_it_says():
    rng = np.random.default_rng(0)
    intervals = [mean_interval(rng.gamma(4, size=20)) for _ in range(400)]
    assert 0.91 <= np.mean([low <= 4 <= high for low, high in intervals]) <= 0.98
    assert mean_interval([1.0] * 4) is None and mean_interval([2.0] * 5) == (2, 2)


@pytest.mark.parametrize(("ours", "theirs"), [(20, 20), (5, 30), (100, 10)])
def test_a_perfect_replication_is_called_one_as_often_as_the_interval_says(ours, theirs):
    rng = np.random.default_rng(ours)
    trials = [
        (replication_interval(rng.gamma(9, size=ours).tolist(), theirs), rng.gamma(9, size=theirs).mean())
        for _ in range(1000)
    ]
    assert 0.92 <= np.mean([low <= mean <= high for (low, high), mean in trials]) <= 0.97


@pytest.mark.parametrize("algorithms", [2, 3, 5, 25])
def test_the_sizes_that_are_said_to_do_are_the_least_that_do(algorithms):
    pairs, places = algorithms * (algorithms - 1) // 2, np.arange(float(algorithms))
    for fewer, verdict in ((0, "different"), (1, "too few")):
        over_many = compare_instances(np.tile(places, (signs_needed(pairs) - fewer, 1)))
        on_one = compare_runs([np.arange(runs_needed(pairs) - fewer) + 100 * place for place in places])
        assert {pair.verdict for pair in on_one + over_many} == {verdict}


def test_relative_measures_give_each_instance_the_same_weight():
    values = np.array([[200.0, 220, 210], [1030, 1000, 1010]])
    assert relative_deviations(values, "makespan", False) == pytest.approx([1.5, 5, 3])
    assert relative_deviations(np.array([[0.0, 4, 1], [0, 0, 0]]), "ai_min", True) == pytest.approx([50, 0, 37.5])
    assert pooled(values, [[0, 1]]).tolist() == [[615, 610, 610]] and (pooled(values, [[1], [0]]) == values[::-1]).all()


def test_pairs_that_differ_ease_the_correction_for_the_last():
    leads = np.array([1.0, 2, 3, 4, 5, -6, *[0] * 14])
    assert compare_instances(np.column_stack([0 * leads, leads, 100 + 0 * leads]))[0].verdict == "not shown"
