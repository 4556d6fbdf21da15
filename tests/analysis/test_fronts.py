"""Stored fronts, on their way to indicators, summaries and tests."""

import shutil
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fjsp import analysis
from fjsp.analysis.report.headlines import cautions, headlines
from fjsp.analysis.tables.study_tables import tabulate
from fjsp.cli.tables_display import print_tables
from fjsp.inputs.errors import InputError, InputWarning
from fjsp.study.front_reference import read_reference
from tests.fronts import FRONTS, HYPERVOLUMES, store_fronts
from tests.helpers import EXAMPLES

HEADER = "instance,kind,makespan,ai_min\n"
FIXED = HEADER + "gonzalez-3x2,ideal,0,1\ngonzalez-3x2,nadir,40,0\ngonzalez-3x2,reference_point,40,0\n"
FIXED_VOLUMES = {"nsga2": (15 * 0.5 + 10) / 40, "moead": (5 * 0.25 + 15 * 0.75) / 40}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return store_fronts(tmp_path_factory.mktemp("fronts") / "out")


def means(results):
    return analysis.summary_table(results).set_index("algorithm")["mean"].to_dict()


def test_every_figure_is_of_the_indicator(folder, capsys):
    results = analysis.load(folder)
    summary, runs = analysis.summary_table(results), analysis.indicator_table(results)
    assert means(results) == pytest.approx(HYPERVOLUMES) and set(summary.indicator) == {"hypervolume"}
    assert summary[["bound", "best_gap_percent", "published_mean", "makespan_2"]].isna().all(axis=None)
    assert list(runs.replication) == [1, 2, 3, 4, 5] * 2 and list(runs.epsilon) == [0.25] * 5 + [0.5] * 5
    assert analysis.coverage_table(results).iloc[0, -4:].tolist() == ["nsga2", "moead", 0.5, 0]
    assert analysis.robustness_table(results).empty and len(results.fronts) == 25
    print_tables(tabulate(results.run_sets, None))
    printed = capsys.readouterr().out
    assert "hypervolume, higher is better (pareto(makespan,ai_min)" in printed and "0.5850" in printed


@pytest.mark.parametrize("indicator", ["hypervolume", "igd_plus", "epsilon"])
def test_the_better_front_wins_although_its_first_point_is_worse(tmp_path, indicator):
    fronts = {"nsga2": [(10, 0), (30, 0.25)], "moead": [(11, 1)]}
    results = analysis.load(store_fronts(tmp_path / "out", lambda run: fronts[run.group.label]), indicator=indicator)
    assert analysis.instance_tests(results).iloc[-1][["indicator", "better"]].tolist() == [indicator, "moead"]
    assert analysis.ranking_table(results).algorithm[0] == results.best().algorithm == "moead"


def test_a_stored_run_has_its_front_and_a_selection_keeps_its_scale(folder):
    results = analysis.load(folder).only(algorithm="moead")
    assert means(results) == pytest.approx({"moead": HYPERVOLUMES["moead"]})
    run = results.result(results.runs.run_id[2])
    assert [(point.value, point.metrics["ai_min"]) for point in run.front] == FRONTS["moead"]
    assert [len(each.keys) for each in run.front_trace] == [1, 2] and len(run.front[1].schedule) == 6
    with pytest.raises(InputError, match="no finished run has the id"):
        results.result("none")


def test_equal_runs_of_one_point_tie(tmp_path):
    results = analysis.load(store_fronts(tmp_path / "out", lambda run: [(10, 0)]))
    assert means(results) == pytest.approx({"nsga2": 1.21, "moead": 1.21})
    assert set(analysis.instance_tests(results).verdict) == {"all tied"}
    assert "ties throughout" in next(headlines(results.comparison()))
    for plot in (analysis.plot_fronts, analysis.plot_attainment, analysis.plot_parallel_coordinates):
        plot(results).draw_without_rendering()


def test_folders_and_blocks_share_a_scale_whatever_their_order_of_measures(tmp_path):
    one = store_fronts(tmp_path / "one", algorithms=["nsga2"])
    other = store_fronts(tmp_path / "other", algorithms=["moead"], pareto=["ai_min", "makespan"])
    results = analysis.load(one, other)
    assert means(results) == pytest.approx(HYPERVOLUMES) and analysis.instance_tests(results).better[1] == "nsga2"
    curves = analysis.plot_convergence(results).axes[0].lines
    assert [line.get_ydata()[0] for line in curves] == pytest.approx([1.1 * 0.1, 0.35 * 0.85])
    blocks = [
        {"name": "a", "algorithms": "nsga2"},
        {"name": "b", "algorithms": "moead", "pareto": ["ai_min", "makespan"]},
    ]
    blocks.append({"name": "c", "max": "rank", "algorithms": [{"name": "moead", "label": "alone"}]})
    found = means(analysis.load(store_fronts(tmp_path / "blocks", blocks=blocks)))
    assert found == pytest.approx(HYPERVOLUMES | {"alone": 0.21})


def test_a_users_measure_is_read_from_the_column_value(tmp_path):
    results = analysis.load(store_fronts(tmp_path / "out", pareto=[f"{EXAMPLES}/total_completion.py", "ai_min"]))
    assert means(results) == pytest.approx(HYPERVOLUMES)
    assert analysis.reference_table(results).iloc[1, -2:].tolist() == [30, 0]


