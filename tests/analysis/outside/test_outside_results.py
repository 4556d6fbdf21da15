"""Results from elsewhere beside stored runs: what is compared, what is tested, and how it is marked."""

import warnings
from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from fjsp import InputError, InputWarning, analysis
from fjsp.analysis.outside.loading import outside_run_sets
from fjsp.cli.main import app
from fjsp.model.instance import MaintenanceWindow
from fjsp.model.tfn import duration
from tests.helpers import repeatable_part, store_study, write_study

SHOPS = ["ft06", "la01", "la02", "la03", "la04", "la05", "la16"]
OPTIMA = dict(zip(SHOPS, [55, 666, 655, 597, 590, 593, 945], strict=True))
ALGORITHMS = [
    {"name": "rkga", "label": "weak", "population": 2, "stop": {"generations": 0}},
    {"name": "rkga", "label": "strong", "population": 20, "stop": {"generations": 3}},
]
MARKUP = "<b>$x_1$&"
PAPER = "instance,algorithm,best,mean,std,runs\n" + "".join(
    f"{shop.upper()},TS,{optimum},{optimum + 0.5},0.25,30\n" for shop, optimum in OPTIMA.items()
)
RIVAL = "instance,algorithm,value\n" + "".join(
    f"{shop},{MARKUP},{2000 + run}\n" for shop in SHOPS[:3] for run in range(6)
)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    place = tmp_path_factory.mktemp("outside")
    return store_study(write_study(place, runs=6, instances=SHOPS, algorithms=ALGORITHMS), place / "out").path


@pytest.fixture(scope="module")
def blocks(tmp_path_factory):
    place = tmp_path_factory.mktemp("blocks")
    objectives = {"a": "makespan", "b": "makespan", "agreement": "ai_avg", "goals": "ai_min,makespan"}
    parts = [{"name": name, "objective": objective} for name, objective in objectives.items()]
    return store_study(write_study(place, runs=2, algorithms=ALGORITHMS[:1], blocks=parts), place / "out").path


def files(place, **texts):
    for name, text in texts.items():
        (place / f"{name}.csv").write_text(text)
    return [place / f"{name}.csv" for name in texts]


