"""Builds schedules from one order of the jobs, which simulated annealing finds."""

from abc import ABC, abstractmethod

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import SearchSetup, steps_a_generation
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.dispatching.flow import build_flow
from fjsp.kernels.local_search.annealing import AnnealedState, cooled
from fjsp.kernels.neighbourhoods.flow_shop import anneal_permutation, build_permutation
from fjsp.kernels.neighbourhoods.job_orders import FirstStageWorkspace, anneal_first_stage
from fjsp.kernels.schedule.job_order import anneal_job_order, build_job_order
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.search.protocol import State

_BUILDING_SHARE = 0.75
_SHORT_ROUND, _HEAT_GROWTH = 12, 0.3
_PERMUTATION_HEAT = 0.07
"""The first temperature of a plain flow shop's round, in mean durations."""
_FIRST_STAGE_HEAT = 0.3
"""A move at the first stage changes all later ones by chance, which is heat enough, except for sums of times."""


class JobOrderBuilder(ABC):
    """Anneals an order of the jobs. Each round starts from the best order of the last."""

    builds_once = False

    def __init__(self, setup: SearchSetup) -> None:
        self._setup, self._moves = setup, steps_a_generation(setup.count)
        self._blank = _annealed(self.blank() | setup.blank_record(0))

    @abstractmethod
    def _anneal(self, state: AnnealedState, generation: int, generations: int) -> Indices:
        """Run one generation, and return the genome of the best order."""

    def blank(self) -> State:
        setup = self._setup
        urgent_first = np.lexsort((setup.expected.release, -setup.job_tails)).astype(np.uint32)
        orders = {"order": urgent_first, "best_order": urgent_first.copy()}
        return orders | {"order_merit": setup.blank_merit(), "best_order_merit": setup.blank_merit()}

    def generations(self, round_length: int) -> int:
        return int(_BUILDING_SHARE * round_length)

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        annealed = _annealed(state)
        if generation == 0:
            annealed.current[:], annealed.current_merit[:] = annealed.best, annealed.best_merit
            annealed.best_merit[:] = np.inf
        return self._anneal(annealed, generation, generations), self._moves

    def begin(self, state: State, genome: Indices) -> None:
        """Let the next round start from the order in which the jobs begin in this schedule."""
        shop, order = self._setup.context.shop, genome[: self._setup.count]
        state["best_order"][:] = shop.job[order[np.isin(order, shop.first_operation)]]
        state["best_order_merit"][:] = np.inf

    def _temperatures(self, generation: int, generations: int) -> Scores:
        """A longer round can afford to start hotter, and so to leave a deeper local optimum."""
        done = generation / generations
        heat = float((generations / _SHORT_ROUND) ** (_HEAT_GROWTH * (1 - done)))
        return heat * cooled(done) * self._setup.temperatures

    def job_after_job(self, jobs: Indices, options: Indices) -> Indices:
        places = np.argsort(jobs)[self._setup.context.shop.job]
        return self._setup.genome_of(np.argsort(places, kind="stable"), options)


class _PermutationBuilder(JobOrderBuilder):
    """For the makespan of a plain flow shop."""

    def __init__(self, setup: SearchSetup) -> None:
        super().__init__(setup)
        self._workspace, self._moves = build_permutation(setup.context.shop), 2 * self._moves
        precompile(anneal_permutation, self._workspace, self._blank, 0.0, 0)

    def _anneal(self, state: AnnealedState, generation: int, generations: int) -> Indices:
        mean_weight = 4 * self._setup.mean_duration * self._setup.ticks.per_unit
        temperature = cooled(generation / generations) * _PERMUTATION_HEAT * mean_weight
        anneal_permutation(self._workspace, state, temperature, self._moves)
        return self.job_after_job(state.best, self._setup.context.options.first[:-1])


class _FirstStageBuilder(JobOrderBuilder):
    """For a hybrid flow shop without maintenance."""

    def __init__(self, setup: SearchSetup) -> None:
        super().__init__(setup)
        flow = build_flow(setup.context, setup.expected, has_keys=False, climbs=False)
        mean_length, scratch = setup.mean_duration * setup.ticks.per_unit, (flow.sequence, flow.trial)
        self._workspace = FirstStageWorkspace(setup.context, flow.line, mean_length, *scratch, setup.blank_merit())
        precompile(anneal_first_stage, self._workspace, self._blank, setup.temperatures, 0)

    def _anneal(self, state: AnnealedState, generation: int, generations: int) -> Indices:
        heat = 1.0 if self._setup.sums_times else _FIRST_STAGE_HEAT
        temperatures = heat * self._temperatures(generation, generations)
        anneal_first_stage(self._workspace, state, temperatures, self._moves)
        return self._setup.genome_of_decisions(self._workspace.line.decisions)


class _AppendingBuilder(JobOrderBuilder):
    """For any other shop in which the jobs go mostly one way."""

    def __init__(self, setup: SearchSetup) -> None:
        super().__init__(setup)
        self._workspace = build_job_order(setup.context, setup.expected, setup.ticks)
        precompile(anneal_job_order, self._workspace, self._blank, setup.temperatures, 0)

    def _anneal(self, state: AnnealedState, generation: int, generations: int) -> Indices:
        anneal_job_order(self._workspace, state, self._temperatures(generation, generations), self._moves)
        return self.job_after_job(state.best, self._workspace.option)


def job_order_builder(setup: SearchSetup) -> JobOrderBuilder:
    instance = setup.instance
    if instance.why_no_flow_shop or instance.maintenance:
        return _AppendingBuilder(setup)
    if "alternative machines" in instance.features:
        # The simulator of the stages knows no set-ups or transport.
        return _AppendingBuilder(setup) if setup.context.shop.lags else _FirstStageBuilder(setup)
    # With one job order, no other part could serve a later goal.
    is_makespan = setup.problem.objective.ranks_makespan if instance.permutation else setup.measure == "makespan"
    is_plain = is_makespan and not setup.expected.release.any()
    return _PermutationBuilder(setup) if is_plain else _AppendingBuilder(setup)


def _annealed(state: State) -> AnnealedState:
    return AnnealedState(*(state[name] for name in ("rng", "order", "order_merit", "best_order", "best_order_merit")))
