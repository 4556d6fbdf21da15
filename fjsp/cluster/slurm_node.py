"""Runs Ray on one node of a Slurm job, until its input ends: `python -m fjsp.cluster.slurm_node HEAD_ADDRESS`."""

import os
import select
import socket
import subprocess
import sys
from contextlib import suppress
from urllib.parse import urlsplit

import psutil

from fjsp.cluster.own_ray import scratch_folder
from fjsp.cpus import usable_cpus
from fjsp.extend.importing import SCRATCH_VARIABLE
from fjsp.processes import end_all, sigterm_interrupts, uninterrupted, with_descendants

# Other users' Rays may hold the usual ports. With 0, the system picks free ones.
_PORTS = ("min-worker-port", "max-worker-port", "dashboard-agent-listen-port")


def main(head: str) -> int:
    parts = urlsplit(f"//{head}")
    with socket.create_connection((parts.hostname, parts.port or 0), timeout=60) as link:
        own_address = link.getsockname()[0]
    with sigterm_interrupts(), scratch_folder() as scratch:
        options = {"address": head, "node-ip-address": own_address, "num-cpus": usable_cpus(), "num-gpus": 0}
        options |= {"temp-dir": scratch} | dict.fromkeys(_PORTS, 0)
        command = [sys.executable, "-P", "-m", "ray.scripts.scripts", "start", "--block"]
        command += [f"--{name}={value}" for name, value in options.items()]
        ray = psutil.Popen(command, stdin=subprocess.DEVNULL, env=os.environ | {SCRATCH_VARIABLE: scratch})
        try:
            with suppress(KeyboardInterrupt):
                while ray.poll() is None and not select.select([sys.stdin], [], [], 1)[0]:
                    pass
            return ray.poll() or 0
        finally:
            with uninterrupted():
                end_all(with_descendants([ray]), grace_seconds=0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
