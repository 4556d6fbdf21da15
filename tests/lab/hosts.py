"""A laptop and some lab machines, as namespaces on one bridge with no route out.

Each has its own name, network, processes, home and /tmp, and all see one further disk.
None of it has a name in the system: it lasts as long as
its first process, which ends when the pipe from the test closes.
"""

import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import psutil

from tests.helpers import ROOT

HOME, SHARED = "/mnt/home", "/mnt/shared"
ADDRESSES = {"laptop": "10.77.0.1", "head": "10.77.0.10", "worker-1": "10.77.0.11", "worker-2": "10.77.0.12"}
_NAMES = ADDRESSES | {"tracker": ADDRESSES["worker-1"]}
# With no index to install from, the libraries come from the tests' environment. fjsp itself is really installed.
# The folder's name tells fjsp that they are installed packages, and no user's code that it would have to hash.
PROFILE = f"""
export PATH={HOME}/bin:/usr/sbin:/usr/bin:/sbin:/bin PYTHONPATH=/mnt/site-packages LANG=C.UTF-8
export PIP_CONFIG_FILE=/dev/null PIP_NO_INDEX=1 PIP_NO_BUILD_ISOLATION=0 PIP_DISABLE_PIP_VERSION_CHECK=1
export RAY_OVERRIDE_RESOURCES='{{"CPU": 1}}' RAY_USAGE_STATS_ENABLED=0 MLFLOW_DISABLE_TELEMETRY=true
"""
RAY = """#!/bin/sh
test -x ~/fjsp-venv/bin/python && exec ~/fjsp-venv/bin/python -m ray.scripts.scripts "$@"
exec python3 -m ray.scripts.scripts "$@"
"""
SSHD = f"""HostKey {HOME}/.ssh/key
AuthorizedKeysFile {HOME}/.ssh/key.pub
PermitRootLogin prohibit-password
PasswordAuthentication no
StrictModes no
UsePAM no
"""
BOOT = """
set -e
hostname {name}
ip link set lo up
mount -t tmpfs none /mnt
mkdir /mnt/home /mnt/site-packages /mnt/checkout /mnt/shared
mount --bind {home}/../shared /mnt/shared
mount --bind {home} /mnt/home
mount --bind {libraries} /mnt/site-packages
test {name} != laptop || mount --bind {root} /mnt/checkout
for file in passwd hosts profile; do mount --bind /mnt/home/etc/$file /etc/$file; done
cd /
for folder in {root} /tmp /run /dev/shm; do mount -t tmpfs none "$folder"; done
mkdir /run/sshd
/usr/sbin/sshd -f /mnt/home/etc/sshd
echo ready
cat
exit
"""


class Host:
    def __init__(self, name, home):
        self.name, self.home, self.address = name, home, ADDRESSES[name]

    def boot(self):
        paths = {"home": self.home, "root": ROOT, "libraries": sysconfig.get_path("purelib")}
        script = BOOT.format(name=self.name, **{key: shlex.quote(str(path)) for key, path in paths.items()})
        unshare = ["unshare", "--net", "--uts", "--ipc", "--pid", "--mount-proc", "--fork", "--kill-child"]
        self._keeper = subprocess.Popen([*unshare, "bash", "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._keeper.stdout.readline() == b"ready\n"
        (self.init,) = psutil.Process(self._keeper.pid).children()

    def ip(self, arguments):
        subprocess.run(["nsenter", "--target", str(self.init.pid), "--net", "ip", *arguments.split()], check=True)

    def start(self, command):
        enter = ["nsenter", "--target", str(self.init.pid), "--net", "--uts", "--ipc", "--pid", "--mount"]
        shell = ["env", "-i", f"HOME={HOME}", "USER=root", "/bin/bash", "-c", f"cd; . ~/.bashrc; {command}"]
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.Popen([*enter, *shell], text=True, **streams)

    def run(self, command, status=0):
        process = self.start(command)
        output = process.communicate(timeout=400)[0]
        assert status is None or process.returncode == status, output
        return output

    def processes(self):
        return [self.init, *self.init.children(recursive=True)]

    def power_off(self):
        """The end of its first process is the end of all."""
        if not self._keeper.stdin.closed:
            self._keeper.communicate()


class Lab:
    def __init__(self, folder):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / "key"], check=True)
        self.hosts = {name: Host(name, _furnish(folder / name, folder / "key")) for name in ADDRESSES}
        self.shared = folder / "shared"
        self.shared.mkdir()
        self._booted, self._ports, self._plugs = [], {}, 0

    def open(self):
        laptop = self.hosts["laptop"]
        self._booted.append(laptop)
        laptop.boot()
        for step in ("link add lab type bridge", f"addr add {laptop.address}/24 dev lab", "link set lab up"):
            laptop.ip(step)
        for name in list(ADDRESSES)[1:]:
            self.power_on(name)

    def install_for_all(self):
        """Put fjsp on the shared disk. Return the shell's line that makes that disk home."""
        shutil.copytree(ROOT / "fjsp", self.shared / "source/fjsp")
        (self.shared / "bin").mkdir()
        for name, module in (("fjsp", "fjsp"), ("mlflow", "mlflow"), ("ray", "ray.scripts.scripts")):
            (self.shared / "bin" / name).write_text(
                f'#!/bin/sh\nexec {Path(sys.executable).resolve()} -m {module} "$@"\n'
            )
            (self.shared / "bin" / name).chmod(0o755)
        return f"export HOME={SHARED} PATH={SHARED}/bin:$PATH PYTHONPATH={SHARED}/source:$PYTHONPATH; cd;"

    def power_on(self, name):
        host, self._plugs = self.hosts[name], self._plugs + 1
        self._booted.append(host)
        host.boot()
        self._ports[name] = port = f"port{self._plugs}"
        # A machine keeps its hardware address, so that the others need not look for it anew.
        card = f"name eth0 address 02:00:00:00:00:{host.address[-2:]} netns {host.init.pid}"
        self.hosts["laptop"].ip(f"link add {port} master lab type veth peer {card}")
        host.ip(f"addr add {host.address}/24 dev eth0")
        host.ip("link set eth0 up")
        self.set_link(name, "up")

    def set_link(self, name, state):
        self.hosts["laptop"].ip(f"link set {self._ports[name]} {state}")

    def close(self):
        for host in reversed(self._booted):
            host.power_off()


def _furnish(home, key):
    users = [line for line in Path("/etc/passwd").read_text().splitlines() if not line.startswith("root:")]
    files = {
        "etc/passwd": "\n".join([f"root:*:0:0::{HOME}:/bin/bash", *users, ""]),
        "etc/hosts": "127.0.0.1 localhost\n" + "".join(f"{address} {name}\n" for name, address in _NAMES.items()),
        "etc/profile": "",
        "etc/sshd": SSHD,
        ".bashrc": PROFILE,
        ".ssh/key": key.read_text(),
        ".ssh/key.pub": key.with_suffix(".pub").read_text(),
        "bin/ray": RAY,
    }
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
        (home / name).chmod(0o700)
    (home / "bin/python3").symlink_to(Path(sys.executable).resolve())
    return home
