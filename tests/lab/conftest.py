import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.helpers import still_alive
from tests.lab.hosts import Lab


@pytest.fixture(scope="session")
def open_lab(tmp_path_factory):
    """Gives a block in which a new lab is up, and skips if one of the named programs is missing."""
    if os.geteuid() != 0 or Path("/proc/self/uid_map").read_text().split()[2] == "1":
        pytest.skip("the test hosts are namespaces with an sshd each, which takes root")
    if subprocess.run(["unshare", "--net", "--pid", "--mount-proc", "--fork", "true"]).returncode:
        pytest.skip("this root may not make namespaces")

    @contextmanager
    def opened(*programs):
        if missing := [
            tool for tool in ("/usr/sbin/sshd", "ssh", "ip", "nsenter", *programs) if not shutil.which(tool)
        ]:
            pytest.skip(f"{', '.join(missing)} missing; docs/cluster.md lists the packages")
        folder = tmp_path_factory.mktemp("lab")
        lab, processes = Lab(folder), []
        try:
            lab.open()
            yield lab
            processes = [
                process for host in lab.hosts.values() if host.init.is_running() for process in host.processes()
            ]
        finally:
            lab.close()
            shutil.rmtree(folder)
        assert still_alive(processes) == []

    return opened
