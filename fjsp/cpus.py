"""How many CPUs this process may keep busy, which can be far fewer than the machine has."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def usable_cpus() -> int:
    """Return the least of the CPU affinity, a container's quota and Slurm's allocation, and at least 1."""
    affinity = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Not every Slurm binds a job to the CPUs that it has given it.
    allocation = os.environ.get("SLURM_CPUS_ON_NODE", "")
    limits = affinity, cgroup_quota(), int(allocation) if allocation.isdecimal() else math.inf
    return max(1, int(min(limits)))


def cgroup_quota(root: Path = Path("/")) -> float:
    """Return the CPUs' worth of time that Linux grants this process's control groups, of version 2 or 1."""
    least = math.inf
    for folder in _cgroup_folders(root):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            # "max" and -1 stand for no quota.
            with suppress(OSError, ValueError):
                quota, period = (int(word) for file in files for word in (folder / file).read_text().split())
                least = min(least, quota / period if quota > 0 else math.inf)
    return least


def _cgroup_folders(root: Path) -> Iterator[Path]:
    """A quota on any group above ours holds too, and in a container the topmost folder is the container's own."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                path = PurePosixPath(group.lstrip("/"))
                for mount in ("sys/fs/cgroup", "sys/fs/cgroup/cpu"):
                    yield from (root / mount / each for each in (path, *path.parents))
