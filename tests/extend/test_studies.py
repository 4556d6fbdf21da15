"""Studies with users' own code: their ids, their folders, entry points, and Ray."""

import importlib
import json
import shutil
import sys
from pathlib import Path

import jsonschema
import pandas as pd
import pytest
from ruamel.yaml import YAML

import fjsp
from fjsp import analysis
from fjsp.search.islands.settings import IslandSettings
from fjsp.study.editing import study_schema
from fjsp.study.loading import load_study
from tests.extend.programs import program
from tests.helpers import (
    EXAMPLES,
    fjsp_command,
    groups_of,
    mlflow_runs,
    repeatable_part,
    run_islands,
    store_study,
    task_of,
    untimed,
    write_study,
)

DE, TOTAL = Path("differential_evolution.py"), Path("total_completion.py")
ALGORITHMS = [
    {"name": str(DE), "grid": {"population": [5, 6]}},
    {"name": f"{DE}:DifferentialEvolution", "population": 5, "islands": {"count": 2, "interval": 5}},
]


@pytest.fixture(autouse=True)
def _examples(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)


def append(path, text):
    path.write_text(path.read_text() + text)


def ids(study):
    return [group.id for group in groups_of(load_study(study))]


def test_the_example_study_is_valid():
    assert load_study(EXAMPLES / "own-code.yaml").size == 80
    jsonschema.validate(YAML(typ="safe").load(EXAMPLES / "own-code.yaml"), study_schema())


def test_an_edit_makes_new_runs_unless_a_revision_is_declared(tmp_path):
    study = write_study(tmp_path, algorithms=["rkga", str(DE)])
    first = ids(study)
    DE.write_bytes(DE.read_bytes().replace(b"\n", b"\r\n"))
    assert ids(study) == first
    Path("helper.py").write_text("")
    seen = {first[1]}
    for path, text in [
        (DE, "import helper\n"),
        (Path("helper.py"), "A = 1"),
        (DE, "DifferentialEvolution.revision = 1"),
    ]:
        append(path, text)
        assert ids(study)[0] == first[0] and ids(study)[1] not in seen
        seen.add(ids(study)[1])
    append(DE, "\n# a comment")
    assert ids(study)[1] in seen
    before = ids(study := write_study(tmp_path, algorithms="rkga", objective=str(TOTAL)))
    append(TOTAL, "# edited")
    assert ids(study) != before


def test_code_from_elsewhere_counts_too_and_must_not_change_under_a_study(tmp_path, monkeypatch):
    (tmp_path / "lib/lab_tools").mkdir(parents=True)
    (Path("lib/lab_tools/__init__.py")).write_text("def weight():\n    import lab_weights\n")
    (weights := Path("lib/lab_weights.py")).write_text("W = 1")
    monkeypatch.syspath_prepend(tmp_path / "lib")
    append(TOTAL, "        import lab_tools\n")
    study = write_study(tmp_path, algorithms="rkga", objective=str(TOTAL))
    (before,) = groups_of(load_study(study))
    weights.write_text("W = 1000")
    assert ids(study) != [before.id]
    monkeypatch.setattr("fjsp.extend.classes._checked", set())
    with pytest.raises(fjsp.InputError, match="from outside its folder has changed"):
        before.task.search()


def test_a_listed_data_file_counts_and_no_other_can_be_reached(tmp_path):
    study = write_study(tmp_path, algorithms="rkga", objective=str(code := Path("weighted_tardiness.py")))
    first, order = ids(study), [job for job in range(1, 16) for _ in range(10)]
    Path("weights.csv").write_text("job,weight\n")
    unweighted = fjsp.evaluate("lei01", order, objective=code)
    assert ids(study) != first and unweighted.value == pytest.approx(15 * unweighted.metrics["mean_tardiness"])
    for listed, cause in [
        ("[]", "line 11: FileNotFoundError.*list a data file in DATA_FILES"),
        ('["../x"]', "line 10: DATA_FILES: '../x' must lie in this file's folder"),
        ('["*.txt"]', "no file beside it matches"),
        ("[NAME]", "write it out as a list"),
    ]:
        code.write_text((EXAMPLES / code).read_text().replace('["weights.csv"]', listed))
        with pytest.raises(fjsp.InputError, match=cause):
            load_study(study)


