from datetime import UTC, datetime

import pandas as pd
import pytest
from scipy import stats

import fjsp
from fjsp import analysis
from fjsp.results.outcome import RunOutcome
from tests.helpers import outcome_of, store_study, write_study

WEAK = {"name": "rkga", "label": "weak", "population": 2, "stop": {"generations": 0}}
STRONG = {"name": "rkga", "label": "strong", "population": 30}


def stored(place, name="out", outcome=outcome_of, **changes):
    return store_study(
        write_study(place, **{"runs": 6, "algorithms": [WEAK, STRONG]} | changes), place / name, outcome
    ).path


def test_objectives_are_kept_apart_and_each_has_its_direction(tmp_path):
    blocks = [{"name": "short"}, {"name": "punctual", "objective": "ai_avg"}]
    results = analysis.load(out := stored(tmp_path, blocks=blocks))
    runs, summary = pd.read_parquet(out / "runs"), analysis.summary_table(results)
    for row in summary.itertuples():
        values = runs[(runs.block == row.block) & (runs.algorithm == row.algorithm)].value
        ends = (values.min(), values.max())[:: 1 if row.block == "short" else -1]
        assert (row.best, row.worst, row.median, row.std) == pytest.approx((*ends, values.median(), values.std()))
        assert row.interval_low < row.mean < row.interval_high
    pairs = analysis.instance_tests(results).dropna(subset="first")
    assert pairs.better.tolist() == ["strong"] * 2 and "strong is better than weak" in pairs.sentence.iloc[1]
    samples = runs[runs.block == "punctual"].groupby("algorithm").value.apply(list)
    assert pairs.p.iloc[1] == pytest.approx(stats.mannwhitneyu(*samples).pvalue)
    assert summary.mean_gap_percent.isna().tolist() == [False, False, True, True]
    with pytest.raises(fjsp.InputError, match=r"cannot be compared.*only\(block='short'\)"):
        analysis.plot_convergence(results)
    assert results.only(block="punctual").best().value == runs[runs.block == "punctual"].value.max()


def test_over_instances_each_counts_once(tmp_path):
    results = analysis.load(stored(tmp_path, runs=2, instances=[{"generate": "fuzzify", "from": "lei01", "count": 6}]))
    (test,) = analysis.overall_tests(results).itertuples()
    assert (test.better, test.p, test.wins, test.ties, test.losses) == ("strong", 2 / 2**6, 0, 0, 6)
    ranking = analysis.ranking_table(results).set_index("algorithm")
    assert ranking.mean_rank.to_dict() == {"strong": 1, "weak": 2}
    assert ranking.diff_mean["weak"] == pytest.approx(ranking["mean"].diff().iloc[1])
    assert set(analysis.instance_tests(results).verdict) == {"too few"}


@pytest.mark.usefixtures("without_charts")
def test_failed_and_missing_runs_are_shown(tmp_path):
    def failing(run):
        return RunOutcome(datetime.now(UTC), error="Boom: no") if run.group.label == "weak" else outcome_of(run)

    out = stored(tmp_path, outcome=failing)
    (out / "study.yaml").write_text((out / "study.yaml").read_text().replace("runs: 6", "runs: 7"))
    table = analysis.missing_table(analysis.load(out))[["algorithm", "finished", "failed", "missing", "cause"]]
    assert table.to_numpy().tolist() == [["weak", 0, 6, 1, "Boom: no"], ["strong", 6, 0, 1, "not run yet"]]
    page = analysis.write_report(out).read_text()
    assert "Incomplete: 6 runs failed and 2 runs missing" in page and "6 of 7" in page and ">nan" not in page.lower()


def test_several_folders_never_pool_their_runs(tmp_path):
    first, second = stored(tmp_path, "a"), stored(tmp_path, "b", seed=8, algorithms=[STRONG])
    results = analysis.load(first, second, stored(tmp_path, "c", max="componentwise", runs=1, algorithms=[WEAK]))
    table = analysis.summary_table(results)[["algorithm", "max", "runs"]].to_numpy().tolist()
    assert table == [
        ["weak", "rank", 6],
        ["strong (a)", "rank", 6],
        ["strong (b)", "rank", 6],
        ["weak", "componentwise", 1],
    ]
    some = results.only(algorithm="strong (b)")
    assert len(some.runs) == 6 and len(some.schedules) == 6 * 150 and some.styles == results.styles
    with pytest.raises(fjsp.InputError, match="did you mean 'weak'"):
        results.only(algorithm="week")
    with pytest.raises(fjsp.InputError, match="named twice"):
        analysis.load(first, first)


def test_under_goals_the_one_that_decides_is_shown_and_unequal_effort_is_flagged(tmp_path):
    out = stored(tmp_path, objective="makespan<=2000,ai_avg", algorithms=[WEAK, STRONG | {"stop": {"generations": 99}}])
    page, results = analysis.write_report(out).read_text(), analysis.load(out)
    assert f">{results.only(algorithm='strong').runs.ai_avg.mean():.4f}<" in page and "lower is better" not in page
    assert "a lead may come from a larger budget" in page and analysis.ranking_table(results).diff_mean.isna().all()
    assert len(analysis.summary_table(results).merge(analysis.robustness_table(results, 5).drop(columns="runs"))) == 2


def test_a_path_in_place_of_results_is_explained():
    functions = [getattr(analysis, name) for name in set(analysis.__all__) - {"Results", "load", "write_report"}]
    for function in [*functions, fjsp.simulate]:
        with pytest.raises(fjsp.InputError, match=f"{function.__name__}: expected a Results?, from .*, got str"):
            function("results/quickstart")
