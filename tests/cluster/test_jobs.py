from pathlib import Path

import pytest

import fjsp
from fjsp.cluster.jobs import lasting_place


def test_a_jobs_results_never_stay_in_the_folder_that_ray_deletes(tmp_path, monkeypatch):
    uploaded = tmp_path / "working_dir_files/job"
    uploaded.mkdir(parents=True)
    monkeypatch.chdir(uploaded)
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    assert lasting_place(Path("out")) == Path.home() / "out"
    assert lasting_place(tmp_path / "out") == tmp_path / "out"
    with pytest.raises(fjsp.InputError, match="Ray deletes a job's folder"):
        lasting_place(uploaded / "out")
