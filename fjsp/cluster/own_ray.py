"""A Ray that a study starts for itself, with a token of its own, and that ends with the study."""

import os
import secrets
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from site import getuserbase
from typing import NamedTuple

import psutil
import ray

from fjsp.cluster.ray_internals import start_head, stop_head
from fjsp.extend.importing import SCRATCH_VARIABLE
from fjsp.inputs.errors import InputError, first_line
from fjsp.kernels.cache import CACHE_VARIABLE, cache_root
from fjsp.orphans import orphan_cleanup
from fjsp.processes import end_all, uninterrupted, with_descendants

_LONGEST_TEMPORARY_PATH = 16
"""Ray adds some 70 characters to its folder's path for a socket, whose whole path may have 103."""
_HOME_VARIABLES = ("HOME", "USERPROFILE")


class HeadNode(NamedTuple):
    """What another node needs in order to join."""

    address: str
    variables: dict[str, str]


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """Make a folder for Ray's sockets and logs, which no other user can enter."""
    is_too_long = len(tempfile.gettempdir()) > _LONGEST_TEMPORARY_PATH and os.access("/tmp", os.W_OK)
    return tempfile.TemporaryDirectory(prefix="fjsp-", dir="/tmp" if is_too_long else None, ignore_cleanup_errors=True)


@contextmanager
def own_head(cpus: int, ip_address: str | None = None) -> Iterator[HeadNode]:
    """Run a head node while the block runs. With no address, it stays on loopback."""
    # The token keeps the machine's other users out.
    shared = {"RAY_AUTH_TOKEN": secrets.token_hex(32), "RAY_USAGE_STATS_ENABLED": "0"}
    homes = {name: os.environ[name] for name in _HOME_VARIABLES if name in os.environ} or {"HOME": str(Path.home())}
    with scratch_folder() as scratch, orphan_cleanup(scratch) as watch:
        earlier, started = set(psutil.Process().children()), set()
        try:
            # Half started, Ray could not be shut down.
            with _environment(shared | _head_variables(Path(scratch), ip_address)), uninterrupted():
                try:
                    # The workers get the real home back, for users' own code.
                    resources = {"num_cpus": cpus, "num_gpus": 0}
                    start_head(ip_address, include_dashboard=False, runtime_env={"env_vars": homes}, **resources)
                except InputError:
                    raise
                except Exception as error:
                    raise OSError(f"Ray did not start on this machine: {first_line(error)}") from None
                finally:
                    started = set(psutil.Process().children()) - earlier
                    watch(with_descendants(started))
            yield HeadNode(ray.get_runtime_context().gcs_address, shared)
        finally:
            with uninterrupted():
                family = with_descendants(started)
                try:
                    stop_head()
                finally:
                    end_all(family, grace_seconds=0)


def _head_variables(scratch: Path, ip_address: str | None) -> dict[str, str]:
    # Without this file in its home, the head asks the clouds' metadata addresses where it is.
    (scratch / "ray_bootstrap_config.yaml").write_text("{}")
    return dict.fromkeys([*_HOME_VARIABLES, "RAY_TMPDIR", SCRATCH_VARIABLE], str(scratch)) | {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1" if ip_address else "0",
        # Workers start in another folder, and Ray itself may be installed under the real home.
        CACHE_VARIABLE: str(cache_root()),
        "PYTHONUSERBASE": getuserbase(),
    }


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set the variables that Ray's processes inherit, and then take back these and any that Ray has set."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)
