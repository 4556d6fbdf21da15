"""Whole studies, through the command, on a real Ray."""

import json
import os
import re
from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest
from ruamel.yaml import YAML

import fjsp
from tests.helpers import (
    ROOT,
    SMALL_STUDY,
    fjsp_command,
    free_port,
    mlflow_runs,
    repeatable_part,
    store_study,
    tied_shop,
    untimed,
    write_study,
)


def test_one_cpu_two_cpus_a_resume_and_no_ray_all_give_the_same(tmp_path):
    (tmp_path / "tied.json").write_text(json.dumps(tied_shop(11)))
    eight = {"count": 8, "interval": 4, "topology": "random", "emigrants": "tournament", "replacement": "random"}
    algorithms = [SMALL_STUDY["algorithms"][0], {"name": "rkga", "label": "[b]8", "population": 6, "islands": eight}]
    study = write_study(tmp_path, runs=8, instances=["lei01", "tied.json"], algorithms=algorithms)
    serial = repeatable_part(store_study(study, tmp_path / "serial").path)

    Path("numba.py").write_text("raise SystemExit('a worker took this for the library')")
    printed = fjsp_command("run", study, "--cpus", 1, "--runs", 2).stdout
    assert "1 machine (" in Path("results/small/report/index.html").read_text()
    assert {run.data.tags["report"] for run in mlflow_runs(tmp_path / "results/small")[1]} == {"attached"}
    assert re.search(r"lei01 +\[b\]8 \* +2 .* 210\.45", printed) and " ui results/small" in printed

    first_files = {path: path.stat().st_mtime_ns for path in Path("results/small/runs").iterdir()}
    moved = Path("results/small").rename("moved")
    assert (
        "24 runs to do, 8 already"
        in fjsp_command("run", "moved/study.yaml", "--cpus", 2, "--runs", 8, "--no-report").stderr
    )
    assert all((moved / "runs" / path.name).stat().st_mtime_ns == time for path, time in first_files.items())
    assert repeatable_part(moved) == serial and not (moved / "report/index.html").exists()
    assert list(map(len, mlflow_runs(tmp_path / "moved")[1:])) == [4, 32]


@pytest.mark.thorough
def test_runs_overlap_in_different_processes_and_a_dead_tracking_server_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("fjsp.tracking.tracker_process._SERVER_WAIT_SECONDS", 1)
    study = write_study(tmp_path, runs=8, stop={"seconds": 1}, algorithms=["rkga"])
    with pytest.warns(fjsp.InputWarning, match="MLflow is not up to date"):
        result = fjsp.run_study(study, "out", cpus=2, report=False, tracking_uri=f"http://127.0.0.1:{free_port()}")
    assert (result.summary[0].runs, result.failures) == (8, [])
    assert repr(result) == "<Study in out: 8 runs, 0 failure(s)>" and "<td>rkga</td>" in result._repr_html_()
    runs = pd.read_parquet("out/runs").itertuples()
    assert any(a.pid != b.pid and abs(a.started - b.started).total_seconds() < 1 for a, b in combinations(runs, 2))


@pytest.mark.thorough
def test_solve_on_a_connected_ray_uses_actors_which_give_what_threads_give(monkeypatch):
    from fjsp.cluster.connection import ray_session

    home, given = os.environ["HOME"], fjsp.solve("lei01", "rkga", generations=1, max="rank")
    arguments = {"islands": {"count": 3, "interval": 4}, "generations": 10, "seed": 5, "max": "rank"}
    calls = [{"algorithm": "rkga"}, {"start_from": given}]
    on_threads = [untimed(fjsp.solve("lei01", **own, **arguments)) for own in calls]
    monkeypatch.delattr("fjsp.api.solving.run_islands")
    with ray_session(None, 2):
        assert [untimed(fjsp.solve("lei01", **own, **arguments)) for own in calls] == on_threads
    assert os.environ["HOME"] == home


@pytest.mark.thorough
def test_a_study_on_a_cluster_that_is_already_running(tmp_path):
    from fjsp.cluster.connection import ray, ray_session

    study = write_study(tmp_path)
    with ray_session(None, 2):
        from ray._raylet import AuthenticationTokenLoader

        token = {"RAY_AUTH_TOKEN": AuthenticationTokenLoader.instance().get_raw_token()}
        environment = os.environ | token | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
        fjsp_command("run", study, "--out", "out", "--address", ray.get_runtime_context().gcs_address, env=environment)
        assert ray.cluster_resources()["CPU"] == 2
    assert repeatable_part(tmp_path / "out") == repeatable_part(store_study(study, tmp_path / "serial").path)


@pytest.mark.thorough
def test_blocks_take_their_targets_and_budgets_from_earlier_ones(tmp_path):
    goals = {"objective": "makespan<=mean(first),max_idleness", "stop": {"evaluations": "mean(first)"}}
    algorithms = [{"name": "goal-ga", "population": 6, "islands": {"count": 2, "interval": 2}}]
    blocks = [{"name": "first", "algorithms": ["memetic"], "stop": {"generations": 1}}, {"name": "second", **goals}]
    instances = [{"generate": "due-dates", "from": {"generate": "fuzzify", "from": "ft06", "count": 2}}]
    study = write_study(tmp_path, instances=instances, algorithms=algorithms, blocks=blocks, simulate=50)
    printed = fjsp_command("run", study, "--out", "out", "--no-report").stdout
    assert re.search(r"ft06-fuzzy-due +goal-ga +6 ", printed) and "ME %" in printed
    assert repeatable_part(tmp_path / "out") == repeatable_part(store_study(study, tmp_path / "serial").path)
    assert list(map(len, mlflow_runs(tmp_path / "out")[1:])) == [4, 12]


def test_cluster_yaml_passes_rays_schema_and_keeps_the_token_on():
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = YAML(typ="safe").load(ROOT / "cluster.yaml")
    validate_config(prepare_config(config))
    assert config["auth_mode"] == "token" and all((ROOT / path).exists() for path in config["file_mounts"].values())
