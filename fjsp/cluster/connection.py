"""Chooses the Ray that a study runs on: its own, one on a Slurm allocation, or a cluster that is running already."""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import ray
from ray.util.client import ray as ray_client

from fjsp.cluster.jobs import is_ray_job
from fjsp.cluster.nodes import ClusterNodes
from fjsp.cluster.own_ray import own_head
from fjsp.cluster.ray_internals import connect, without_notice
from fjsp.cluster.slurm import SLURM, allocation_ray, check_allocation
from fjsp.cpus import usable_cpus
from fjsp.inputs.errors import InputError, first_line
from fjsp.processes import sigterm_interrupts, uninterrupted
from fjsp.version import source_digest

_ON_A_NODE = "run fjsp on a node of the cluster with --address auto, or hand it over with 'ray job submit'"
_OTHER_SERVICES = {"ray": "Ray Client, which fjsp does not work through", "http": "Ray's dashboard"}


@contextmanager
def ray_session(address: str | None, cpus: int | None) -> Iterator[ClusterNodes]:
    """Be connected to Ray while the block runs. A connection that the caller has made is used, and left open."""
    with ExitStack() as stack:
        stack.enter_context(sigterm_interrupts())
        # Now, before a checkout that is being edited can change under the workers.
        source_digest()
        if ray_client.is_connected():
            raise InputError(f"Ray is connected by {_OTHER_SERVICES['ray']}; {_ON_A_NODE}")
        is_local = not (ray.is_initialized() or address or is_ray_job())
        if is_local:
            stack.enter_context(own_head(min(usable_cpus(), cpus or sys.maxsize)))
        elif ray.is_initialized():
            if address:
                raise InputError(f"Ray is connected already, so it cannot connect to {address}; leave the address out")
        else:
            stack.enter_context(allocation_ray() if address == SLURM else _remote_ray(address or "auto"))
        nodes = ClusterNodes(cpus, is_local, may_grow=not is_local and address != SLURM)
        # That is what Ray calls the demand for more nodes, where no more can be had.
        stack.enter_context(without_notice("tasks with infeasible resource requests"))
        stack.callback(nodes.ask_for, 0)
        yield nodes


def check_address(address: str) -> None:
    """Refuse an address at which no Ray can listen, since Ray would keep trying for minutes."""
    source = "--address"
    if address == "auto":
        source, address = "RAY_ADDRESS, which --address auto follows", os.environ.get("RAY_ADDRESS") or address
    elif address == SLURM:
        return check_allocation()
    if address == "auto":
        return None
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        service = _OTHER_SERVICES.get(parts.scheme.removesuffix("s"))
        if not service and (parts.scheme or not (parts.hostname and parts.port)):
            raise ValueError
    except ValueError:
        raise InputError(f"{source}: expected HOST:PORT, auto or slurm, got {address!r}") from None
    if service:
        raise InputError(f"{source}: {address} is an address of {service}. Give the head's HOST:6379, or {_ON_A_NODE}")
    try:
        return socket.create_connection((parts.hostname, parts.port or 0), timeout=10).close()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{source}: no Ray cluster answers at {address}: {cause}") from None


@contextmanager
def _remote_ray(address: str) -> Iterator[None]:
    try:
        try:
            connect(address)
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"--address: cannot connect to Ray at {address}: {first_line(error)}") from None
        yield
    finally:
        with uninterrupted():
            ray.shutdown()