def test_a_dry_run_finds_a_state_that_is_unfit_for_islands(tmp_path, cli):
    DE.write_text(DE.read_text().replace('"genes"', '"keys"'))
    study = write_study(tmp_path, algorithms=ALGORITHMS[1:])
    assert "the state must have 'genes' and 'losses'" in cli("run", study, "--dry-run", status=2).err


def test_a_revision_covers_no_subclass_no_other_file_and_no_change_of_direction(tmp_path):
    def id_with(file):
        return ids(write_study(tmp_path, algorithms="rkga", objective=file))[0]

    append(TOTAL, "    revision = 1\n")
    shutil.copy(TOTAL, "other.py")
    (sub := Path("sub.py")).write_text("from total_completion import *\nclass Sub(TotalCompletion): pass\n")
    seen = [id_with(str(TOTAL)), id_with("other.py"), id_with("sub.py")]
    append(sub, "# edited"), append(TOTAL, "    maximised = True\n")
    assert len({*seen, id_with(str(TOTAL)), id_with("sub.py")}) == 5


def test_what_an_objective_can_read_keeps_runs_and_comparisons_apart(tmp_path):
    seen = []
    for folder, job, rule in (("a", "Rush", "given"), ("b", "Calm", "given"), ("c", "Rush", "total-work")):
        Path("shop.csv").write_text(f"job,operation,machine,duration\n{job},1,Saw,5\n")
        changes = {"instances": "shop.csv", "objective": str(TOTAL), "due_dates": rule, "algorithms": "rkga"}
        store_study(study := write_study(tmp_path, runs=1, **changes), tmp_path / folder)
        seen += ids(study)
    assert len(set(seen)) == 3 and len(analysis.load("a", "b").instances) == 2
    assert len(analysis.load("a", "c").comparisons) == 2


def test_reading_a_folder_runs_none_of_its_code(tmp_path, cli):
    append(TOTAL, "    maximised = True\n")
    instances = [{"generate": "fuzzify", "from": "ft06", "count": 2}]
    study = write_study(tmp_path, runs=2, instances=instances, objective=f"{TOTAL}>=9999,makespan", algorithms="rkga")
    out = store_study(study, tmp_path / "out").path
    assert "ran 4 again from their seeds: no fault" in cli("verify", out, "--rerun", 9, "--run-code").out
    for file in [TOTAL, *out.glob("code/*/*.py")]:
        append(file, "open('it-ran', 'w')")
    assert "4 runs use a user's own code, which was not run" in cli("verify", out, "--rerun", 1).out
    assert "finished" in cli("status", out).out and cli("report", out)
    runs, (family, *_) = pd.read_parquet(out / "runs"), pd.read_csv(out / "report/families.csv").itertuples()
    assert (family.measure, family.best) == ("TotalCompletion", runs.groupby("instance").value.max().mean())
    assert analysis.load(out).best(runs.instance[0]).value == runs.value[runs.instance == runs.instance[0]].max()
    assert "own code was TotalCompletion (revision " in analysis.method_paragraph(analysis.load(out))
    assert not Path("it-ran").exists()
    assert "the code has changed" in cli("verify", out, "--run-code", status=1).err


def test_folders_are_not_compared_across_an_edited_objective(tmp_path):
    study = write_study(tmp_path, runs=1, objective=str(TOTAL), algorithms="rkga")
    store_study(study, tmp_path / "a"), store_study(study, tmp_path / "b")
    TOTAL.write_text(TOTAL.read_text().replace(".sum()", ".mean()"))
    store_study(study, tmp_path / "c")
    assert len(analysis.load("a", "b").comparisons) == 1 and len(analysis.load("a", "c").comparisons) == 2
    assert analysis.summary_table(analysis.load("a", "c")).objective.nunique() == 2


