"""Runs islands in this process, with a thread for each host. The kernels release the interpreter's lock."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from fjsp.search.islands.epochs import HostCall, IslandRun, IslandSegment, coordinate_epochs
from fjsp.search.islands.host import IslandHost
from fjsp.search.running import OnProgress


def run_islands(
    island_run: IslandRun, hosts: Sequence[IslandHost], seconds: float = math.inf, on_progress: OnProgress | None = None
) -> IslandSegment:
    """Run whole epochs until the run ends or `seconds` have passed."""

    def answer(call: HostCall) -> Any:
        return getattr(hosts[call.host], call.method)(*call.arguments)

    coordinator = coordinate_epochs(island_run, len(hosts), seconds, on_progress)
    with ThreadPoolExecutor(len(hosts)) as pool:
        try:
            # The first calls compile, which Ctrl-C can only end in this thread.
            calls = coordinator.send(list(map(answer, next(coordinator))))
            while True:
                calls = coordinator.send(list((pool.map if len(calls) > 1 else map)(answer, calls)))
        except StopIteration as end:
            segment: IslandSegment = end.value
            return segment
        except BaseException:
            for host in hosts:
                host.is_cancelled = True
            raise
