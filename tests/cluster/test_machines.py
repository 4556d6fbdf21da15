"""Machines that are not ours alone, and addresses at which no Ray can be used."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from fjsp.cli.tables_display import print_tables
from tests.helpers import FJSP, SMALL_STUDY, fjsp_command, outcome_of, store_study, write_study, write_tables

READS_HOME = """
from pathlib import Path
from fjsp.extend import Algorithm

class ReadsHome(Algorithm):
    def start(self, evaluator, rng):
        genes = rng.random((int(Path("~/size").expanduser().read_text()), evaluator.key_count))
        return {"genes": genes, "losses": evaluator.score_keys(genes)}

    def step(self, evaluator, rng, state):
        return self.start(evaluator, rng)
"""


@pytest.fixture(scope="module")
def confined_study(tmp_path_factory):
    """The home of a study that had one CPU and only loopback, with its network calls where they can be traced."""
    from fjsp.kernels.cache import cache_root

    if not shutil.which("taskset"):
        pytest.skip("needs taskset")
    program = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), *FJSP]
    isolated = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
    isolated += ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    if shutil.which("strace") and shutil.which("unshare") and not subprocess.run([*isolated, "true"]).returncode:
        trace = ["strace", "-f", "--seccomp-bpf", "-o", "calls", "-e", "trace=connect,bind,sendto,sendmsg,sendmmsg"]
        program = [*isolated, *trace, *program]
    home = tmp_path_factory.mktemp("home")
    (home / "size").write_text("7")
    (home / "reads_home.py").write_text(READS_HOME)
    algorithms = [{"name": "reads_home.py", "stop": {"seconds": 0.2}}, SMALL_STUDY["algorithms"][1]]
    study = write_study(home, runs=6, algorithms=algorithms)
    environment = os.environ | {"HOME": str(home), "FJSP_CACHE_DIR": str(cache_root())}
    fjsp_command("run", study, "--out", "out", "--no-report", "--cpus", 4, program=program, env=environment, cwd=home)
    return home


@pytest.mark.thorough
def test_workers_keep_to_the_cpus_that_are_allowed_and_have_the_users_home(confined_study):
    runs = pd.read_parquet(confined_study / "out/runs").query("method != 'rkga'")
    assert len(runs) == 6 and runs.pid.nunique() == 1 and (runs.evaluations % 7 == 0).all()


@pytest.mark.thorough
def test_a_local_study_touches_loopback_only(confined_study):
    if not (confined_study / "calls").exists():
        pytest.skip("needs strace, iproute2 and the right to make a network namespace")
    calls = (confined_study / "calls").read_text()
    addresses = set(re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', calls))
    assert "127.0.0.1" in calls and addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert "htons(53)" not in calls


@pytest.mark.parametrize(
    ("stop", "times", "short"),
    [
        ({"seconds": 0.001}, [(10, 9.9), (10, 5), (10, 7.9)], 2),
        ({"seconds": 0.001}, [(10, 39), (10, 38), (10, 20)], 1),
        ({"seconds": 0.001}, [(10, 39), (10, 20), (10, 20)], 0),
        ({"seconds": 0.001}, [(10, 9), (10, 10), (0.002, 0)], 0),
        ({"seconds": 100, "generations": 1}, [(10, 1)] * 3, 0),
        ({"generations": 1}, [(10, 1)] * 3, 0),
    ],
)
def test_timed_runs_that_lacked_processor_time_are_counted_and_named(tmp_path, cli, capsys, stop, times, short):
    def with_times(run):
        outcome, (seconds, cpu_seconds) = outcome_of(run), times[run.replication - 1]
        return replace(outcome, result=replace(outcome.result, seconds=seconds, cpu_seconds=cpu_seconds))

    folder = store_study(
        write_study(tmp_path, algorithms=[{"name": "rkga", "islands": 4}], stop=stop), tmp_path / "out", with_times
    )
    print_tables(write_tables(folder, samples=None))
    printed = capsys.readouterr().out
    assert pd.read_csv("out/report/summary.csv").short_of_cpu.tolist() == [short]
    assert ("less processor time" in printed) == bool(short)
    if short == 2:
        cli("report", "out", "--samples", 1)
        assert "2 timed runs of rkga got clearly less processor time" in Path("out/report/index.html").read_text()


@pytest.mark.parametrize(
    ("address", "variable", "cause"),
    [
        ("auto", "http://127.0.0.1:8265", "RAY_ADDRESS, which --address auto follows: http://127.0.0.1:8265 is an"),
        ("auto", "ray://127.0.0.1:10001", "Ray Client"),
        ("ray://127.0.0.1:10001", "", "Ray Client"),
        ("auto", "local", "expected HOST:PORT"),
        ("slurm", "", "no node of a Slurm job"),
    ],
)
def test_an_address_that_cannot_work_is_refused_before_anything_is_written(
    tmp_path, cli, monkeypatch, address, variable, cause
):
    monkeypatch.setenv("RAY_ADDRESS", variable)
    monkeypatch.delenv("SLURMD_NODENAME", raising=False)
    assert cause in cli("run", write_study(tmp_path), "--out", "out", "--address", address, status=2).err
    assert not Path("out").exists()


@pytest.mark.thorough
def test_a_ray_that_does_not_start_gives_the_cause(tmp_path):
    # Ray finds this out when some of its processes are running already.
    environment = os.environ | {"RAY_OVERRIDE_RESOURCES": "nonsense"}
    done = fjsp_command("run", write_study(tmp_path), "--no-report", status=1, env=environment)
    assert "error: Ray did not start on this machine: " in done.stderr
