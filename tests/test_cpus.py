import math
import os

import pytest

from fjsp import cpus

V1 = "4:cpu,cpuacct:/docker/abc\n3:cpuset:/other"


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        ("0::/", {"cpu.max": "50000 100000"}, 0.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/a/b", {"a/b/cpu.max": "400000 100000", "a/cpu.max": "250000 100000", "c/cpu.max": "1 100"}, 2.5),
        (V1, {"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
        (V1, {"cpu/docker/abc/cpu.cfs_quota_us": "-1", "cpu/docker/abc/cpu.cfs_period_us": "100000"}, math.inf),
        ("nonsense", {}, math.inf),
    ],
)
def test_the_quota_is_the_least_on_the_way_to_our_control_group(tmp_path, groups, files, quota):
    for name, text in (
        {f"sys/fs/cgroup/{name}": text for name, text in files.items()} | {"proc/self/cgroup": groups}
    ).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cpus.cgroup_quota(tmp_path) == quota


@pytest.mark.parametrize(("quota", "slurm", "usable"), [(math.inf, "", 8), (0.5, "", 1), (2.9, "4", 2), (16, "3", 3)])
def test_the_usable_cpus_are_the_least_of_all_limits_and_at_least_one(monkeypatch, quota, slurm, usable):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(cpus, "cgroup_quota", lambda: quota)
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", slurm)
    assert cpus.usable_cpus() == usable
