"""Builds schedules by dispatching rules, which is quick even in a huge shop."""

from typing import get_args

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.dispatch import RuleSettings, build_dispatcher
from fjsp.algorithms.tabu_memetic.setup import SearchSetup
from fjsp.kernels.compiler import precompile
from fjsp.kernels.core.shop import Indices
from fjsp.kernels.dispatching.rules import NO_RULE, JobRule
from fjsp.kernels.dispatching.simulator import HALF, simulate
from fjsp.search.protocol import State

_DURATION_WEIGHTS = (3.0, 0.0, 1.5, 6.0, 12.0)


class RuleBuilder:
    """Simulates the shop once for each of several dispatching rules.

    The first ones start the job with the most work and tail after the operation, less a multiple of its duration. The
    others are those of `dispatch`, and need due dates.
    """

    builds_once = True

    def __init__(self, setup: SearchSetup) -> None:
        self._setup = setup
        self._dispatcher = build_dispatcher(setup.instance, setup.context, setup.expected, RuleSettings(), setup.count)
        dated_rules = range(len(get_args(JobRule)) if setup.problem.objective.needs_due_dates else 0)
        self._rules = [*[NO_RULE] * len(_DURATION_WEIGHTS), *dated_rules]
        precompile(simulate, self._dispatcher, setup.blank_genome())

    def blank(self) -> State:
        return {}

    def generations(self, round_length: int) -> int:
        return len(self._rules)

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        rule, inputs = self._rules[generation], self._dispatcher.inputs
        genes = self._priorities(_DURATION_WEIGHTS[generation]) if rule == NO_RULE else np.full(self._setup.count, HALF)
        inputs = inputs._replace(rules=inputs.rules._replace(job_rule=rule))
        simulate(self._dispatcher._replace(inputs=inputs), genes.astype(np.uint32))
        return self._setup.genome_of_decisions(self._dispatcher.decisions), 1

    def _priorities(self, duration_weight: float) -> NDArray[np.float64]:
        """Return the operations' priorities, on the scale of genes."""
        setup, shop = self._setup, self._setup.expected
        first = shop.first_option[:-1]
        tails = setup.job_tails[setup.context.shop.job] * (shop.steps_per_unit / setup.ticks.per_unit)
        ahead = self._dispatcher.inputs.facts.remaining_work[first] - (1 + duration_weight) * shop.length[first] + tails
        return np.asarray(np.interp(ahead, (ahead.min(), ahead.max() + 1), (0, HALF)))
