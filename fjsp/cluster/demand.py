"""Shows an autoscaler the CPUs that a study could use beyond those that it has."""

from typing import Any

import ray

_MOST_AHEAD = 256
"""As nodes arrive, the demand is topped up again."""


class CpuDemand:
    """Actors that wait for a CPU on any node but the present ones. Once a node joins, they make way for real work.

    Ray's `request_resources` would not do: it outlives a killed study, two studies overwrite each other's, and the
    newer autoscaler starts nothing at all for a request above the cluster's maximum.
    """

    def __init__(self) -> None:
        # An inner class travels whole, so a new node need not import fjsp for it.
        class WaitingRun:
            pass

        self._actor_class: Any = ray.remote(num_cpus=1)(WaitingRun)
        self._waiting: list[Any] = []
        self._placement: dict[str, Any] = {}

    def set(self, cpus: int, placement: dict[str, Any]) -> None:
        """Ask for so many further CPUs. The placement excludes the present nodes."""
        wanted = max(0, min(cpus, _MOST_AHEAD))
        while len(self._waiting) > (wanted if placement == self._placement else 0):
            ray.kill(self._waiting.pop())
        self._placement = placement
        while len(self._waiting) < wanted:
            self._waiting.append(self._actor_class.options(**placement).remote())
