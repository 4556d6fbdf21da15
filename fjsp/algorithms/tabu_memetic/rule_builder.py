"""Builds schedules by dispatching rules, which is quick even in a huge shop."""

from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.dispatch import RuleSettings, build_dispatcher
from fjsp.algorithms.tabu_memetic.prepared import SearchSetup
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.dispatching.rules import NO_RULE, JobRule
from fjsp.kernels.dispatching.simulator import HALF, simulate
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.timetable import unpack
from fjsp.search.protocol import State

_DURATION_WEIGHTS = (3.0, 0.0)
_BOTTLENECK_RUNS, _BOTTLENECK_DURATION_WEIGHT = 10, 8.0
_BOTTLENECK_GAIN, _BOTTLENECK_MARGIN = 0.25, 0.005
"""What a run adds to the machines' weights on average, and how near to the latest a machine must end to get much."""
_BUSY_SHARE = 0.95
"""A machine's last operations wait for stragglers, so only idle time before them tells that it was starved."""


class RuleBuilder:
    """Simulates the shop once for each of several dispatching rules.

    The first ones start the job with the most work and tail after the operation, less a multiple of its duration.
    Work on machines that have ended late counts more from run to run, so that the bottlenecks are never starved. The
    other rules are those of `dispatch`, and need due dates.
    """

    builds_once = True

    def __init__(self, setup: SearchSetup) -> None:
        self._setup = setup
        self._dispatcher = build_dispatcher(setup.instance, setup.context, setup.expected, RuleSettings(), setup.count)
        bottleneck_runs = 0 if setup.sums_jobs else _BOTTLENECK_RUNS
        self._duration_weights = [*_DURATION_WEIGHTS, *[_BOTTLENECK_DURATION_WEIGHT] * bottleneck_runs]
        self._dated_rules = len(get_args(JobRule)) if setup.problem.objective.needs_due_dates else 0
        precompile(simulate, self._dispatcher, setup.blank_genome())
        unpack(setup.context.table.end[:0])

    def blank(self) -> State:
        return {"machine_weights": np.ones(len(self._setup.context.table.guard))}

    def generations(self, round_length: int) -> int:
        return len(self._duration_weights) + self._dated_rules

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        if (rule := generation - len(self._duration_weights)) >= 0:
            return self._simulate(rule, np.full(self._setup.count, HALF)), 1
        weights = state["machine_weights"]
        genome = self._simulate(NO_RULE, self._priorities(weights / weights.mean(), self._duration_weights[generation]))
        if (runs := generation + 1 - len(_DURATION_WEIGHTS)) > 0:
            self._setup.submit(state, genome)
            ends = self._projected_ends()
            urgency = np.exp((ends - ends.max()) / (_BOTTLENECK_MARGIN * max(ends.max(), 1)))
            weights += _BOTTLENECK_GAIN * urgency / urgency.mean() / runs**0.5
        return genome, 1

    def _simulate(self, rule: int, genes: NDArray[Any]) -> Indices:
        inputs = self._dispatcher.inputs
        inputs = inputs._replace(rules=inputs.rules._replace(job_rule=rule))
        simulate(self._dispatcher._replace(inputs=inputs), genes.astype(np.uint32))
        return self._setup.genome_of_decisions(self._dispatcher.decisions)

    def _priorities(self, machine_weights: NDArray[np.float64], duration_weight: float) -> NDArray[np.float64]:
        """Return the operations' priorities, on the scale of genes."""
        setup, shop, job = self._setup, self._setup.expected, self._setup.context.shop.job
        length, work = (
            np.add.reduceat(each, shop.first_option[:-1]) / np.diff(shop.first_option)
            for each in (shop.length, shop.length * machine_weights[shop.machine])
        )
        done = np.cumsum(work)
        tails = setup.job_tails * (shop.steps_per_unit / setup.ticks.per_unit)
        ahead = (done[shop.first_operation[1:] - 1] + tails)[job] - done - duration_weight * length
        return np.asarray(np.interp(ahead, (ahead.min(), ahead.max() + 1), (0, HALF)))

    def _projected_ends(self) -> NDArray[np.float64]:
        """Return when each machine in the timetable would most likely end if its last operations did not wait."""
        table = self._setup.context.table
        starts, ends = unpack(table.start)[:, 1], unpack(table.end)[:, 1]
        busy_until = table.guard + (_BUSY_SHARE * (table.last_slot - table.guard)).astype(np.int64)
        rest = (slice(first + 1, last + 1) for first, last in zip(busy_until, table.last_slot, strict=True))
        return np.asarray(ends[busy_until] + [float((ends[slots] - starts[slots]).sum()) for slots in rest])
