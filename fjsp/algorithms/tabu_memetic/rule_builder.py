"""Builds schedules by dispatching rules, which is quick even in a huge shop."""

from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.dispatch import RuleSettings, build_dispatcher
from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.dispatching.rules import NO_RULE, JobRule
from fjsp.kernels.dispatching.simulator import HALF, simulate
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.times import unpack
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

    def __init__(self, prepared: PreparedProblem) -> None:
        self._prepared = prepared
        self._dispatcher = build_dispatcher(prepared.instance, prepared.expected, RuleSettings(), prepared.count)
        bottleneck_runs = 0 if prepared.measure.sums_jobs else _BOTTLENECK_RUNS
        self._duration_weights = [*_DURATION_WEIGHTS, *[_BOTTLENECK_DURATION_WEIGHT] * bottleneck_runs]
        self._dated_rules = len(get_args(JobRule)) if prepared.problem.objective.needs_due_dates else 0
        precompile(simulate, self._dispatcher, prepared.blank_genome())

    def blank(self) -> State:
        return {"machine_weights": np.ones(self._prepared.context.shop.machine_count)}

    def generations(self, round_length: int) -> int:
        return len(self._duration_weights) + self._dated_rules

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        if (rule := generation - len(self._duration_weights)) >= 0:
            return self._simulate(rule, np.full(self._prepared.count, HALF)), 1
        weights = state["machine_weights"]
        genome = self._simulate(NO_RULE, self._priorities(weights / weights.mean(), self._duration_weights[generation]))
        if (runs := generation + 1 - len(_DURATION_WEIGHTS)) > 0:
            self._prepared.submit(state, genome)
            ends = self._projected_ends()
            urgency = np.exp((ends - ends.max()) / (_BOTTLENECK_MARGIN * max(ends.max(), 1)))
            weights += _BOTTLENECK_GAIN * urgency / urgency.mean() / runs**0.5
        return genome, 1

    def _simulate(self, rule: int, genes: NDArray[Any]) -> Indices:
        inputs = self._dispatcher.inputs
        inputs = inputs.replace(rules=inputs.rules.replace(job_rule=rule))
        simulate(self._dispatcher.replace(inputs=inputs), genes.astype(np.uint32))
        return self._prepared.genome_of_decisions(self._dispatcher.decisions)

    def _priorities(self, machine_weights: NDArray[np.float64], duration_weight: float) -> NDArray[np.float64]:
        """Return the operations' priorities, on the scale of genes."""
        prepared, shop, job = self._prepared, self._prepared.expected, self._prepared.context.shop.job
        length, work = (
            np.add.reduceat(each, shop.options.first[:-1]) / np.diff(shop.options.first)
            for each in (shop.options.duration, shop.options.duration * machine_weights[shop.options.machine])
        )
        done = np.cumsum(work)
        tails = prepared.job_tails * (shop.steps_per_unit / prepared.ticks.per_unit)
        ahead = (done[shop.first_operation[1:] - 1] + tails)[job] - done - duration_weight * length
        return np.asarray(np.interp(ahead, (ahead.min(), ahead.max() + 1), (0, HALF)))

    def _projected_ends(self) -> NDArray[np.float64]:
        """Return when each machine in the timetable would most likely end if its last operations did not wait."""
        table = self._prepared.context.table
        starts, ends = unpack(table.start)[:, 1], unpack(table.end)[table.operation, 1]
        busy_until = table.guard + (_BUSY_SHARE * (table.last_slot - table.guard)).astype(np.int64)
        rest = (slice(first + 1, last + 1) for first, last in zip(busy_until, table.last_slot, strict=True))
        return np.asarray(ends[busy_until] + [float((ends[slots] - starts[slots]).sum()) for slots in rest])
