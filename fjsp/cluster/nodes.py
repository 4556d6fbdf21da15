"""The nodes that may work: those that are alive and have this very version of fjsp."""

from collections.abc import Callable, Collection
from importlib import import_module
from time import monotonic
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from fjsp.cluster.demand import CpuDemand
from fjsp.inputs.errors import InputError, warn
from fjsp.results.machines import this_machine
from fjsp.version import __version__, source_digest

_NODE_ID = "ray.io/node-id"
_POLL_SECONDS, _FIRST_ANSWER_SECONDS, _PROBES = 1.0, 120.0, 5


def _probe(digest: str) -> Callable[[], tuple[str, dict[str, str]]]:
    # An inner function travels whole, so it runs also where fjsp is older or missing.
    def version_there() -> tuple[str, dict[str, str]]:
        try:
            there = import_module("fjsp.version")
            import_module("fjsp.cluster.workers")
        except Exception as error:
            return f"no fjsp that works ({type(error).__name__}: {error})"[:300], {}
        version = f"fjsp {there.__version__} ({getattr(there, 'source_digest', lambda: 'older')()})"
        return version, import_module("fjsp.results.machines").this_machine() if version == digest else {}

    return version_there


class ClusterNodes:
    """The cluster's nodes, each checked for its version of fjsp before it gets work."""

    def __init__(self, most_cpus: int | None, is_local: bool, may_grow: bool) -> None:
        """Start with no node checked.

        The workers of a local Ray import the driver's own files, so they need no check.
        """
        self._most_cpus, self._is_local = most_cpus, is_local
        self._demand = CpuDemand() if may_grow else None
        self._own = f"fjsp {__version__} ({source_digest()})"
        self._probe = ray.remote(num_cpus=0, max_retries=_PROBES)(_probe(self._own))
        self.machines = this_machine() if is_local else {}
        self._probes: dict[Any, str] = {}
        self._versions: dict[str, str | None] = {}
        self._alive: dict[str, dict[str, Any]] = {}
        self._polled = -_POLL_SECONDS
        self._look()
        if self._probes:
            ray.wait(list(self._probes), num_returns=len(self._probes), timeout=_FIRST_ANSWER_SECONDS)
        refusals = self._hear_probes()
        if refusals and not self.cpus and not self._probes:
            raise InputError("no node of the cluster can work:\n  " + "\n  ".join(refusals))
        self._warn(refusals, had_cpus=True)

    @property
    def usable(self) -> dict[str, dict[str, Any]]:
        return {key: node for key, node in self._alive.items() if self._versions[key] == self._own}

    @property
    def names(self) -> list[str]:
        return sorted(node["NodeManagerHostname"] for node in self.usable.values())

    @property
    def cpus(self) -> int:
        available = sum(int(node["Resources"]["CPU"]) for node in self.usable.values())
        return min(available, self._most_cpus or available)

    @property
    def placement(self) -> dict[str, Any]:
        """Return Ray's options for a task or an actor.

        They name the nodes to avoid, so work that waits can go to any that joins.
        """
        return _avoiding(self._alive.keys() - self.usable.keys())

    def ask_for(self, cpus: int) -> None:
        """Let an autoscaler know how many CPUs the work that is left could keep busy."""
        if self._demand:
            # More nodes of a kind that is refused would not help.
            cpus = 0 if self._alive and not self.usable and not self._probes else cpus
            # With no CPU at all, one piece of real work is waiting already.
            present = max(1, sum(int(node["Resources"]["CPU"]) for node in self._alive.values()))
            self._demand.set(min(cpus, self._most_cpus or cpus) - present, _avoiding(self._alive))

    def placement_in_turn(self, turn: int) -> dict[str, Any]:
        """Return options that name another node at each turn.

        A node on which every run fails is always free, and would otherwise get every attempt.
        """
        if len(usable := sorted(self.usable)) < 2:
            return self.placement
        return {"scheduling_strategy": NodeAffinitySchedulingStrategy(usable[turn % len(usable)], soft=True)}

    def refresh(self, at_once: bool = False) -> None:
        if not self._is_local and (at_once or monotonic() - self._polled >= _POLL_SECONDS):
            before = self.usable
            scaled_down = self._look()
            for key in before.keys() - self._alive.keys() - scaled_down:
                warn(f"the node {_name(before[key])} is lost; its work goes to the others, or to any that joins")
            self._warn(self._hear_probes(), had_cpus=bool(before))

    def _warn(self, refusals: list[str], had_cpus: bool) -> None:
        for refusal in refusals:
            warn(refusal)
        if had_cpus and not self.cpus:
            warn("no node can work now, so the study waits for one to join")

    def _look(self) -> set[str]:
        """Note which nodes are alive, and return those that an autoscaler has removed for being idle."""
        self._polled, nodes = monotonic(), ray.nodes()
        self._alive = {n["NodeID"]: n for n in nodes if n["Alive"] and n["Resources"].get("CPU", 0) >= 1}
        for key in self._alive.keys() - self._versions.keys():
            self._versions[key] = self._own if self._is_local else None
            if not self._is_local:
                self._probes[self._probe.options(label_selector={_NODE_ID: key}).remote()] = key
        for probe in [probe for probe, key in self._probes.items() if key not in self._alive]:
            del self._probes[probe]
        return {node["NodeID"] for node in nodes if "idle" in node.get("DeathReasonMessage", "").lower()}

    def _hear_probes(self) -> list[str]:
        """Collect the nodes' answers, and return a line for each node that is refused."""
        refusals = []
        for probe in ray.wait(list(self._probes), num_returns=len(self._probes), timeout=0)[0] if self._probes else ():
            key = self._probes.pop(probe)
            try:
                self._versions[key], machine = ray.get(probe)
                self.machines |= machine
            except ray.exceptions.RayError as error:
                self._versions[key] = f"no Python that answers ({type(error).__name__})"
            if self._versions[key] != self._own:
                has = f"it has {self._versions[key]}, and this study runs on {self._own}"
                refusals.append(f"the node {_name(self._alive[key])} is refused and gets no work: {has}")
        return refusals


def _avoiding(node_ids: Collection[str]) -> dict[str, Any]:
    return {"label_selector": {_NODE_ID: f"!in({','.join(sorted(node_ids))})"}} if node_ids else {}


def _name(node: dict[str, Any]) -> str:
    return f"{node['NodeManagerHostname']} ({node['NodeManagerAddress']})"
