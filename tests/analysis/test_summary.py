from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd
import pytest

import fjsp
from fjsp import analysis
from fjsp.analysis.papers.published import has_papers_setup, paper_columns, published_figure, published_for_family
from fjsp.instances.catalogue.library import add_path
from fjsp.results.outcome import RunOutcome
from fjsp.search.running import run_alone
from fjsp.study.loading import find_study, load_study
from fjsp.study.plan import RunGroup
from tests.helpers import groups_of, outside_material, store_study, task_of, write_study, write_tables


def study_tables_of(tmp_path, samples=None, **changes):
    folder = store_study(write_study(tmp_path, **changes), tmp_path / "out")
    write_tables(folder, samples)
    return pd.read_parquet(folder.path / "runs"), folder.path / "report"


@pytest.mark.parametrize(("objective", "best"), [("makespan", "min"), ("makespan<=999", "min"), ("ai_avg", "max")])
def test_the_summary_agrees_with_pandas_and_keeps_names_as_text(tmp_path, objective, best):
    runs, report = study_tables_of(
        tmp_path, runs=6, objective=objective, algorithms=[{"name": "rkga", "label": "=1+1"}]
    )
    row = pd.read_csv(report / "summary.csv").iloc[0]
    expected = runs.value.agg(["count", best, "mean", "std"])
    assert row[["runs", "best", "mean", "std"]].tolist() == pytest.approx(expected.tolist())
    assert row.algorithm == "'=1+1"


def test_a_family_averages_over_its_instances(tmp_path):
    instances = [{"generate": "fuzzify", "from": "la16", "count": 3}, "lei01"]
    runs, report = study_tables_of(tmp_path, samples=10, instances=instances, algorithms=["rkga"])
    figures = pd.read_csv(report / "families.csv").set_index("measure")
    members = runs.merge(pd.read_csv(report / "simulation.csv")[["run_id", "me_percent"]]).query(
        "family == 'la16-fuzzy'"
    )
    assert figures.index.tolist() == ["makespan", "me_percent"] and figures.runs.tolist() == [9, 9]
    for measure, column in (("makespan", "value"), ("me_percent", "me_percent")):
        expected = members.groupby("instance")[column].agg(["min", "mean", "max"]).mean()
        assert figures.loc[measure, ["best", "mean", "worst"]].tolist() == pytest.approx(expected.tolist())


def group(instance, *arguments, generations=500, **settings):
    return RunGroup("", "label", task_of(instance, {"generations": generations}, *arguments, **settings), None, 0, "")


def test_a_papers_figure_stands_only_beside_the_same_problem_and_method():
    lei01 = fjsp.load_instance("lei01")
    assert published_figure(group(replace(lei01, name="mine"))).mean == 210.45
    assert published_figure(group(lei01, "ai_min")) is None
    one_sided = published_figure(group(lei01, "ai_min", due_dates="one-sided"))
    assert one_sided.mean == 0.693155 and "inferred" in one_sided.source
    assert published_figure(group(lei01.with_due_dates("doublet"), "ai_min")).mean == 0.883247
    assert published_figure(group(lei01, algorithm="smga")).best == (146 + 2 * 212 + 272) / 4
    assert published_figure(group(lei01.with_due_dates("total-work"), "ai_min")) is None
    assert published_figure(group(lei01, rule="componentwise")) is None
    assert published_figure(group(lei01, crossover="tpx")) is None
    assert published_figure(group(replace(lei01, jobs=lei01.jobs[1:]))) is None


def test_other_settings_and_budgets_are_marked():
    assert [
        has_papers_setup(own) for own in groups_of(load_study(find_study("quickstart"))) if own.label != "tabu-memetic"
    ] == [True, False] * 2
    assert not has_papers_setup(group("lei01", generations=499))
    assert not has_papers_setup(group("lei01", population=50))


def test_the_random_instances_figures_go_by_their_original():
    drafts = load_study(find_study("gonzalez")).drafts
    found = {(d.group.block, d.group.instance): published_for_family(d.group) for d in drafts[::10]}
    assert found["l123", "la12-fuzzy-1"]["makespan"].mean == 1040.13
    assert found["baseline", "la13-fuzzy-1"]["makespan"].mean == 1155.07
    assert (
        found["f1", "la11-fuzzy-1"]["f_later_percent"].mean == 4.62 and "f_percent" not in found["f1", "la11-fuzzy-1"]
    )
    assert all(has_papers_setup(draft.group) for draft in drafts[::10])


def test_other_random_instances_get_no_figure_and_other_targets_a_mark():
    fuzzy = fjsp.generate("due-dates", fjsp.generate("fuzzify", "la11"))
    model = ("makespan<=9999,max_tardiness<=0,max_idleness<=0", "componentwise", "goal-ga")
    own = group(fuzzy, *model, generations=200)
    assert published_for_family(own) and not has_papers_setup(own)
    assert not published_for_family(group(fuzzy.with_due_dates("total-work"), *model))
    assert not published_for_family(group(fjsp.generate("fuzzify", fuzzy, settings={"spread": 1}), *model))


@pytest.fixture(scope="module")
def oviedo(tmp_path_factory):
    """A catalogue that has the collection."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FJSP_DATA_DIR", catalogue := str(tmp_path_factory.mktemp("catalogue")))
        add_path(outside_material("instances/oviedo"), replace=False)
    return catalogue


@pytest.mark.parametrize(
    ("study", "figures"),
    [
        ("lei-representations", 48),
        ("lei-smga", 60),
        ("palacios-fig1", 24),
        ("palacios-full-satisfaction", 10),
        ("palacios-table1", 12),
        ("palacios-fig2", 12),
    ],
)
def test_the_shipped_studies_find_all_their_figures(cli, monkeypatch, oviedo, study, figures):
    assert "'fjsp instances fetch oviedo' brings it" in cli("run", study, status=2).err
    monkeypatch.setenv("FJSP_DATA_DIR", oviedo)
    matched = [own for own in groups_of(load_study(find_study(study))) if published_figure(own)]
    assert len(matched) == figures and all(map(has_papers_setup, matched))
    for own in matched:
        is_stand_in = own.task.algorithm.name == "smga" or own.task.problem.due_dates == "total-work"
        assert paper_columns(published_figure(own), [])["published_setup"] != is_stand_in


@pytest.mark.usefixtures("without_charts")
def test_a_stand_in_is_marked_and_not_counted_as_the_papers_method(tmp_path):
    def quick(run):
        return RunOutcome(datetime.now(UTC), run_alone(task_of("lei01", {"generations": 2}), run.seed))

    study = write_study(tmp_path, runs=5, stop=None, algorithms=["rkga", "smga"])
    page = analysis.write_report(store_study(study, tmp_path / "out", quick).path).read_text()
    assert "smga ‡" in page and "smga is our stand-in" in page and "of 1 case:" in page
    rows = pd.read_csv(tmp_path / "out/report/summary.csv")
    assert rows.published_setup.tolist() == [True, False]
    assert (rows.replication_low < rows.interval_low).all() and (rows.interval_high < rows.replication_high).all()


def test_runs_with_one_value_give_no_verdict_against_a_papers_mean():
    figure = published_figure(group("lei01"))
    verdicts = [
        paper_columns(figure, own)["published_in_interval"] for own in ([210.45] * 9, [210] * 9, [200, 201] * 9)
    ]
    assert verdicts == [True, None, False]
