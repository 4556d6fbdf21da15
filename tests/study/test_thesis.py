"""Drawn shops, deterministic methods and the estimate of a study's cost."""

import re

import numpy as np
import pandas as pd
import pytest

from fjsp.analysis.papers.published import has_papers_setup, published_for_family
from fjsp.analysis.statistics.relative import deviations
from fjsp.study.estimate import estimate_runs
from fjsp.study.loading import find_study, load_study
from tests.helpers import groups_of, store_study, write_study, write_tables

SHOPS = [{"generate": "work-centre", "jobs": 12, "condition": "small", "count": 3}]


def test_a_deterministic_method_runs_once_and_can_set_a_target(tmp_path):
    blocks = [{"name": "rules", "algorithms": ["dispatch"]}, {"name": "ga", "objective": "makespan<=mean(rules)"}]
    study = write_study(tmp_path, instances=SHOPS, algorithms=[{"name": "rule-ga", "population": 4}], blocks=blocks)
    runs = pd.read_parquet(store_study(study, tmp_path / "out").path / "runs")
    assert runs.groupby("algorithm").size().to_dict() == {"dispatch": 3, "rule-ga": 9} and load_study(study).size == 12
    assert set(runs.family) == {"centres-small"}


def test_the_deviation_from_the_best_method():
    values = {"a": {"x": 1, "y": 5, "z": 0}, "b": {"x": 3, "y": 4}, "c": {"x": 9, "y": 9}}
    assert deviations(values, maximised=False) == {"a": (0, 0), "b": (0.5, 1.5), "c": (6, 2)}
    assert deviations(values, maximised=True)["b"] == (5.5, 0.5)
    assert deviations({"a": values["a"]}, maximised=False) == {}


def test_the_family_table_has_the_deviation_and_simulates_the_chosen_machines(tmp_path):
    grid = [{"name": "dispatch", "grid": {"machine_rule": ["pt", "winq", "ninq"]}}]
    folder = store_study(write_study(tmp_path, instances=SHOPS, algorithms=grid), tmp_path / "out")
    findings = write_tables(folder, samples=2)
    runs = pd.read_parquet(folder.path / "runs")
    values = runs.pivot(index="instance", columns="algorithm", values="value")
    behind = values.sub(values[values.mean().idxmin()], axis=0)
    table = pd.read_csv(folder.path / "report/families.csv").query("measure == 'makespan'").set_index("algorithm")
    assert np.allclose(table.diff_sd, behind.std(ddof=0)[table.index]) and table.diff_sd.max() > 0
    assert np.allclose(table.diff_mean, behind.mean()[table.index])
    assert {run.run_id: run.makespan for run in findings.simulated} == runs.set_index("run_id").value.to_dict()
    assert all(0 < run.lower_bound <= run.makespan for run in findings.simulated)


@pytest.mark.parametrize(
    ("study", "kinds", "figures"),
    [
        *[("flow", 9, 0), ("rules", 100, 10), ("coding", 2, 0), ("ga", 300, 14), ("choices", 6, 0)],
        *[("due-rules", 30, 30), ("due-ga", 12, 12)],
    ],
)
def test_the_shipped_studies_find_their_figures(tmp_path, study, kinds, figures):
    (tmp_path / "one.yaml").write_text(find_study(f"thesis-{study}").read_text().replace("count: 30", "count: 1"))
    groups = groups_of(load_study(tmp_path / "one.yaml"))
    matched = [group for group in groups if published_for_family(group)]
    assert (len(groups), len(matched)) == (kinds, figures) and all(map(has_papers_setup, matched))


def test_a_changed_design_gets_no_figure(tmp_path):
    changed = [{"generate": "work-centre", "mean_gap": 41}]
    study = write_study(
        tmp_path, instances=changed, algorithms=["dispatch"], objective="mean_tardiness", max="componentwise"
    )
    assert not published_for_family(groups_of(load_study(study))[0])


@pytest.mark.thorough
def test_an_estimate_scales_a_short_trial_to_the_stop(tmp_path, cli):
    algorithms = [
        {"name": "rkga", "label": "long", "stop": {"generations": 10**7}},
        {"name": "rkga", "label": "islands", "islands": 4, "stop": {"evaluations": 4 * 10**8}},
        {"name": "rkga", "label": "timed", "stop": {"seconds": 3600}},
        {"name": "rkga", "label": "endless", "stop": {"stall": 10**6}},
    ]
    later = {"name": "later", "algorithms": ["rkga"], "stop": {"evaluations": "mean(first/long)"}}
    path = write_study(tmp_path, algorithms=algorithms, blocks=[{"name": "first"}, later])
    study = load_study(path)
    long, islands, timed, endless, waiting = estimate_runs(study, study.groups(), lambda *_: None).values()
    assert (long.evaluations, waiting.generations, islands.generations) == (10**9 + 100, 10**7, 10**6 - 1)
    assert timed.seconds == pytest.approx(3600) and islands.core_seconds > 4 * islands.seconds
    assert [own.is_floor for own in (long, islands, timed, endless)] == [False, False, False, True]
    printed = cli("run", path, "--dry-run").out
    assert re.search(r"first lei01 timed .* 3 +3\b", printed) and "Estimated core-hours: over " in printed


@pytest.mark.parametrize("stop", [{"stall": 4}, {"generations": 251}])
def test_a_familys_curve_carries_each_runs_best_forward(tmp_path, stop):
    instances = ["lei01", {"generate": "fuzzify", "from": "la16", "count": 2}]
    folder = store_study(write_study(tmp_path, instances=instances, stop=stop), tmp_path / "out")
    write_tables(folder, samples=None)
    runs, traces = (pd.read_parquet(folder.path / name) for name in ("runs", "traces"))
    curves = pd.read_csv(folder.path / "report/convergence.csv").groupby("algorithm")
    assert set(curves.groups) == {"rkga", "islands"}
    for label, curve in curves:
        own = runs[(runs.algorithm == label) & runs.family.notna()]
        values = traces.pivot(index="generation", columns="run_id", values="value")[own.run_id]
        expected = values.reindex(range(own.generations.max() + 1)).ffill().mean(axis=1)
        assert np.allclose(curve["mean"], expected[curve.generation]) and set(curve.runs) == {6}
        assert curve.generation.iloc[[0, -1]].tolist() == [0, own.generations.max()] and len(curve) <= 101
