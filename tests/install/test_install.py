"""`make test-install`: new environments, from the committed sources. It needs a package index."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

from tests.helpers import ROOT

PYTHONS = os.environ.get("FJSP_TEST_PYTHONS", "python3.11 python3.12 python3.13").split()
READ_ONLY = 'ip link set lo up && mount --bind venv venv && mount -o remount,ro,bind venv && cd work && exec "$@"'
READ_STORE = """
import pathlib, mlflow, fjsp.tracking.location as location
assert len(mlflow.MlflowClient(location.database_uri(pathlib.Path("a folder/mlflow.db"))).search_runs(["1"])) == 126
"""


def lowest_versions():
    """The first release of each library's declared range. pip takes the newest of whatever these need."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    return [re.sub(r">=([^,]+).*", r"==\1", each) for each in declared]


@pytest.mark.timeout(1800)
@pytest.mark.parametrize(("source", "versions"), [("wheel", "newest"), ("git", "newest"), ("wheel", "lowest")])
@pytest.mark.parametrize("python", PYTHONS, ids=os.path.basename)
def test_the_quickstart_runs_from_a_read_only_installation(python, source, versions, tmp_path):
    if versions == "lowest" and python != PYTHONS[0]:
        pytest.skip("the lowest versions are tried on the first Python only")
    # pyenv puts a name on the PATH also for a version that is not switched on.
    if not shutil.which(python) or subprocess.run([python, "--version"], capture_output=True).returncode:
        pytest.skip(f"{python} is not installed")
    subprocess.run(["git", "clone", "--quiet", ROOT, "clone"], check=True)
    package = f"git+{(tmp_path / 'clone').as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "./clone"], check=True)
        (package,) = tmp_path.glob("*.whl")
    subprocess.run([python, "-m", "venv", "venv"], check=True)
    subprocess.run(
        ["venv/bin/pip", "install", "--quiet", package, *lowest_versions() * (versions == "lowest")], check=True
    )
    shutil.rmtree("clone")
    (work := tmp_path / "work").mkdir()
    isolated = ["unshare", "--net", "--mount", *(["--map-root-user"] if os.geteuid() else []), "sh", "-c", READ_ONLY]
    commands = ["run quickstart --out 'a folder'", "init --examples --slurm", "run own-code.yaml --runs 2 --no-report"]
    commands += [
        "solve ft06 --algorithm rkga --out plan.xlsx --gantt plan.png",
        "evaluate ft06 --schedule plan.xlsx",
        "solve",
    ]
    for command in commands:
        program = [*isolated, "sh", "../venv/bin/fjsp", *shlex.split(command)]
        done = subprocess.run(program, env={"HOME": work, "PATH": os.environ["PATH"]}, capture_output=True, text=True)
        assert done.returncode == 2 * (command == "solve"), done.stderr
        assert not re.search("warning|traceback", done.stderr.lower()), done.stderr
    # MLflow must find the store at a path with a space.
    subprocess.run(
        [*isolated, "sh", "../venv/bin/python", "-c", READ_STORE],
        env={"MLFLOW_DISABLE_TELEMETRY": "true", "PATH": os.environ["PATH"]},
        check=True,
    )
    shutil.rmtree("venv")
    assert pd.read_parquet(work / "a folder/runs").status.tolist() == ["ok"] * 120
    assert (work / "a folder/report/index.html").exists()
