"""The rank tests with ties, against counting every arrangement."""

from itertools import permutations, product

import numpy as np
import pytest
from scipy import stats

from fjsp.analysis.statistics import permutations as distributions
from fjsp.analysis.statistics.many_instances import compare_instances, friedman
from fjsp.analysis.statistics.one_instance import compare_runs, kruskal_wallis
from fjsp.analysis.statistics.verdicts import tidy


def at_optimum(runs, worse):
    return np.array([55.0] * (runs - worse) + [56.0 + run for run in range(worse)])


def test_ten_runs_at_the_optimum_are_not_shown_to_beat_six_at_it_and_four_worse():
    samples = [at_optimum(10, 0), at_optimum(10, 4)]
    (pair,), whole = compare_runs(samples), kruskal_wallis(samples)
    assert [pair.trial.p, whole.p] == pytest.approx([2 * 210 / 4845] * 2)
    assert (pair.verdict, whole.verdict, pair.trial.effect) == ("not shown", "not shown", 0.7)


@pytest.mark.parametrize("seed", range(12))
def test_mann_whitney_with_ties_is_scipys_permutation_test(seed):
    rng = np.random.default_rng(seed)
    one, other = rng.integers(0, 3, 2 + seed % 5) + 0.0, rng.integers(0, 5, 7 - seed % 4) + 0.0
    expected = stats.mannwhitneyu(one, other, method=stats.PermutationMethod()).pvalue
    assert [compare_runs(pair)[0].trial.p for pair in ([one, other], [other, one])] == pytest.approx([expected] * 2)


@pytest.mark.parametrize(("runs", "error"), [(60, 1e-12), (100, 0.015), (1000, 0.015)])
def test_a_few_worse_runs_among_many_tied_ones_have_the_hypergeometric_p(runs, error):
    samples = [at_optimum(runs, 0), at_optimum(runs, 4)]
    (pair,) = compare_runs(samples)
    assert pair.trial.p == pytest.approx(2 * stats.hypergeom.pmf(0, 2 * runs, 4, runs), abs=error)
    assert compare_runs([each[::-1] for each in samples]) == [pair]


@pytest.mark.parametrize("shift", [0, 1, 2, 3, 5, 20])
def test_sampled_p_values_are_near_the_exact_ones_and_a_bound_is_never_below(monkeypatch, shift):
    rng = np.random.default_rng(shift)
    values = np.column_stack([rng.integers(0, 9, 50), rng.integers(0, 9, 50) + shift]).astype(float)

    def p_values():
        return [compare_runs([values[:35, 0], values[:, 1]])[0].trial.p, compare_instances(values)[0].trial.p]

    exact = p_values()
    monkeypatch.setattr(distributions, "MOST_EXACT_RUNS", 0)
    monkeypatch.setattr(distributions, "MOST_RECOUNTED_RUNS", 0)
    monkeypatch.setattr(distributions, "MOST_EXACT_DIFFERENCES", 0)
    for counted, sampled in zip(exact, p_values(), strict=True):
        if counted > 1e-6:
            assert sampled == pytest.approx(counted, abs=0.06 * counted**0.5 + 2e-4)
        else:
            assert 0.999 * counted <= sampled <= 500 * counted


@pytest.mark.parametrize("worse", [9, 12, 14, 16])
def test_a_p_on_which_holms_correction_turns_is_exact_for_a_hundred_runs_each(worse):
    (pair,) = compare_runs([at_optimum(100, 0), at_optimum(100, worse)])
    assert pair.trial.p == pytest.approx(2 * stats.hypergeom.pmf(0, 200, worse, 100))


def test_clear_differences_in_a_large_study_survive_holms_correction_for_fifty_algorithms():
    values = np.random.default_rng(0).integers(0, 9, (600, 2)) + np.array([0.0, 4.0])
    assert all(1225 * pair.trial.p < 0.001 for pair in compare_runs(list(values[:70].T)) + compare_instances(values))


@pytest.mark.parametrize("sizes", [(2, 2, 3), (4, 1, 2), (2, 2, 2, 1)])
def test_kruskal_wallis_with_ties_by_counting(sizes):
    values, cuts = np.array([1.0, 1, 1, 2, 4, 2, 5]), np.cumsum(sizes)[:-1]
    dealt = np.array(list(permutations(stats.rankdata(values))))
    spreads = sum(each.sum(axis=1) ** 2 / each.shape[1] for each in np.split(dealt, cuts, axis=1))
    found = distributions.kruskal_wallis_p(distributions.doubled_ranks(values), sizes)
    assert found == pytest.approx(np.mean(spreads >= spreads[0] - 1e-9))


def test_kruskal_wallis_on_many_tied_runs_is_sampled():
    # As extreme are just the arrangements in which one algorithm has all three worse runs. Chi-squared gives 0.045.
    found = kruskal_wallis([at_optimum(10, 0), at_optimum(10, 0), at_optimum(10, 3)])
    assert found.p == pytest.approx(3 * 120 / 4060, abs=0.01) and found.verdict == "not shown"


@pytest.mark.parametrize("most_states", [100_000, 0], ids=["exact", "sampled"])
def test_friedman_with_ties_by_counting(monkeypatch, most_states):
    monkeypatch.setattr(distributions, "_MOST_STATES", most_states)
    values = np.array([[1.0, 1, 2], [1, 2, 3], [4, 4, 4], [1, 3, 2], [1, 2, 2], [2, 1, 3]])
    dealt = np.array(list(product(*map(permutations, stats.rankdata(values, axis=1).tolist()))))
    spreads = (dealt.sum(axis=1) ** 2).sum(axis=1)
    assert friedman(values).p == pytest.approx(np.mean(spreads >= spreads[0]), abs=1e-12 if most_states else 0.01)


def test_wilcoxon_is_exact_on_many_instances_with_equal_differences():
    leads = np.array([1.0] * 48 + [-1.0] * 32)
    (pair,) = compare_instances(np.column_stack([0 * leads, leads]))
    assert pair.trial.p == pytest.approx(stats.binomtest(48, 80).pvalue)


def test_differences_that_part_only_by_the_rounding_of_means_are_tied():
    means, leads = np.array([5.0, 50, 500, 5000, 7, 70, 700]), np.array([1, 1, 1, -1, 1, 1, 1]) / 3
    (pair,) = compare_instances(tidy(np.column_stack([means, means + leads])))
    assert (pair.trial.p, pair.trial.effect) == pytest.approx((16 / 128, 6 / 7))


def test_a_pair_that_ties_throughout_counts_in_holms_correction():
    tied, apart, _ = compare_runs([at_optimum(6, 0), at_optimum(6, 0), at_optimum(6, 6)])
    assert (tied.verdict, apart.p_holm) == ("all tied", pytest.approx(3 * 2 / 924))