def test_an_own_measure_has_no_mean_in_another_block(tmp_path):
    blocks = [{"name": "a"}, {"name": "b", "objective": f"{TOTAL}<=mean(a)"}]
    with pytest.raises(fjsp.InputError, match="the target of TotalCompletion must be a number"):
        load_study(write_study(tmp_path, blocks=blocks, algorithms="rkga"))


def test_entry_points_are_listed_and_run_and_their_results_outlive_the_package(tmp_path, monkeypatch, cli):
    (info := tmp_path / "site/lab-1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: lab\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[fjsp.algorithms]\nlab-de = lab:DifferentialEvolution\nbroken = lab:Absent\n"
        "[fjsp.objectives]\nlab-total = lab:TotalCompletion\nenergy = lab:TotalCompletion\n"
    )
    info.with_name("lab.py").write_text(DE.read_text() + TOTAL.read_text())
    monkeypatch.syspath_prepend(info.parent)
    listing = cli("algorithms")
    assert "lab-de: Storn and Price" in listing.out and "broken cannot be used" in listing.err
    assert "did you mean 'lab-de'" in cli("solve", "lei01", "--algorithm", "lab-d", status=2).err
    out = store_study(write_study(tmp_path, runs=1, algorithms="lab-de"), tmp_path / "out").path
    task = groups_of(load_study(write_study(tmp_path, algorithms="rkga", objective="lab-total")))[0].task
    assert task.search() and str(task.problem.objective) == "lab-total"
    assert fjsp.evaluate("gonzalez-3x2", "1 2 3 2 3 1", objective="energy").problem.objective.own
    append(info.with_name("lab.py"), "# another version")
    with pytest.raises(fjsp.InputError, match="lab-total: this node does not have its package, or has another"):
        task.search()
    shutil.rmtree(info.parent), sys.modules.pop("lab"), importlib.invalidate_caches()
    assert analysis.load(out).runs.method.tolist() == ["lab-de"] and "no fault" in cli("verify", out).out


@pytest.mark.thorough
def test_on_ray_with_islands_a_resume_from_the_folders_copy_tracking_and_statistics(tmp_path):
    algorithms = [*ALGORITHMS, "rkga", "pymoo_ga.py", program(tmp_path)]
    study = write_study(tmp_path, runs=2, objective="weighted_tardiness.py", algorithms=algorithms)
    serial = repeatable_part(store_study(study, tmp_path / "serial").path)
    store_study(write_study(tmp_path, **json.loads(study.read_text()) | {"runs": 1}), tmp_path / "out")
    for file in [*Path().glob("*.py"), Path("weights.csv")]:
        file.unlink()
    done = fjsp_command("run", "out/study.yaml", "--runs", 2, "--no-report")
    assert "6 runs to do, 6 already" in done.stderr and "WeightedTardiness, lower is better" in done.stdout
    assert repeatable_part(tmp_path / "out") == serial and len(pd.read_parquet("out/migrations"))
    _, parents, children = mlflow_runs(tmp_path / "out")
    assert len(children) == 12 and all("objective_revision" in run.data.params for run in children)
    assert {run.data.params["method"] for run in parents} == {"DifferentialEvolution", "rkga", "PymooGA", "program"}
    theirs = [run.data.metrics for run in children if run.data.params["method"] == "program"]
    assert len(theirs) == 2 and all("seconds" in each and "evaluations" not in each for each in theirs)
    assert "DifferentialEvolution 6" in set(analysis.ranking_table(analysis.load("out")).algorithm)


@pytest.mark.thorough
def test_a_class_from_a_module_that_no_worker_can_import_runs_on_islands(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        own = importlib.import_module(DE.stem).DifferentialEvolution
    DE.unlink()
    result = fjsp.solve("lei01", own, islands={"count": 2, "interval": 2}, generations=6, max="rank")
    task = task_of("lei01", {"generations": 6}, algorithm=own)
    assert untimed(result) == untimed(run_islands(task, IslandSettings(count=2, interval=2), 1).result)