def loaded(folder, place, **texts):
    """The results with these tables, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        results = analysis.load(folder, outside=files(place, **texts))
    return results, [str(each.message) for each in caught]


def outside_rows(results):
    return analysis.summary_table(results).query("unchecked")


def test_the_summary_has_just_the_figures_that_are_given(out, tmp_path):
    results, said = loaded(out, tmp_path, paper=PAPER, rival=RIVAL)
    table = analysis.summary_table(results)
    paper, rival = (table.set_index(["algorithm", "instance"]).loc[name, "la01"] for name in ("TS", MARKUP))
    assert not said and paper[["runs", "best", "mean", "std", "best_gap_percent"]].tolist() == [30, 666, 666.5, 0.25, 0]
    assert paper[["median", "worst", "interval_low", "seconds", "evaluations", "failed"]].isna().all()
    assert rival[["runs", "best", "median", "worst"]].tolist() == [6, 2000, 2002.5, 2005]
    assert set(table.query("unchecked").algorithm) == {"TS", MARKUP} and paper.source.endswith("paper.csv")
    alone = analysis.summary_table(analysis.load(out))
    assert table.query("not unchecked")[alone.columns].fillna(0).values.tolist() == alone.fillna(0).values.tolist()
    assert results.best("la01").algorithm == "strong" and len(results.runs) == 84
    assert analysis.summary_table(results.only(algorithm="TS"))["mean"].tolist() == [v + 0.5 for v in OPTIMA.values()]


def test_only_runs_are_tested_on_an_instance(out, tmp_path):
    results, _ = loaded(out, tmp_path, paper=PAPER, rival=RIVAL)
    tests = analysis.instance_tests(results).query("instance == 'la01'")
    pairs = tests.dropna(subset="first").set_index(["first", "second"])
    assert pairs.index.tolist() == [("weak", "strong"), ("weak", MARKUP), ("strong", MARKUP)]
    ours = results.runs.query("instance == 'la01' and algorithm == 'strong'").value
    method = stats.PermutationMethod()
    pair = pairs.loc["strong", MARKUP]
    assert pair.p == pytest.approx(stats.mannwhitneyu(ours, range(2000, 2006), method=method).pvalue)
    assert pairs.p_holm.min() == pytest.approx(3 * pairs.p.min()) and pairs.unchecked.tolist() == [False, True, True]
    assert pd.isna(pair.time_ratio) and f"better than {MARKUP} (unchecked)" in pair.sentence
    assert "No runs are given for TS (unchecked)" in tests.sentence.iloc[0]


def test_an_algorithm_on_some_instances_gets_a_ranking_of_its_own(out, tmp_path):
    results, _ = loaded(
        out, tmp_path, paper=PAPER, rival=RIVAL, old="instance,algorithm,best\nla01,SA,666\nla02,SA,655"
    )
    ranks = analysis.ranking_table(results)[["ranked_with", "instances", "algorithm", "mean_rank"]]
    whole = [["TS", 7, name, rank] for rank, name in enumerate(["TS", "strong", "weak"], 1)]
    part = [[f"TS, {MARKUP}", 3, name, rank] for rank, name in enumerate(["TS", "strong", "weak", MARKUP], 1)]
    assert ranks.values.tolist() == whole + part
    pair = analysis.overall_tests(results).query("instances == 7 and first == 'strong'").iloc[0]
    assert (pair.better, pair.p, pair.p_holm) == ("TS", 2 / 2**7, 6 / 2**7) and pd.isna(pair.significant_losses)
    assert outside_rows(results).query("algorithm == 'SA'")["mean"].isna().tolist() == [True, True]


def test_what_cannot_be_right_gets_a_warning(out, tmp_path):
    rows = ["la01,A,665,670", "la02,A,660,657", "la03,A,597,597.0", "La 61,A,1,2", "mt06.txt,a,55,55", "la03,A,597,597"]
    results, said = loaded(out, tmp_path, paper="\n".join(["instance,algorithm,best,mean", *rows]))
    expected = [
        "the instance 'mt06.txt' is taken as ft06",
        "line 2: the best 665 of A on la01 is below the proven lower bound 666",
        "line 3: the best 660 of A on la02 is worse than its mean",
        "line 5: the instance 'La 61' matches none of the results (nearest: la",
        "'A' and 'a' are taken as one algorithm",
        "line 7 repeats line 4",
    ]
    assert all(part in message for part, message in zip(expected, said, strict=True))
    assert outside_rows(results).instance.tolist() == ["la01", "la02", "la03", "ft06"]


def test_rounding_explains_a_value_just_beyond_a_bound(blocks, tmp_path):
    assert analysis.summary_table(analysis.load(blocks)).bound[0] == 184
    table = "instance,algorithm,mean makespan\nlei01,A,1.8e2\nlei01,B,183.9\nlei01,C,184"
    assert ["of B on lei01 is below" in message for message in loaded(blocks, tmp_path, paper=table)[1]] == [True]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"maintenance": (MaintenanceWindow(1, 5, 9),)},
        {"setups": {(1, 1, 2): duration(3)}},
        {"transport": {(1, 2): duration(3)}},
        {"permutation": True},
    ],
)
def test_a_shipped_name_joins_another_name_only_for_the_same_problem(out, tmp_path, change):
    stored = analysis.load(out).only(instance="la01").run_sets[0]
    problem = replace(stored.problem, instance=replace(stored.problem.instance, name="mine", **change))
    group = replace(stored.group, task=replace(stored.group.task, problem=problem))
    paper = files(tmp_path, paper="instance,algorithm,mean\nla01,TS,700")
    with pytest.warns(InputWarning, match="matches none" if change else "'la01' is taken as mine"):
        joined = outside_run_sets(paper, [replace(stored, instance="mine", group=group)])
    assert len(joined) == (0 if change else 1)


def test_three_numbers_are_a_fuzzy_result_only_on_a_fuzzy_instance(out, blocks, tmp_path):
    with pytest.raises(InputError, match="line 2: TS has three numbers in one cell, but la01 has no fuzzy times"):
        loaded(out, tmp_path, paper="instance,TS\nla01,666/670/690")
    results, _ = loaded(blocks, tmp_path, paper="instance,mean makespan\nlei01,190/200/230")
    assert set(outside_rows(results)["mean"]) == {205}


def test_names_that_clash_stay_apart(out, tmp_path):
    table = "instance,algorithm,mean\nla01,weak,700\nla01,TS,{}"
    results, said = loaded(out, tmp_path, a=table.format(670), b=table.format(680))
    assert results.algorithms == ["weak", "strong", "weak (a)", "TS (a)", "weak (b)", "TS (b)"] and len(said) == 4
    with pytest.raises(InputError, match="line 4: the mean of TS on LA01 differs from that in line 3"):
        loaded(out, tmp_path, a=table.format("670\nLA01,TS,671"))
    with pytest.raises(InputError, match="has both a run's value and its mean"):
        loaded(out, tmp_path, a="instance,algorithm,value,mean\nla01,TS,670,671")
    with pytest.raises(InputError, match="named twice"):
        analysis.load(out, outside=[tmp_path / "a.csv"] * 2)


def test_a_row_joins_only_the_comparisons_that_it_surely_belongs_to(blocks, tmp_path):
    with pytest.raises(InputError, match=r"line 2: .* in a column objective, with 'makespan' or 'ai_avg'"):
        loaded(blocks, tmp_path, paper="instance,algorithm,mean\nlei01,TS,50")
    rows = ["A,Makespan,,260,250,270", "B,,b,260,,", "C,ai_avg,,0.99,0.9,1", "D,,goals,1,,", "E,energy,,1,,"]
    table = "\nlei01,".join(["instance,algorithm,objective,block,mean,min,max", *rows])
    results, said = loaded(blocks, tmp_path, paper=table)
    joined = outside_rows(results)[["algorithm", "block", "best"]].fillna(0).values.tolist()
    assert joined == [["A", "a", 250], ["A", "b", 250], ["B", "b", 0], ["C", "agreement", 1]]
    expected = ["judged by goals", "have the objective 'energy'"]
    assert all(part in message for part, message in zip(expected, said, strict=True))
    assert analysis.ranking_table(results.only(block="agreement")).algorithm.tolist() == ["C", "weak"]


def test_a_footer_is_no_run(blocks, tmp_path):
    table = "instance,algorithm,objective,run,value\nlei01,TS,ai_avg,1,0.90\nlei01,TS,ai_avg,2,0.94\n"
    results, (said,) = loaded(blocks, tmp_path, paper=table + "lei01,TS,ai_avg,Variance,0.0008")
    assert outside_rows(results)[["runs", "mean"]].values.tolist() == [[2, pytest.approx(0.92)]]
    assert said.endswith("paper.csv: line 4 is left out, since 'Variance' is no run's number")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("ai_avg", "-0.2"), ("ai_avg", "92"), ("mean ai_avg", "0.9 ± 3"), ("makespan", "-1"), ("worst makespan", "-200")],
)
def test_a_figure_outside_the_measures_range_is_refused(blocks, tmp_path, header, cell):
    with pytest.raises(InputError, match=r"paper.csv: line 2: the .* of TS on lei01 is impossible, since the"):
        loaded(blocks, tmp_path, paper=f"instance,algorithm,{header}\nlei01,TS,{cell}")


def test_the_report_marks_them_everywhere_and_a_plain_one_drops_them(out, tmp_path):
    before, report = repeatable_part(out), out / "report"
    paper, rival = files(tmp_path, paper=PAPER.replace("666,", "660,"), rival=RIVAL)
    arguments = ["report", str(out), "--instance", "la01", "--with", str(paper), "--with", str(rival)]
    with pytest.warns(InputWarning, match="below the proven lower bound"):
        assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0
    assert pd.read_csv(report / "summary.csv").query("unchecked").algorithm.unique().tolist() == ["TS", MARKUP]
    assert pd.read_csv(report / "outside_files.csv").source.tolist() == [str(paper), str(rival)]
    page = (report / "index.html").read_text()
    assert "<b>" not in page and "is below the proven lower bound" in page
    assert "la16" not in next(line for line in page.splitlines() if "meets the lower bound" in line)
    assert "has a mean on 3 of the 7 instances" in page and "We ran 2 algorithms" in page
    assert "paper.csv and rival.csv" in (report / "latex/method.tex").read_text()
    for name in ("results", "ranking", "ranking-2"):
        assert "TS (unchecked) &" in (report / f"latex/{name}.tex").read_text()
    lines = (report / "latex/results.tex").read_text().splitlines()
    assert not any("dagger" in line for line in lines if "TS (unchecked)" in line or "& strong" in line)
    for chart in ("ranks", "partial-ranks-1", "la01-runs", "la01-convergence"):
        text = " ".join(ElementTree.parse(report / f"figures/{chart}.svg").getroot().itertext())
        assert ("TS (unchecked)" in text) == (chart != "la01-convergence")
    analysis.write_report(out, instances="la01")
    assert not [path for path in report.rglob("*.*") if b"unchecked" in path.read_bytes() or "partial" in path.name]
    assert not (report / "outside_files.csv").exists() and repeatable_part(out) == before
