"""Fronts in MLflow."""

from pathlib import Path

import pytest

from fjsp import analysis
from fjsp.analysis.report.front_tables import indicator_tables
from fjsp.results.folder import ResultsFolder
from fjsp.tracking.location import database_uri
from fjsp.tracking.server_store import MlflowClientStore
from fjsp.tracking.sqlite_store import MlflowSqliteStore
from fjsp.tracking.tracker import Tracker
from tests.fronts import HYPERVOLUMES, store_fronts
from tests.helpers import mlflow_runs


def track(path, uri=None):
    """Return how many steps of logging it took."""
    folder = ResultsFolder(path)
    return len(
        list(Tracker(folder, MlflowClientStore(folder, uri) if uri else MlflowSqliteStore(folder)).catch_up(True))
    )


@pytest.mark.parametrize("is_shared", [False, True])
def test_each_front_is_logged_and_a_summary_follows_its_scale(tmp_path, is_shared):
    out, uri = tmp_path / "out", database_uri(tmp_path / "shared.db") if is_shared else None
    track(store_fronts(out, runs=1, algorithms="moead"), uri)
    client, (parent,), (child,) = mlflow_runs(uri or out)
    assert parent.data.metrics["hypervolume"] == pytest.approx(0.21) and "mean" not in parent.data.metrics
    effort = {"generations": 2, "evaluations": 20, "seconds": 1, "cpu_seconds": 0}
    figures = {key: value for key, value in child.data.metrics.items() if key != "best_expected_makespan_so_far"}
    assert figures == {"points": 2, "best_expected_makespan": 20, "best_ai_min": 0.75} | effort
    for run in (parent, child):
        files = Path(client.download_artifacts(run.info.run_id, ""))
        assert (files / "front.csv").read_text() == "point,expected_makespan,ai_min\n1,20.0,0.25\n2,25.0,0.75\n"
        assert (files / "front.png").read_bytes().startswith(b"\x89PNG")
    track(store_fronts(out, runs=1), uri)
    parents = mlflow_runs(uri or out)[1]
    assert {run.data.tags["algorithm"]: run.data.metrics["hypervolume"] for run in parents} == pytest.approx(
        HYPERVOLUMES
    )
    assert {run.data.tags["nadir"] for run in parents} == {"expected_makespan 30, ai_min 0"}
    assert track(out, uri) == 0


def test_a_family_is_summarised_by_its_indicator(tmp_path):
    instances = [{"generate": "fuzzify", "from": "gonzalez-3x2", "spread": 0.9, "count": 2}]
    track(out := store_fronts(tmp_path / "out", runs=1, instances=instances, tracking="summaries"))
    _, parents, children = mlflow_runs(out)
    assert {run.data.tags["algorithm"]: run.data.metrics["mean"] for run in parents} == pytest.approx(HYPERVOLUMES)
    assert {run.data.tags["indicator"] for run in parents} == {"hypervolume"} and not children


def test_a_group_of_failed_runs_has_no_indicator(tmp_path):
    track(out := store_fronts(tmp_path / "out", lambda run: None, runs=1, algorithms="moead"))
    assert mlflow_runs(out)[1][0].data.metrics == {"runs": 0, "failed": 1}


def test_best_and_mean_best_are_the_same_figures_in_mlflow_and_in_the_report(tmp_path):
    fronts = {1: [(10, 0.25), (30, 0.5)], 2: [(20, 0.25), (25, 1)]}
    track(out := store_fronts(tmp_path / "out", lambda run: fronts[run.replication], runs=2, algorithms="moead"))
    metrics = mlflow_runs(out)[1][0].data.metrics
    (table,) = indicator_tables(analysis.load(out).comparison())
    shown = {
        heading.text.replace(" ", "_"): cell.text for heading, cell in zip(table.headings, *table.rows, strict=True)
    }
    expected = {"best_expected_makespan": 10, "mean_best_expected_makespan": 15, "best_ai_min": 1}
    for name, value in (expected | {"mean_best_ai_min": 0.75}).items():
        assert metrics[name] == float(shown[name]) == value