def test_failed_runs_count_in_no_scale(tmp_path):
    results = analysis.load(
        store_fronts(tmp_path / "out", lambda run: FRONTS["moead"] if run.replication == 2 else None)
    )
    assert list(analysis.indicator_table(results).replication) == [2, 2]
    assert any("further runs can change the indicators" in each for each in cautions(results.comparison()))
    assert "No run has finished" in analysis.write_report(store_fronts(tmp_path / "no", lambda run: None)).read_text()


def test_lost_fronts_are_an_error(folder, tmp_path):
    shutil.rmtree(shutil.copytree(folder, tmp_path / "copy") / "fronts")
    with pytest.raises(InputError, match="is missing; see 'fjsp verify'"):
        analysis.load(tmp_path / "copy")


def test_families_have_only_their_indicator_beside_blocks_that_have_measures(tmp_path):
    blocks = [{"name": "front"}, {"name": "plain", "objective": "makespan", "algorithms": "rkga"}]
    instances = [{"generate": "fuzzify", "from": "gonzalez-3x2", "spread": 0.9, "count": 2}]
    tables = tabulate(analysis.load(store_fronts(tmp_path / "out", blocks=blocks, instances=instances)).run_sets, None)
    rows = [(row.measure, round(row.mean, 9), row.relative_percent) for row in tables.family_rows]
    assert rows == [("hypervolume", 0.585, 0), ("hypervolume", 0.385, 100), ("makespan", 12, None)]
    assert {point.block for point in tables.curves} == {"plain"}


def test_a_study_fixes_the_scale_without_changing_its_runs(folder, tmp_path):
    Path("mine.csv").write_text(FIXED)
    out = store_fronts(tmp_path / "out", reference="mine.csv", indicator="epsilon")
    Path("mine.csv").unlink()
    assert list(analysis.load(out).runs.run_id) == list(analysis.load(folder).runs.run_id)
    assert set(analysis.summary_table(analysis.load(out)).indicator) == {"epsilon"}
    assert means(analysis.load(out, indicator="hypervolume")) == pytest.approx(FIXED_VOLUMES)
    with pytest.raises(InputError, match=r"differ in their indicator.*--indicator"):
        analysis.load(out, store_fronts(tmp_path / "other", indicator="igd_plus"))
    with pytest.raises(InputError, match="reference_point: this key is for fronts"):
        store_fronts(tmp_path / "plain", pareto=None, algorithms="rkga", reference_point=2)


def test_a_stated_scale_holds_for_other_runs(folder, tmp_path):
    whole = analysis.load(folder)
    analysis.reference_table(whole).to_csv("scale.csv", index=False, sep=";")
    alone = analysis.load(store_fronts(tmp_path / "out", algorithms="moead"), reference="scale.csv")
    pd.testing.assert_frame_equal(*(analysis.indicator_table(each.only(algorithm="moead")) for each in (whole, alone)))
    assert "which were fixed beforehand" in analysis.method_paragraph(alone)
    assert means(analysis.load(folder, reference_point=1))["nsga2"] == pytest.approx(0.375)


def test_rows_that_fit_nothing_and_runs_beyond_the_reference_point_are_pointed_out(folder):
    Path("mine.csv").write_text(HEADER + "gonzalez-3x2,reference_point,18,0\nft06,front,1,1\n")
    with pytest.warns(InputWarning, match="line 3: 1 row"):
        results = analysis.load(folder, reference="mine.csv")
    assert any("no point of 5 runs" in each for each in cautions(results.comparison()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "mine.csv"),
        ("10 0\n15 0.5", "expected a header"),
        (HEADER + "ft06,front,1,1", "no row fits.*expected_makespan, ai_min"),
        (HEADER + "gonzalez-3x2,front,1,", "no row fits"),
        (HEADER + "gonzalez-3x2,front,1,0,5", "line 2: a cell has no heading"),
        (HEADER + "gonzalez-3x2,front,nan,1", "line 2: expected a number"),
        (HEADER + "gonzalez-3x2,nadr,1,1", "did you mean 'nadir'"),
        (HEADER + "gonzalez-3x2,ideal,1,1", "give both"),
        (HEADER + "gonzalez-3x2,ideal,1,0\ngonzalez-3x2,nadir,9,1", "ai_min is maximised"),
        (FIXED + "gonzalez-3x2,nadir,41,0", "line 5: .* another nadir"),
        ("instance,kind,makespan,expected_makespan\na,front,1,1", "named twice"),
    ],
)
def test_a_bad_reference_is_refused_with_the_cause(folder, text, cause):
    Path("mine.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        analysis.load(folder, reference="mine.csv")


@pytest.mark.filterwarnings("ignore::fjsp.inputs.errors.InputWarning")
@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(FIXED)), st.integers(0, 9), st.text(',;"\n\r\0 -.e9x', max_size=4))
def test_a_damaged_reference_is_read_or_refused(place, cut, put):
    Path("mine.csv").write_text(FIXED[:place] + put + FIXED[place + cut :])
    with suppress(InputError):
        assert all(abs(value) < 1e100 for row in read_reference(Path("mine.csv")).rows for value in row.values.values())
