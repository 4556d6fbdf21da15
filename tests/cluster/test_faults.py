"""Real processes that are interrupted, killed, kept waiting or left without disk."""

import json
import os
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest

from fjsp.tracking import tracker_process
from tests.helpers import (
    FJSP,
    count_runs,
    fjsp_command,
    mlflow_runs,
    repeatable_part,
    still_alive,
    store_study,
    stored_runs,
    wait_until,
    write_study,
)

OUT = Path("out")


@contextmanager
def running(study, *options):
    command = [*FJSP, "run", study, "--out", OUT, "--cpus", "2", "--no-report", *options]
    driver = psutil.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    try:
        yield driver
    finally:
        with suppress(psutil.NoSuchProcess):
            driver.terminate()
        driver.wait()
        driver.stderr.close()


def at_work(driver, what):
    """Ray names a worker's process after what it is doing."""
    with suppress(psutil.Error):
        return [process for process in driver.children(recursive=True) if what in " ".join(process.cmdline())]


def checkpoints():
    return list(OUT.glob("checkpoints/*.npz"))


@pytest.mark.thorough
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_what_finished_and_leaves_nothing_running(tmp_path, cli, number):
    slow = {"name": "rkga", "label": "slow", "stop": {"seconds": 600}, "islands": {"count": 2}}
    with running(write_study(tmp_path, runs=2, algorithms=["rkga", slow])) as driver:
        wait_until(lambda: stored_runs(OUT) == 2 and checkpoints() and any(OUT.glob("mlartifacts/*/artifacts/*.png")))
        wait_until(lambda: "lei01 slow #1: " in cli("status", OUT).out)
        activity = json.loads(cli("status", OUT, "--json").out)["activity"]
        (long,) = activity["long_runs"]
        assert (long["title"], long["replication"]) == ("lei01 slow", 1) and long["share"] > 0 and long["best"] > 200
        # Each of the two runs holds both CPUs.
        truth = 600 * (2 - long["share"])
        assert 0.7 * truth < activity["least_seconds_left"] < truth
        assert activity["is_lower_bound"] or truth < activity["most_seconds_left"]
        family = driver.children(recursive=True)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if number == signal.SIGINT else os.kill)(driver.pid, number)
        messages = driver.communicate(timeout=30)[1]
    assert driver.returncode == 130 and "Traceback" not in messages and "resumes" in messages
    assert still_alive(family) == [] and stored_runs(OUT) == 2 and len(checkpoints()) == 1
    _, parents, children = mlflow_runs(tmp_path / OUT)
    # The long run is in MLflow only if the tracker has seen its checkpoint.
    assert {run.info.status for run in parents + children} - {"KILLED"} == {"FINISHED"}


@pytest.mark.thorough
def test_sigterm_while_ray_starts(tmp_path):
    with running(write_study(tmp_path)) as driver:
        wait_until(lambda: at_work(driver, "gcs_server"))
        family = driver.children()
        driver.terminate()
        assert "resumes" in driver.communicate()[1] and driver.returncode == 130 and still_alive(family) == []


@pytest.mark.thorough
def test_a_killed_worker_and_a_killed_host_change_no_result(tmp_path):
    long = {"name": "rkga", "label": "long", "population": 10, "stop": {"generations": 12_000}}
    long["islands"] = {"count": 2, "interval": 3, "topology": "random"}
    study = write_study(tmp_path, runs=1, algorithms=[{"name": "rkga", "stop": {"generations": 5000}}, long])
    with running(study) as driver:
        wait_until(lambda: at_work(driver, "_run_batch"))[0].kill()
        wait_until(checkpoints)
        family, killed = driver.children(recursive=True), pd.Timestamp.now("UTC")
        wait_until(lambda: at_work(driver, "HostActor"))[0].kill()
        assert stored_runs(OUT) == 1
        messages = driver.communicate(timeout=300)[1]
    assert driver.returncode == 0 and still_alive(family) == [], messages
    assert repeatable_part(OUT) == repeatable_part(store_study(study, tmp_path / "serial").path)
    assert (pd.read_parquet(OUT / "runs").started < killed).all() and not (OUT / "checkpoints").exists()


@pytest.mark.thorough
def test_a_killed_driver_leaves_nothing_behind_and_its_long_run_goes_on(tmp_path, cli):
    study = write_study(
        tmp_path, runs=1, algorithms=["rkga", {"name": "rkga", "label": "long", "stop": {"seconds": 11}}]
    )
    with running(study) as driver:
        wait_until(lambda: checkpoints() and stored_runs(OUT))
        (raylet,) = at_work(driver, "raylet/raylet")
        family, rays_home = driver.children(recursive=True), Path(raylet.environ()["HOME"])
        driver.suspend()
        status = json.loads(cli("status", OUT, "--json").out)
        assert (status["state"], status["done"], status["activity"]["pid"]) == ("running", 1, driver.pid)
        assert f"(process {driver.pid} on" in cli("run", study, "--out", OUT, status=2).err
        driver.kill()
        killed = pd.Timestamp.now("UTC")
        wait_until(lambda: not still_alive(family) and not rays_home.exists(), seconds=60)
    assert "stopped, with 1 of 2 runs done" in cli("status", OUT).out
    assert all(len(pd.read_parquet(OUT / dataset)) for dataset in ("runs", "schedules", "traces"))
    fjsp_command("run", study, "--out", OUT, "--no-report")
    (long,) = pd.read_parquet(OUT / "runs").query("algorithm == 'long'").itertuples()
    assert long.started < killed and long.seconds >= 11 and "no fault" in cli("verify", OUT).out


