"""Connects to a Ray cluster, or starts one that stays on loopback and ends with the study."""

import logging
import os
import secrets
import socket
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager
from pathlib import Path
from site import getuserbase
from typing import Any
from unittest.mock import patch
from urllib.parse import urlsplit

import psutil
import ray
from ray._private import ray_constants
from ray._private.node import Node
from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]

from fjsp.cluster.jobs import is_ray_job
from fjsp.cluster.nodes import ClusterNodes
from fjsp.extend.importing import SCRATCH_VARIABLE
from fjsp.inputs.errors import InputError
from fjsp.kernels.cache import CACHE_VARIABLE, cache_root
from fjsp.orphans import orphan_cleanup
from fjsp.processes import end_all, sigterm_interrupts, uninterrupted, with_descendants
from fjsp.version import source_digest

# Ray adds some 70 characters to its folder's path for a socket, whose whole path may have 103.
_LONGEST_TEMPORARY_PATH = 20


@contextmanager
def ray_session(address: str | None, cpus: int | None) -> Iterator[ClusterNodes]:
    """Be connected to Ray while the block runs. A connection that the caller has made is used, and left open."""
    with ExitStack() as stack:
        stack.enter_context(sigterm_interrupts())
        # Now, before a checkout that is being edited can change under the workers.
        source_digest()
        is_local = not (ray.is_initialized() or address or is_ray_job())
        if is_local:
            stack.enter_context(_local_ray(cpus))
        elif not ray.is_initialized():
            stack.enter_context(_remote_ray(address or "auto"))
        elif address:
            raise InputError(f"Ray is connected already, so it cannot connect to {address}; leave the address out")
        yield ClusterNodes(cpus, is_local)


def check_address(address: str) -> None:
    """Refuse an address at which nothing listens, since Ray would keep trying for minutes."""
    if address == "auto":
        return
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if not (parts.hostname and parts.port) or parts.scheme not in ("", "ray"):
            raise ValueError
        socket.create_connection((parts.hostname, parts.port), timeout=10).close()
    except ValueError:
        raise InputError(f"--address: expected HOST:PORT or auto, got {address!r}") from None
    except OSError as error:
        raise InputError(f"--address: no Ray cluster answers at {address}: {error.strerror or error}") from None


def _init(address: str, **options: Any) -> None:
    with (
        # Workers import from the folder that Ray starts in before any other, so it is the one that holds this package.
        chdir(Path(__file__).parents[2]),
        # Under `uv run`, Ray would start the workers through uv, in whatever project that folder holds.
        patch.object(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False),
        # Ray's handler would exit with no word of how to resume.
        patch("ray._private.utils.set_sigterm_handler"),
        warnings.catch_warnings(action="ignore"),
    ):
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False, **options)


@contextmanager
def _remote_ray(address: str) -> Iterator[None]:
    try:
        try:
            _init(address)
        except (ConnectionError, RuntimeError, ray.exceptions.AuthenticationError) as error:
            raise InputError(f"--address: cannot connect to Ray at {address}: {error}") from None
        yield
    finally:
        with uninterrupted():
            ray.shutdown()


@contextmanager
def _local_ray(cpus: int | None) -> Iterator[None]:
    short = len(tempfile.gettempdir()) <= _LONGEST_TEMPORARY_PATH
    home = tempfile.TemporaryDirectory(prefix="fjsp-", dir=None if short else "/tmp", ignore_cleanup_errors=True)
    with orphan_cleanup(home.name) as watch:
        earlier, started = set(psutil.Process().children()), set()
        try:
            # Half started, Ray could not be shut down.
            with _loopback_only(Path(home.name)), uninterrupted():
                try:
                    _init("local", num_cpus=cpus, num_gpus=0, include_dashboard=False, _temp_dir=home.name)
                finally:
                    started = set(psutil.Process().children()) - earlier
                    watch(with_descendants(started))
            yield
        finally:
            with uninterrupted():
                family = with_descendants(started)
                # Ray would give each of its processes a second to stop, and nothing of theirs is kept.
                kill_all = Node.kill_all_processes
                with patch.object(
                    Node, "kill_all_processes", lambda node, **_: kill_all(node, check_alive=False, wait=True)
                ):
                    ray.shutdown()
                end_all(family, grace_seconds=0)
                home.cleanup()
                AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _loopback_only(home: Path) -> Iterator[None]:
    """Set up the environment that Ray's processes inherit, so that they stay on loopback."""
    # Without this file in its home, the head asks the clouds' metadata addresses where it is.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    # A token of this cluster's own keeps the machine's other users out. Ray would remember an earlier one.
    AuthenticationTokenLoader.instance().reset_cache()
    variables = {
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "HOME": str(home),
        SCRATCH_VARIABLE: str(home),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_USAGE_STATS_ENABLED": "0",
        # What the workers would have found through the real home.
        CACHE_VARIABLE: str(cache_root()),
        "PYTHONUSERBASE": getuserbase(),
    }
    with patch.dict(os.environ, variables), patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False):
        yield
