"""Whole tunings: on Ray, and with their runs made in this process."""

import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import fjsp
from fjsp.analysis.fronts import indicator_settings
from fjsp.analysis.report.headlines import cautions
from fjsp.results.claiming import lock_folder, store_study
from fjsp.results.datasets import tables_of
from fjsp.results.superseding import open_writer
from fjsp.study.loading import load_study
from fjsp.tuning.losses import RunRanker
from fjsp.tuning.plan import load_tuning
from fjsp.tuning.tuned_study import write_tuned_study
from fjsp.tuning.tuner import AlgorithmTuner, growing_studies
from tests import helpers
from tests.helpers import EXAMPLES, FJSP, fjsp_command, mlflow_runs, outcome_of, repeatable_part, write_study


def tuned_here(path, out):
    plan = load_tuning(path)
    tuners = [AlgorithmTuner(each, plan.budget, plan.seed) for each in plan.algorithms]
    with lock_folder(out, plan.training) as folder:
        writer = open_writer(folder)
        for study in growing_studies(plan, tuners, RunRanker(writer.parts, indicator_settings({out: plan.training}))):
            store_study(out, study)
            runs = list(writer.run_index.lacking(study, study.groups().values()))
            writer.add(tables_of([(run, outcome_of(run)) for run in runs]))
            writer.flush()
        write_tuned_study(out, plan.test, tuners)
    return tuners


@pytest.mark.filterwarnings("ignore:.*neither evaluations nor seconds")
@pytest.mark.parametrize(
    ("aim", "name"),
    [
        ({"objective": "makespan"}, "rkga"),
        ({"objective": "ai_avg"}, "rkga"),
        ({"objective": "makespan<=9999,ai_avg"}, "rkga"),
        ({"pareto": ["makespan", "ai_avg"]}, "nsga2"),
    ],
)
def test_at_equal_generations_the_larger_population_wins_under_any_objective(aim, name, tmp_path):
    entry = {"name": name, "population": 4, "space": {"population": [4, 60]}}
    keys = {"algorithms": [entry], "tune": {"runs": 12, "test": "lei02"}, "stop": {"generations": 60}}
    (tuner,) = tuned_here(write_study(tmp_path, **aim, **keys), tmp_path / "out")
    assert [each.point["population"] for each in tuner.race.ranking] == [60, 4]
    test = load_study(tmp_path / "out/tuned.yaml")
    assert [(each.instance, each.label, each.task.settings.population) for each in helpers.groups_of(test)] == [
        ("lei02", "tuned", 60),
        ("lei02", "default", 4),
    ]


def test_the_folder_is_an_ordinary_one_and_its_test_needs_no_other_file(tmp_path, cli):
    Path("new.json").write_text(json.dumps(helpers.tied_shop(3)))
    family = {"generate": "fuzzify", "from": "ft06", "count": 5}
    keys = {"instances": [family], "stop": {"evaluations": 200}, "tune": {"runs": 24, "test": "new.json"}}
    entry = {"name": "rkga", "label": "<b>$x", "space": {"population": {"from": 2, "to": 50}}}
    tuned_here(write_study(tmp_path, algorithms=[entry], **keys), tmp_path / "out")
    Path("new.json").unlink()
    assert load_study(tmp_path / "out/tuned.yaml").size == 6
    status = json.loads(cli("status", "out", "--json").out)
    assert (status["state"], status["planned"]) == ("finished", helpers.stored_runs(tmp_path / "out"))
    cli("verify", "out", "--rerun", 2)
    results = fjsp.analysis.load("out")
    assert fjsp.analysis.missing_table(results).empty
    first = next(cautions(results.comparisons[0]))
    assert "selected by a race" in first and "tuned.yaml" in first and first in fjsp.analysis.method_paragraph(results)
    assert "leave out --runs" in cli("run", "out/study.yaml", "--runs", 3, status=2).err


def test_a_finished_tuning_needs_no_ray_and_says_that_its_winner_overshot(tmp_path):
    keys = {"stop": {"evaluations": 101}, "tune": {"runs": 8, "test": "lei02"}}
    study = write_study(tmp_path, algorithms=[{"name": "rkga", "space": {"population": [2, 100]}}], **keys)
    tuned_here(study, tmp_path / "out")
    with pytest.warns(fjsp.InputWarning, match="took 200 evaluations where the limit is 101"):
        result = fjsp.tune(study, "out")
    assert (result.algorithms[0].settings, result.algorithms[0].importance) == ({"population": 100}, {"population": 1})
    assert "importance 100%" in Path("out/tuning/1-rkga.svg").read_text()


@pytest.mark.thorough
def test_on_ray_a_killed_tuning_resumes_on_other_cpus_to_the_same_end(tmp_path):
    shutil.copy(EXAMPLES / "differential_evolution.py", "de.py")
    own = {"name": "de.py", "label": "de", "space": {"population": {"from": 5, "to": 20}}}
    islands = {"name": "rkga", "space": {"population": [2, 6, 12], "islands.count": [2, 3], "islands.migrants": [1, 4]}}
    keys = {"stop": {"evaluations": 900}, "tune": {"runs": 20, "test": "lei02"}, "instances": ["lei01", "ft06"]}
    study, out = write_study(tmp_path, algorithms=[own, islands | {"islands": 2}], **keys), tmp_path / "out"
    tuners = tuned_here(study, tmp_path / "here")
    assert [tuner.race.spent for tuner in tuners] == [20, 20]

    with subprocess.Popen([*FJSP, "tune", study, "--out", out, "--cpus", "1"]) as first:
        helpers.wait_until(lambda: helpers.stored_runs(out) > 0)
        first.kill()
    assert not (out / "tuned.yaml").exists()
    resumed = fjsp_command("tune", study, "--out", out, "--cpus", 2)
    assert " 0 already" not in resumed.stderr and "warning" not in resumed.stderr and "importance" in resumed.stdout
    assert repeatable_part(out) == repeatable_part(tmp_path / "here") and not (out / "superseded").exists()
    assert (out / "tuned.yaml").read_text() == (tmp_path / "here/tuned.yaml").read_text()
    assert len(mlflow_runs(out, "small-tuning")[2]) == pd.read_csv(out / "tuning/candidates.csv").runs.sum() == 40
    assert pd.read_csv(out / "tuning/importance.csv").groupby("algorithm").importance.sum().round(2).eq(1).all()

    Path("de.py").unlink()
    helpers.store_study(out / "tuned.yaml", tmp_path / "test")
    labels = fjsp.analysis.load(tmp_path / "test").algorithms
    assert list(labels) == ["de tuned", "de default", "rkga tuned", "rkga default"]