@pytest.mark.thorough
def test_duckdb_and_polars_read_a_study_while_it_writes_and_after_it_is_killed(tmp_path):
    study = write_study(tmp_path, runs=100_000, algorithms=[{"name": "rkga", "population": 4}], stop={"generations": 0})
    seen = set()
    with running(study) as driver:
        wait_until((OUT / "runs/schema.parquet").exists)
        while len(seen) < 7:
            assert driver.poll() is None
            seen.update(count_runs(OUT / "runs"))
        family = driver.children(recursive=True)
        driver.kill()
        wait_until(lambda: not still_alive(family))
    (last,) = set(count_runs(OUT / "runs"))
    assert all(rows == different <= last[0] for rows, different in [*seen, last])


@pytest.mark.thorough
def test_runs_that_keep_failing_are_recorded_and_the_next_run_retries(tmp_path, cli):
    (marker := tmp_path / "broken").touch()
    fragile = {"name": str(Path(__file__).with_name("fragile.py")), "marker": str(marker)}
    algorithms = [
        {"name": "rkga"},
        fragile | {"label": "alone", "grid": {"fault": ["lies", "raises", "dies"]}},
        fragile | {"label": "islands", "fault": "lies", "islands": 2},
    ]
    study = write_study(tmp_path, runs=1, algorithms=algorithms)
    printed = fjsp_command("run", study, "--out", OUT, "--no-report", status=1).stderr
    assert "4 failure(s)" in printed and "fragile.py: line 23: MemoryError" in printed
    errors = pd.read_parquet(OUT / "runs").set_index("algorithm").error.dropna().str.partition(":")[0].to_dict()
    assert errors == {
        "alone lies": "ScheduleError",
        "alone raises": "OwnCodeError",
        "alone dies": "WorkerCrashedError",
        "islands": "ScheduleError",
    }
    assert "failed, with 1 of 5 runs done, 4 failed" in cli("status", OUT).out
    lying = ["--algorithm", fragile["name"], "--set", f"marker={marker}", "--set", "fault=lies", "--max", "rank"]
    assert "the checker rejected" in cli("solve", "lei01", *lying, status=1).err
    marker.unlink()
    fjsp_command("run", study, "--out", OUT, "--no-report")
    assert pd.read_parquet(OUT / "runs").status.tolist() == ["ok"] * 5


@pytest.mark.thorough
def test_a_full_disk_stops_the_study_and_leaves_every_file_readable(tmp_path):
    private = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    if not shutil.which("unshare") or subprocess.run([*private, "mount", "-t", "tmpfs", "none", tmp_path]).returncode:
        pytest.skip("needs the right to mount a small disk in a namespace")
    Path("disk").mkdir()
    script = 'mount -t tmpfs -o size=2m none disk; "$@"; status=$?; cp -r disk/out .; exit $status'
    study = write_study(tmp_path, runs=100_000, algorithms=[{"name": "rkga", "population": 4}], stop={"generations": 0})
    done = fjsp_command(
        "run", study, "--out", "disk/out", program=[*private, "sh", "-c", script, "sh", *FJSP], status=1
    )
    assert "No space left on device" in done.stderr and "the same command resumes" in done.stderr
    stored = pd.read_parquet(OUT / "runs")
    assert set(stored.run_id) <= set(pd.read_parquet(OUT / "schedules").run_id) and len(stored)
    study.write_text(study.read_text().replace("100000", str(stored.replication.max())))
    assert repeatable_part(store_study(study, OUT).path) == repeatable_part(store_study(study, tmp_path / "roomy").path)


@pytest.mark.thorough
def test_an_mlflow_server_that_never_answers_is_not_waited_for(tmp_path, cli, monkeypatch):
    out = store_study(write_study(tmp_path, algorithms=["rkga"]), tmp_path / OUT).path
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "9999")
    monkeypatch.setattr(tracker_process, "_SILENCE_SECONDS", 0.2)
    monkeypatch.setattr(tracker_process, "_GRACE_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        uri = f"http://user:secret@127.0.0.1:{silent.getsockname()[1]}"
        printed = cli("run", out / "study.yaml", "--no-report", "--tracking-uri", uri)
    assert "MLflow is not up to date" in printed.err and "secret" not in printed.out + printed.err
