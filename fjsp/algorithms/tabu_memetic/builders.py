"""The ways in which a refinement builds its schedules: by dispatching rules, or from one order of the jobs."""

from typing import get_args

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.dispatch import RuleSettings, build_dispatcher
from fjsp.algorithms.tabu_memetic.setup import SearchSetup, steps_a_generation
from fjsp.kernels.compiler import precompile
from fjsp.kernels.core.rng import seeded
from fjsp.kernels.core.shop import Indices
from fjsp.kernels.dispatching.rules import NO_RULE, JobRule
from fjsp.kernels.dispatching.simulator import HALF, simulate
from fjsp.kernels.whole_jobs.annealed import AnnealedState, cooled
from fjsp.kernels.whole_jobs.job_order import anneal_job_order, build_job_order
from fjsp.kernels.whole_jobs.permutation import anneal_permutation, build_permutation
from fjsp.search.protocol import State

_DURATION_WEIGHTS = (3.0, 0.0, 1.5, 6.0, 12.0)
_BUILDING_SHARE = 0.75
_PERMUTATION_HEAT = 0.07
"""The first temperature of a flow shop's round, in mean durations."""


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
        options, sequence = self._dispatcher.decisions
        places = np.argsort(sequence, kind="stable")
        return self._setup.genome_of(np.argsort(places), options), 1

    def _priorities(self, duration_weight: float) -> NDArray[np.float64]:
        """Return the operations' priorities, on the scale of genes."""
        setup, shop = self._setup, self._setup.expected
        first = shop.first_option[:-1]
        tails = setup.job_tails[setup.context.shop.job] * (shop.steps_per_unit / setup.ticks.per_unit)
        ahead = self._dispatcher.inputs.facts.remaining_work[first] - (1 + duration_weight) * shop.length[first] + tails
        return np.asarray(np.interp(ahead, (ahead.min(), ahead.max() + 1), (0, HALF)))


class JobOrderBuilder:
    """Anneals one order of the jobs. Each round starts from the best order so far."""

    builds_once = False

    def __init__(self, setup: SearchSetup) -> None:
        self._setup, shop = setup, setup.context.shop
        self._options = setup.context.options.first[:-1].copy()
        self._routes = np.split(np.arange(setup.count), shop.first_operation[1:])
        blank = _annealed(self.blank() | {"rng": seeded(0)})
        self._flow_shop = build_permutation(shop) if _is_plain_flow_shop(setup) else None
        if self._flow_shop:
            precompile(anneal_permutation, self._flow_shop, blank, 0.0, 0)
        else:
            self._workspace = build_job_order(setup.context, setup.expected, setup.ticks)
            precompile(anneal_job_order, self._workspace, blank, setup.temperatures, 0, self._options)

    def blank(self) -> State:
        setup = self._setup
        urgent_first = np.lexsort((setup.expected.release, -setup.job_tails)).astype(np.uint32)
        orders = {"order": urgent_first, "best_order": urgent_first.copy()}
        return orders | {"order_merit": setup.blank_merit(), "best_order_merit": setup.blank_merit()}

    def generations(self, round_length: int) -> int:
        return int(_BUILDING_SHARE * round_length)

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        setup, annealed, heat = self._setup, _annealed(state), cooled(generation / generations)
        if generation == 0:
            annealed.current[:], annealed.current_merit[:] = annealed.best, annealed.best_merit
            annealed.best_merit[:] = np.inf
        moves = steps_a_generation(setup.count) * (2 if self._flow_shop else 1)
        if self._flow_shop:
            temperature = heat * _PERMUTATION_HEAT * 4 * setup.mean_duration * setup.ticks.per_unit
            anneal_permutation(self._flow_shop, annealed, temperature, moves)
        else:
            anneal_job_order(self._workspace, annealed, heat * setup.temperatures, moves, self._options)
        order = np.concatenate([self._routes[job] for job in annealed.best.tolist()])
        return setup.genome_of(order, self._options), moves


def _annealed(state: State) -> AnnealedState:
    return AnnealedState(*(state[name] for name in ("rng", "order", "order_merit", "best_order", "best_order_merit")))


def _is_plain_flow_shop(setup: SearchSetup) -> bool:
    instance = setup.instance
    starts_at_once = not setup.expected.release.any()
    return setup.measure == "makespan" and starts_at_once and not (instance.features or instance.why_no_flow_shop)
