"""`make test-install`: new environments, from the committed sources. It needs a package index."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from tests.helpers import ROOT

PYTHONS = os.environ.get("FJSP_TEST_PYTHONS", "python3.11 python3.12 python3.13").split()
READ_ONLY = 'ip link set lo up && mount --bind venv venv && mount -o remount,ro,bind venv && cd work && exec "$@"'


@pytest.mark.timeout(1800)
@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.parametrize("python", PYTHONS, ids=os.path.basename)
def test_the_quickstart_runs_from_a_read_only_installation(python, source, tmp_path):
    if not shutil.which(python):
        pytest.skip(f"{python} is not installed")
    subprocess.run(["git", "clone", "--quiet", ROOT, "clone"], check=True)
    package = f"git+{(tmp_path / 'clone').as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "./clone"], check=True)
        (package,) = tmp_path.glob("*.whl")
    subprocess.run([python, "-m", "venv", "venv"], check=True)
    subprocess.run(["venv/bin/pip", "install", "--quiet", package], check=True)
    shutil.rmtree("clone")
    (work := tmp_path / "work").mkdir()
    isolated = ["unshare", "--net", "--mount", *(["--map-root-user"] if os.geteuid() else []), "sh", "-c", READ_ONLY]
    for command in ("run quickstart", "init --examples", "run own-code.yaml --runs 2 --no-report"):
        program = [*isolated, "sh", "../venv/bin/fjsp", *command.split()]
        done = subprocess.run(program, env={"HOME": work, "PATH": os.environ["PATH"]}, capture_output=True, text=True)
        assert done.returncode == 0 and "warning" not in done.stderr.lower(), done.stderr
    shutil.rmtree("venv")
    assert pd.read_parquet(work / "results/quickstart/runs").status.tolist() == ["ok"] * 120
    assert (work / "results/quickstart/report/index.html").exists()
