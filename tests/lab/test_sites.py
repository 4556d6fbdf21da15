"""`make test-cluster`: Debian's Slurm, Ray's autoscaler and a shared MLflow server, on machines with one home."""

import json
import re
import shutil

import pandas as pd
import psutil
import pytest

from tests.helpers import ROOT, repeatable_part, store_study, stored_runs, wait_until, write_study
from tests.lab.hosts import ADDRESSES

WORKERS = ("worker-1", "worker-2")
SLURM = """
ClusterName=lab
SlurmctldHost=head
SlurmUser=root
AuthType=auth/munge
AuthInfo=cred_expire=10
StateSaveLocation=/run/slurm
SlurmdSpoolDir=/run/slurmd
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=head,worker-[1-2] CPUs=4 RealMemory=8000
PartitionName=two Nodes=worker-[1-2] Default=YES
PartitionName=three Nodes=ALL
"""
INHERITED = (
    "SLURM_EXACT=1 SLURM_MEM_PER_NODE=90000 SLURM_MEM_PER_GPU=1 SLURM_GPUS=2 SLURM_GRES=gpu:1 SLURM_EXCLUSIVE=1"
    " SLURM_THREADS_PER_CORE=8 SLURM_DISTRIBUTION=arbitrary SLURM_MPI_TYPE=absent SLURM_STDOUTMODE=none"
    " SRUN_CPUS_PER_TASK=64"
)
AUTOSCALER = {
    "cluster_name": "growing",
    "max_workers": 3,
    "idle_timeout_minutes": 0.05,
    "provider": {
        # Its nodes are real Ray processes, on the head's own machine.
        "type": "external",
        "module": "ray.autoscaler._private.fake_multi_node.node_provider.FakeMultiNodeProvider",
        "head_node_id": "f" * 51 + "00000",
        **dict.fromkeys(["use_node_id_as_ip", "disable_node_updaters", "disable_launch_config_check"], True),
        "launch_multiple": True,
    },
    "head_node_type": "ray.head.default",
    "available_node_types": {
        "ray.head.default": {"resources": {"CPU": 0}, "node_config": {}, "max_workers": 0},
        "worker": {"resources": {"CPU": 1, "object_store_memory": 10**8}, "node_config": {}, "max_workers": 3},
    },
    "auth": {},
    "docker": {},
    "file_mounts": {},
    "cluster_synced_files": [],
    "upscaling_speed": 10,
} | {
    f"{kind}_commands": []
    for kind in ("initialization", "setup", "head_setup", "worker_setup", "head_start_ray", "worker_start_ray")
}
GATED = """
import time
from pathlib import Path
from fjsp.extend import Algorithm

class Gated(Algorithm):
    def start(self, evaluator, rng):
        genes = rng.random((4, evaluator.key_count))
        return {"genes": genes, "losses": evaluator.score_keys(genes)}

    def step(self, evaluator, rng, state):
        time.sleep(any(Path.home().glob("it*folder/gate")))
        return self.start(evaluator, rng)
"""
# It notes the cluster's CPUs, a line each time that they change.
WATCH = """
import time, ray
ray.init("auto", logging_level="ERROR", log_to_driver=False)
last = None
notes = open("cpus", "w")
while True:
    if (cpus := sum(int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"])) != last:
        print(last := cpus, file=notes, flush=True)
    time.sleep(0.2)
"""
BROWSE = """
import shutil, sys
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
    page.goto(sys.argv[1])
    page.get_by_text("lei01 rkga").first.wait_for(timeout=90_000)
"""


@pytest.fixture(scope="module")
def compiled_kernels(tmp_path_factory):
    """They are handed from one lab to the next."""
    return tmp_path_factory.mktemp("kernels")


