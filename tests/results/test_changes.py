"""What a changed study does to the stored runs: relabelling, the dry run's forecast, and loading what was set aside."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import fjsp
from fjsp import analysis
from fjsp.analysis.report.wide_table import wide_tables
from fjsp.analysis.tables.study_tables import tabulate
from fjsp.results.changes import foresee_changes
from fjsp.results.checkpoints import CheckpointStore, RunProgress
from fjsp.results.folder import ResultsFolder
from fjsp.results.writer import ResultsWriter
from fjsp.search.checkpoint import Checkpoint
from fjsp.search.running import run_segment
from fjsp.study.loading import load_study
from tests.helpers import EXAMPLES, ROOT, SMALL_STUDY, repeatable_part, runs_of, store_study, tied_shop, write_study
from tests.results.helpers import delete_runs

PLAIN, ISLANDS = SMALL_STUDY["algorithms"]
OUT = Path("out")


def stored(**changes):
    return store_study(write_study(Path(), **changes), OUT)


def stored_with_no_run(**changes):
    return store_study(write_study(Path(), **changes), OUT, outcome=lambda run: pytest.fail(f"{run.group.title} ran"))


def foreseen(**changes):
    study = load_study(write_study(Path(), **changes))
    found = foresee_changes(ResultsFolder(OUT), study)
    to_do = study.size - found.run_index.done(study, study.groups(found.run_index).values())
    return to_do, *([(each.label, each.runs, each.reason) for each in part] for part in (found.kept, found.set_aside))


def test_new_and_swapped_labels_cost_no_run_and_give_the_folder_of_a_fresh_study(cli):
    stored()
    swapped = {"algorithms": [PLAIN | {"label": "islands"}, ISLANDS | {"label": "=GA <b>"}]}
    assert foreseen(**swapped) == (0, [("rkga", 3, "they become islands"), ("islands", 3, "they become =GA <b>")], [])
    stored_with_no_run(**swapped)
    assert repeatable_part(OUT) == repeatable_part(store_study(Path("input.yaml"), Path("fresh")).path)
    assert not (OUT / "superseded").exists()
    cli("verify", OUT, "--rerun", 2)


def test_a_renamed_block_keeps_the_runs_that_depend_on_its_mean():
    def blocks(name, label):
        second = {"name": "second", "stop": {"evaluations": f"mean({name})"}, "algorithms": [PLAIN | {"label": label}]}
        return [{"name": name, "algorithms": [PLAIN]}, second]

    stored(blocks=blocks("first", "a"))
    kept = [("first/rkga", 3, "they become pilot/rkga"), ("second/a", 3, "they become second/b")]
    assert foreseen(blocks=blocks("pilot", "b")) == (0, kept, [])
    stored_with_no_run(blocks=blocks("pilot", "b"))
    assert foreseen(blocks=blocks("pilot", "b"), runs=4) == (5, [], [("second/b", 3, "mean(pilot) will change")])


def test_runs_of_the_first_format_and_runs_that_were_set_aside_are_relabelled_too(cli):
    shutil.copytree(ROOT / "tests/results/format_1", "old")
    study, before = Path("old/study.yaml"), len(pd.read_parquet("old/runs"))
    study.write_text(study.read_text().replace("label: ", "label: new ").replace("first/", "first/new "))
    store_study(study, Path("old"), outcome=None)
    assert pd.read_parquet("old/runs").algorithm.str.startswith("new ").sum() == before
    cli("verify", "old")

    stored()
    stored(algorithms=[ISLANDS])
    assert foreseen() == (0, [("rkga", 3, "they come back from superseded")], [])
    stored_with_no_run(algorithms=[PLAIN | {"label": "back"}, ISLANDS])
    assert len(pd.read_parquet(OUT / "superseded/runs")) == 0


def test_a_kill_while_relabelling_loses_and_doubles_nothing_and_checkpoints_follow(monkeypatch):
    stored(algorithms=[PLAIN])
    unfinished = runs_of(load_study(write_study(Path(), algorithms=[PLAIN], runs=4)))[-1]
    task = unfinished.group.task
    begun = run_segment(task, task.search(), unfinished.seed, Checkpoint(), seconds=0)
    CheckpointStore(OUT).save(unfinished.id, RunProgress(begun, started=5.0))
    renamed = {"algorithms": [PLAIN | {"label": "new"}]}
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(ResultsWriter, "remove", lambda *_: exit())
        stored_with_no_run(**renamed)
    assert len(pd.read_parquet(OUT / "runs")) == 6
    stored_with_no_run(**renamed)
    assert list(pd.read_parquet(OUT / "runs").algorithm) == ["new"] * 3 and not (OUT / "superseded").exists()
    unfinished = runs_of(load_study(write_study(Path(), **renamed, runs=4)))[-1]
    assert CheckpointStore(OUT).load(unfinished.id).started == 5.0


def test_the_runs_of_a_removed_twin_are_set_aside_and_not_taken_for_copies():
    stored(algorithms=[PLAIN, PLAIN | {"label": "twin"}])
    assert [len(part) for part in foreseen(algorithms=[PLAIN])[1:]] == [0, 1]
    stored_with_no_run(algorithms=[PLAIN])
    assert list(pd.read_parquet(OUT / "superseded/runs").algorithm) == ["twin"] * 3


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"algorithms": [PLAIN | {"population": 9}]}, "population was 20, and is 9"),
        ({"algorithms": [PLAIN | {"islands": 2}]}, "islands.count was not set, and is 2"),
        ({"algorithms": [PLAIN | {"label": "x", "population": 9}]}, "the study no longer has this label"),
        ({"algorithms": [{"name": "opga", "label": "rkga"}]}, "method was rkga, and is opga"),
        ({"stop": {"generations": 13}}, "stop.generations was 12, and is 13"),
        ({"seed": 8}, "the study's seed has changed"),
        ({"max": "componentwise"}, "max was rank, and is componentwise"),
        ({"instances": ["lei02"]}, "the study no longer has the instance"),
        ({"instances": [{"file": "shop.json", "name": "lei01"}]}, "the instance's data has changed"),
    ],
)
def test_the_forecast_says_why_runs_would_be_set_aside(changes, reason):
    Path("shop.json").write_text(json.dumps(tied_shop(1)))
    stored(algorithms=[PLAIN], runs=2)
    to_do, kept, [(label, runs, told)] = foreseen(**{"algorithms": [PLAIN], "runs": 2} | changes)
    assert (to_do, kept, label, runs) == (2, [], "rkga", 2) and told.startswith(reason)


def test_the_dry_run_prints_the_forecast_and_writes_nothing(cli):
    stored()
    study = write_study(Path(), algorithms=[PLAIN | {"population": 9}, ISLANDS | {"label": "four"}])
    before = {path: path.stat().st_mtime_ns for path in OUT.rglob("*")}
    printed = cli("run", study, "--out", OUT, "--dry-run").out
    assert "6 runs, 3 to do" in printed and "islands on lei01, 3 runs: they become four" in printed
    assert "3 stored runs would be set aside" in printed and "population was 20, and is 9" in printed
    assert {path: path.stat().st_mtime_ns for path in OUT.rglob("*")} == before


def test_earlier_runs_compare_with_the_present_ones(cli):
    means = []
    for changes in ({"seed": 31}, {"algorithms": [PLAIN | {"population": 4}, ISLANDS]}, {}):
        stored(**changes)
        means.append(analysis.summary_table(analysis.load(OUT)).set_index("algorithm")["mean"].to_dict())
    results = analysis.load(OUT, OUT / "superseded")
    assert analysis.summary_table(results).set_index("algorithm")["mean"].to_dict() == means[2] | {
        "rkga (earlier 1)": means[0]["rkga"],
        "rkga (earlier 2)": means[1]["rkga"],
        "islands (earlier)": means[0]["islands"],
    }
    assert len(results.comparisons) == 1 and analysis.missing_table(results).empty
    assert results.only(algorithm="islands (earlier)").best().trace and "31" in analysis.method_paragraph(results)
    cli("report", OUT, OUT / "superseded", "--samples", 1, "--label", "rkga (earlier 2) = n=4", "--label", "rkga=GA")
    assert set(pd.read_csv("report/summary.csv").algorithm) >= {"GA", "n=4", "rkga (earlier 1)"}
    assert [path for path in Path("report").rglob("*.*") if b"rkga (earlier 2)" in path.read_bytes()] == []


@pytest.mark.parametrize("folder", sorted(path.name for path in (ROOT / "tests/results").glob("format_*")))
def test_runs_of_every_format_load_as_they_did_after_they_are_set_aside(folder):
    shutil.copytree(ROOT / "tests/results" / folder, OUT)
    columns = ["block", "instance", "runs", "best", "mean"]
    before = analysis.summary_table(analysis.load(OUT))[columns]
    stored(name=ResultsFolder(OUT).manifest["study"], algorithms=[PLAIN | {"population": 3}], seed=12345)
    after = analysis.summary_table(analysis.load(OUT / "superseded"))[columns]
    assert sorted(map(str, after.values)) == sorted(map(str, before.values))


def test_own_code_that_was_set_aside_loads_without_running_and_an_unknown_seed_is_said():
    for name in ("differential_evolution.py", "total_completion.py"):
        shutil.copy(EXAMPLES / name, name)
    stored(algorithms=["differential_evolution.py"], objective="total_completion.py", runs=1, stop={"generations": 2})
    stored(algorithms=[PLAIN], seed=20261221)
    stored(algorithms=[PLAIN])
    shutil.rmtree(OUT / "code")
    with pytest.warns(fjsp.InputWarning, match="3 runs are left out"):
        assert analysis.load(OUT / "superseded").algorithms == ["DifferentialEvolution (earlier)"]


@pytest.mark.parametrize(
    ("labels", "message"),
    [({"rkgb": "x"}, "did you mean 'rkga'"), ({"rkga": "islands"}, "must not be mixed"), ({"rkga": ""}, "one line")],
)
def test_labels_for_display_must_be_known_and_stay_apart(labels, message):
    results = analysis.load(stored().path)
    swapped = results.renamed({"rkga": "islands", "islands": "rkga"})
    assert swapped.styles == {"islands": 0, "rkga": 1}
    assert list(swapped.only(algorithm="islands").runs.value) == list(results.only(algorithm="rkga").runs.value)
    with pytest.raises(fjsp.InputError, match=message):
        results.renamed(labels)


def test_a_twin_that_lacks_runs_takes_them_as_the_forecast_says():
    stored(algorithms=[PLAIN, PLAIN | {"label": "twin"}])
    delete_runs(OUT, "algorithm == 'twin' and replication > 1")
    twin = {"algorithms": [PLAIN | {"label": "twin"}]}
    assert foreseen(**twin) == (
        0,
        [("rkga", 2, "they become twin")],
        [("rkga", 1, "the study no longer has this label")],
    )
    stored_with_no_run(**twin)
    assert len(pd.read_parquet(OUT / "superseded/runs")) == 1


def test_earlier_families_under_other_rules_and_objectives_are_not_mixed():
    def means(folder):
        rows = tabulate(analysis.load(folder).run_sets, samples=None).family_rows
        return [(row.max, row.mean) for row in rows if row.measure == "makespan"]

    expected, family = [], {"generate": "fuzzify", "from": "la01", "count": 2}
    for changes in ({"max": "rank"}, {"max": "componentwise"}, {"objective": "makespan<=1,max_idleness"}, {"seed": 1}):
        stored(algorithms=[PLAIN], instances=[family], runs=1, **changes)
        expected += means(OUT)
    assert means(OUT / "superseded") == expected[:3] and expected[0][1] != expected[1][1]


def test_an_earlier_algorithm_whose_budget_was_a_mean_is_one_over_its_instances():
    first = {"name": "first", "stop": {"stall": 2}, "algorithms": [PLAIN]}
    for population in (4, 6, 8):
        entry = PLAIN | {"label": "later", "population": population}
        second = {"name": "second", "stop": {"evaluations": "mean(first)"}, "algorithms": [entry]}
        stored(blocks=[first, second], instances=["lei01", "lei02", "ft06"], runs=1)
    runs = analysis.load(OUT / "superseded").runs.assign(settings=lambda runs: runs.parameters.map(json.loads))
    assert runs.settings.map(lambda each: each["stop"]["evaluations"]).nunique() > 1
    found = runs.groupby("algorithm").settings.agg(lambda rows: [each["population"] for each in rows])
    assert found.to_dict() == {"later (earlier 1)": [4] * 3, "later (earlier 2)": [6] * 3}


def test_the_wide_table_counts_the_runs_that_are_stored_beyond_a_lowered_number():
    stored(runs=4)
    stored(runs=2)
    (table,) = wide_tables(analysis.load(OUT).comparison())
    assert "Of 4 runs each" in table.note


def test_an_interrupted_group_that_was_set_aside_counts_up_to_its_last_run():
    stored(algorithms=[PLAIN], runs=6)
    delete_runs(OUT, "replication < 3")
    stored(algorithms=[PLAIN | {"population": 4}], runs=1)
    results = analysis.load(OUT / "superseded")
    (table,) = wide_tables(results.comparison())
    assert (results.run_sets[0].summary.runs, results.run_sets[0].summary.missing) == (4, 2)
    assert "Of 6 runs each" in table.note
