import os
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import psutil
import pytest

from tests.helpers import FJSP, mlflow_runs, still_alive, wait_until, write_study


def stored_runs():
    return len(pd.read_parquet("out/runs")) if Path("out/runs/schema.parquet").exists() else 0


@contextmanager
def running_study(folder, seconds):
    """The driver and its processes, once the plain runs are stored and the island hosts are at work."""
    slow = {"name": "rkga", "label": "slow", "stop": {"seconds": seconds}, "islands": {"count": 2}}
    command = [*FJSP, "run", write_study(folder, runs=2, algorithms=["rkga", slow]), "--out", "out", "--cpus", "2"]
    driver = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)

    def family():
        return psutil.Process(driver.pid).children(recursive=True)

    def busy_hosts():
        try:
            return [process for process in family() if "HostActor.advance" in " ".join(process.cmdline())]
        except psutil.Error:
            return []

    try:
        hosts = wait_until(busy_hosts)
        yield driver, family(), hosts[0]
    finally:
        driver.terminate()
        driver.communicate()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_what_finished_and_leaves_nothing_running(tmp_path, number):
    with running_study(tmp_path, seconds=600) as (driver, family, _):
        wait_until(lambda: stored_runs() == 2 and any(Path("out").glob("mlartifacts/*/artifacts/*")))
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if number == signal.SIGINT else os.kill)(driver.pid, number)
        messages = driver.communicate(timeout=60)[1]
    assert driver.returncode == 130 and "Traceback" not in messages and "resumes" in messages
    assert still_alive(family) == [] and stored_runs() == 2
    _, parents, children = mlflow_runs(tmp_path / "out")
    assert {run.info.status for run in parents + children} == {"FINISHED"}


def test_a_killed_host_costs_its_own_run_only_and_no_process_is_left(tmp_path):
    with running_study(tmp_path, seconds=4) as (driver, family, host):
        host.kill()
        driver.communicate(timeout=120)
    assert driver.returncode == 1 and still_alive(family) == []
    assert sorted(pd.read_parquet("out/runs").status) == ["failed", "ok", "ok", "ok"]


def test_sigterm_while_ray_starts(tmp_path):
    driver = subprocess.Popen([*FJSP, "run", write_study(tmp_path)], stderr=subprocess.PIPE, text=True)
    # The tracker is the first child, and Ray's come next.
    family = wait_until(lambda: psutil.Process(driver.pid).children()[1:])
    driver.terminate()
    assert "resumes" in driver.communicate()[1] and driver.returncode == 130 and still_alive(family) == []