@pytest.fixture
def site(open_lab, request, compiled_kernels):
    with open_lab(*getattr(request, "param", ())) as lab:
        prefix = lab.install_for_all() + " unset RAY_OVERRIDE_RESOURCES; export SLURM_CONF=~/slurm.conf;"
        for host in lab.hosts.values():
            with (host.home / ".bashrc").open("a") as profile:
                profile.write(f"{prefix}\n")
        shutil.copytree(compiled_kernels, lab.shared / ".cache")
        yield lab
        shutil.copytree(lab.shared / ".cache", compiled_kernels, dirs_exist_ok=True)


def in_background(host, command):
    host.run(f"({command}) >> ~/{host.name}.log 2>&1 &")


def commands_on(host):
    def commands():
        for process in host.processes():
            try:
                yield " ".join(process.cmdline())
            except psutil.Error:
                continue

    return [command for command in commands() if command]


@pytest.fixture
def slurm_site(site):
    """The head is a third node, in a partition of its own."""
    (site.shared / "slurm.conf").write_text(SLURM)
    (site.shared / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    site.hosts["head"].run("mungekey --keyfile ~/munge.key")
    files = "--key-file ~/munge.key --log-file /run/munge/log --seed-file /run/munge/seed"
    for name in ("head", *WORKERS):
        site.hosts[name].run(f"mkdir /run/munge /run/slurm /run/slurmd && munged --force {files} > /dev/null 2>&1")
        for daemon in ("slurmctld", "slurmd") if name == "head" else ("slurmd",):
            in_background(site.hosts[name], f"{daemon} -D")
    return site


with_slurm = pytest.mark.parametrize("site", [("slurmd", "slurmctld", "munged")], indirect=True)


@with_slurm
def test_a_job_that_inherits_the_options_of_another_and_loses_a_node_goes_on(slurm_site, tmp_path):
    head, home = slurm_site.hosts["head"], slurm_site.shared
    (folder := home / "its folder").mkdir()
    (gate := folder / "gate").touch()
    (folder / "gated.py").write_text(GATED)
    study = write_study(folder, runs=3, algorithms=[{"name": "gated.py", "stop": {"generations": 300}}])
    head.run("cd its* && fjsp init input.yaml --slurm")
    shape = "--partition=three --nodes=3 --cpus-per-task=1 --output=log"
    head.run(f"cd its* && {INHERITED} sbatch {shape} input.sbatch --out out --no-report")
    wait_until(lambda: len(list(folder.glob("out/checkpoints/*.npz"))) == 3 or not head.run("squeue --noheader"), 300)
    assert json.loads((folder / "out/.activity.json").read_text())["cpus"] == 3, (folder / "log").read_text()

    slurm_site.hosts["worker-2"].power_off()
    head.run("scontrol update NodeName=worker-2 State=down Reason=test")
    wait_until(lambda: "worker-2 (10.77.0.12) is lost" in (folder / "log").read_text())
    assert "worker-1" in json.loads((folder / "out/.activity.json").read_text())["nodes"]
    gate.unlink()
    wait_until(lambda: not head.run("squeue --noheader"), seconds=300)
    log, job = (folder / "log").read_text(), head.run("scontrol show job 1")
    assert "JobState=COMPLETED" in job and "Restarts=0" in job and log.count(" is lost") == 1, log
    assert repeatable_part(folder / "out") == repeatable_part(store_study(study, tmp_path / "serial").path)


@with_slurm
def test_only_the_task_that_is_out_of_time_is_requeued(slurm_site):
    head, home = slurm_site.hosts["head"], slurm_site.shared
    head.run("fjsp init --slurm")
    # In place of a study, something that notes its start and runs until it is ended.
    (home / "python").write_text('#!/bin/sh\necho "$SLURM_JOB_ID" >> ~/started; exec sleep 600\n')
    (home / "python").chmod(0o755)
    (started := home / "started").touch()
    script = home / "my-study.sbatch"
    script.write_text(re.sub("(?m)^python=.*", "python=~/python", script.read_text()))
    submit = "sbatch --parsable --nodes=1 --cpus-per-task=1"
    assert head.run(f"{submit} --array=1-2 my-study.sbatch").strip() == "1"
    wait_until(lambda: len(started.read_text().split()) == 2)
    # A job that was submitted from a task has that task's variables.
    assert head.run(f"SLURM_ARRAY_JOB_ID=1 SLURM_ARRAY_TASK_ID=1 {submit} my-study.sbatch").strip() == "3"
    wait_until(lambda: len(started.read_text().split()) == 3)

    def restarts():
        return dict(map(str.split, head.run("squeue --noheader --array --Format=JobArrayID,RestartCnt").splitlines()))

    head.run("scancel --batch --signal=USR1 1_2 3")
    wait_until(lambda: "0" not in (restarts()["1_2"], restarts()["3"]))
    assert restarts() == {"1_1": "0", "1_2": "1", "3": "1"}


@with_slurm
def test_a_study_that_slurm_requeues_at_its_time_limit_gives_the_rows_of_an_undisturbed_one(slurm_site, tmp_path):
    site = slurm_site
    head, home = site.hosts["head"], site.shared
    # Another user's Ray has the usual ports, on the node that is not the job's first.
    neighbour = site.hosts["worker-2"]
    neighbour.run("mkdir /tmp/other; cd /tmp/other; echo {} > ray_bootstrap_config.yaml")
    in_background(neighbour, "HOME=/tmp/other RAY_AUTH_MODE=disabled ray start --head --num-cpus=1 --block")
    wait_until(lambda: "Ray runtime started" in (home / "worker-2.log").read_text())
    neighbours = {process for process in neighbour.processes() if process.name() in ("raylet", "gcs_server")}

    # The gate holds the first attempt until its time limit, however quick this machine is.
    (folder := home / "it's a $folder").mkdir()
    (gate := folder / "gate").touch()
    (folder / "gated.py").write_text(GATED)
    gated = {"name": "gated.py", "stop": {"generations": 300}}
    islands = {"name": "rkga", "label": "islands", "population": 8, "islands": {"count": 2, "interval": 5}}
    study = write_study(folder, runs=2, algorithms=["rkga", gated, islands])
    in_folder = "cd ~/it*folder &&"
    head.run(f"{in_folder} fjsp init input.yaml --slurm")
    head.run(f"{in_folder} sbatch --cpus-per-task=1 --output=log input.sbatch input.yaml --out out --no-report")
    wait_until(lambda: len(list(folder.glob("out/checkpoints/*.npz"))) == 2, seconds=300)
    activity = json.loads((folder / "out/.activity.json").read_text())
    assert (activity["cpus"], tuple(activity["nodes"])) == (2, WORKERS)
    (address,) = {found for command in commands_on(neighbour) for found in re.findall(r"slurm_node (\S+)", command)}
    assert "token" in head.run(f"{in_folder} fjsp run input.yaml --out /tmp/out --address {address}", status=2)

    head.run("scontrol update JobId=1 TimeLimit=2")
    wait_until(
        lambda: "the job is requeued" in (folder / "log").read_text() or "REQUEUE" in (folder / "log").read_text()
    )
    requeued = pd.Timestamp.now("UTC")
    gate.unlink()
    head.run("scontrol update JobId=1 TimeLimit=60")
    wait_until(lambda: not head.run("squeue --noheader"), seconds=300)
    log, job = (folder / "log").read_text(), head.run("scontrol show job 1")
    assert "JobState=COMPLETED" in job and "Restarts=1" in job and "Traceback" not in log and "warning" not in log, log
    assert repeatable_part(folder / "out") == repeatable_part(store_study(study, tmp_path / "serial").path)
    runs = pd.read_parquet(folder / "out/runs")
    assert (runs.query("method != 'rkga'").started < requeued).all() and set(",".join(runs.node).split(",")) == {
        *WORKERS
    }
    for name in WORKERS:
        assert [each for each in commands_on(site.hosts[name]) if re.search("fjsp-|-m fjsp|srun", each)] == []
        assert "fjsp" not in site.hosts[name].run("ls /tmp")
    assert len(neighbours) == 2 and all(process.is_running() for process in neighbours)


@pytest.mark.parametrize("version", [1, 2])
def test_a_cluster_with_no_worker_grows_for_a_study_and_shrinks_afterwards(site, version):
    head, home = site.hosts["head"], site.shared
    (home / "autoscaler.yaml").write_text(json.dumps(AUTOSCALER))
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    (home / "watch.py").write_text(WATCH)
    (home / "cpus").touch()
    with (head.home / ".bashrc").open("a") as profile:
        profile.write("export RAY_AUTH_MODE=token RAY_AUTH_TOKEN=the-labs-token\n")
    head_id = AUTOSCALER["provider"]["head_node_id"]
    variables = f"RAY_FAKE_CLUSTER=1 AUTOSCALER_UPDATE_INTERVAL_S=1 RAY_enable_autoscaler_v2={version - 1}"
    variables += f" RAY_CLOUD_INSTANCE_ID={head_id} RAY_OVERRIDE_NODE_ID_FOR_TESTING={head_id}"
    options = f"--num-cpus=0 --node-ip-address={ADDRESSES['head']} --include-dashboard=false"
    in_background(head, f"{variables} ray start --head {options} --autoscaling-config=autoscaler.yaml --block")
    wait_until(lambda: "Ray runtime started" in (home / "head.log").read_text())
    in_background(head, "/mnt/home/bin/python3 watch.py")

    def cpus():
        return list(map(int, (home / "cpus").read_text().split()))

    def grows_to(count, *options):
        """The study is far too long to end by itself."""
        earlier = len(cpus())
        driver = head.start(
            f"echo $$ > pid; PYTHONUNBUFFERED=1 exec fjsp run input.yaml --address auto {' '.join(options)}"
        )
        before = stored_runs(home / "results/small")
        wait_until(lambda: cpus()[-1] == count and stored_runs(home / "results/small") > before + 6, seconds=240)
        return driver, earlier

    wait_until(cpus)
    write_study(home, runs=10_000, algorithms=["rkga"], stop={"seconds": 1})
    # It asks for more than the cluster may have, and is killed outright.
    driver, _ = grows_to(3)
    head.run("kill -KILL $(cat pid)")
    printed = driver.communicate(timeout=60)[0]
    assert not re.search("lost|infeasible", printed), printed
    wait_until(lambda: cpus()[-1] == 0)
    if version == 2:
        driver, earlier = grows_to(2, "--cpus", "2")
        head.run("kill $(cat pid)")
        driver.communicate(timeout=60)
        wait_until(lambda: cpus()[-1] == 0)
        assert max(cpus()[earlier:]) == 2
    assert set(pd.read_parquet(home / "results/small/runs").status) == {"ok"}


@pytest.mark.parametrize("site", [("chromium",)], indirect=True)
def test_the_manuals_shared_mlflow_server_shows_the_runs_in_a_browser_on_another_host(site):
    laptop, tracker, home = site.hosts["laptop"], site.hosts["worker-1"], site.shared
    manual = (ROOT / "docs/cluster.md").read_text().replace("\\\n", "")
    (server,) = re.findall(r"^mlflow server .*", manual, re.MULTILINE)
    (client,) = re.findall(r"^fjsp run .*--tracking-uri.*", manual, re.MULTILINE)
    in_background(tracker, f"cd /mnt/home; MLFLOW_WORKERS=1 MLFLOW_SERVER_ENABLE_JOB_EXECUTION=false {server}")
    store_study(write_study(home, algorithms=["rkga"]).rename(home / "study.yaml"), home / "results/small")
    wait_until(lambda: "startup complete" in (home / "worker-1.log").read_text())
    assert "warning" not in site.hosts["head"].run(client)
    (home / "browse.py").write_text(BROWSE)
    laptop.run(
        "/mnt/home/bin/python3 browse.py 'http://tracker:5000/#/experiments/1/runs?workflowType=machine_learning'"
    )
