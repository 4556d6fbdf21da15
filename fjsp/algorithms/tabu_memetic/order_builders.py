"""Builds schedules from one order of the jobs, which simulated annealing finds."""

import numpy as np

from fjsp.algorithms.tabu_memetic.prepared import (
    PreparedProblem,
    annealed_state,
    blank_annealing,
    cooled,
    steps_a_generation,
)
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.dispatching.flow import build_line
from fjsp.kernels.local_search.annealing import Annealer, anneal
from fjsp.kernels.neighbourhoods.flow_shop import JobInsertion, build_flow_shop_order
from fjsp.kernels.neighbourhoods.job_orders import AppendedJobs, EndMoves, GuidedFirstStageOrder, JobMoves
from fjsp.kernels.neighbourhoods.protocol import Neighbourhoods
from fjsp.kernels.neighbourhoods.solutions import Solution
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Floats, Indices
from fjsp.kernels.schedule.job_order import build_job_order_schedule
from fjsp.search.protocol import State

_BUILDING_SHARE = 0.75
_ORDER = "order/"
_END_SHARE = 0.25
_SHORT_ROUND, _HEAT_GROWTH = 12, 0.3
_PERMUTATION_HEAT = 0.07
"""The first temperature of a plain flow shop's round, in mean durations."""
_FIRST_STAGE_HEAT = 0.3
"""A move at the first stage changes all later ones by chance, which is heat enough, except for sums of times."""


class JobOrderBuilder:
    """Anneals an order of the jobs. Each round starts from the best order of the last."""

    builds_once = False

    def __init__(self, prepared: PreparedProblem, solution: Solution, neighbourhoods: Neighbourhoods) -> None:
        self._prepared, self._moves = prepared, steps_a_generation(prepared.count)
        self._annealer = Annealer(solution, neighbourhoods, prepared.blank_merit())
        precompile(
            anneal, self._annealer, seeded(0), annealed_state(self.blank(), _ORDER), prepared.temperatures, 0.0, 0
        )

    def blank(self) -> State:
        urgent_first = np.lexsort((self._prepared.expected.release, -self._prepared.job_tails)).astype(np.uint32)
        return blank_annealing(urgent_first, self._prepared.blank_merit(), _ORDER)

    def generations(self, round_length: int) -> int:
        return int(_BUILDING_SHARE * round_length)

    def build(self, state: State, generation: int, generations: int) -> tuple[Indices, int]:
        annealed, temperatures = annealed_state(state, _ORDER), self._temperatures(generation, generations)
        if generation == 0:
            annealed.current[:], annealed.best_score[:] = annealed.best, np.inf
        anneal(self._annealer, state["rng"], annealed, temperatures, 0.0, self._moves)
        at_best = annealed._replace(current=annealed.best, current_score=self._prepared.blank_merit())
        anneal(self._annealer, state["rng"], at_best, temperatures, 0.0, 0)
        return self._genome(annealed.best), self._moves

    def begin(self, state: State, genome: Indices) -> None:
        """Let the next round start from the order in which the jobs begin in this schedule."""
        shop, order = self._prepared.context.shop, genome[: self._prepared.count]
        annealed_state(state, _ORDER).best[:] = shop.job[order[np.isin(order, shop.first_operation)]]

    def _temperatures(self, generation: int, generations: int) -> Floats:
        """A longer round can afford to start hotter, and so to leave a deeper local optimum."""
        done = generation / generations
        heat = float((generations / _SHORT_ROUND) ** (_HEAT_GROWTH * (1 - done)))
        return heat * cooled(done) * self._prepared.temperatures

    def _genome(self, jobs: Indices) -> Indices:
        """Return the genome of the order that was last scored."""
        return self.job_after_job(jobs, self._prepared.context.shop.option)

    def job_after_job(self, jobs: Indices, options: Indices) -> Indices:
        places = np.argsort(jobs)[self._prepared.context.shop.job]
        return self._prepared.genome_of(np.argsort(places, kind="stable"), options)


class _PermutationBuilder(JobOrderBuilder):
    """For the makespan of a plain flow shop."""

    def __init__(self, prepared: PreparedProblem) -> None:
        self._insertion = JobInsertion(np.zeros(1), np.zeros(len(prepared.instance.jobs), np.int64))
        super().__init__(
            prepared, build_flow_shop_order(prepared.context.shop), prepared.neighbourhoods(self._insertion)
        )
        self._moves *= 2

    def _temperatures(self, generation: int, generations: int) -> Floats:
        """The moves are drawn at the temperature, so annealing is given none, and takes them all."""
        mean_quarters = 4 * self._prepared.mean_duration * self._prepared.ticks.per_unit
        self._insertion.temperature[0] = cooled(generation / generations) * _PERMUTATION_HEAT * mean_quarters
        return np.zeros(0)


class _FirstStageBuilder(JobOrderBuilder):
    """For a hybrid flow shop without maintenance. A job can overtake another on a parallel machine."""

    def __init__(self, prepared: PreparedProblem) -> None:
        self._line, mean_ticks = build_line(prepared.expected), prepared.mean_duration * prepared.ticks.per_unit
        rows = *_blank_orders(prepared), prepared.context, self._line, mean_ticks, np.zeros(prepared.width)
        moves = prepared.neighbourhoods(EndMoves(), JobMoves(), weights=(_END_SHARE, 1 - _END_SHARE))
        super().__init__(prepared, GuidedFirstStageOrder(*rows), moves)

    def _temperatures(self, generation: int, generations: int) -> Floats:
        heat = 1.0 if self._prepared.sums_times else _FIRST_STAGE_HEAT
        return heat * super()._temperatures(generation, generations)

    def _genome(self, jobs: Indices) -> Indices:
        return self._prepared.genome_of_decisions(self._line.decisions)


def _blank_orders(prepared: PreparedProblem) -> tuple[Indices, Indices]:
    trial, kept = np.zeros((2, len(prepared.instance.jobs)), np.uint32)
    return trial, kept


def job_order_builder(prepared: PreparedProblem) -> JobOrderBuilder:
    instance, context = prepared.instance, prepared.context
    # The simulator of the stages knows no maintenance, set-ups or transport.
    if instance.features == {"alternative machines"} and not instance.why_no_flow_shop:
        return _FirstStageBuilder(prepared)
    # With one job order, no other part could serve a later goal.
    is_first_goal = prepared.measure.name == "makespan" and not instance.permutation
    if JobInsertion.supports(instance) and (is_first_goal or prepared.problem.objective.ranks_makespan):
        return _PermutationBuilder(prepared)
    schedule, score = build_job_order_schedule(context.shop), np.zeros(prepared.width)
    solution = AppendedJobs(*_blank_orders(prepared), context.goals, schedule, score)
    return JobOrderBuilder(prepared, solution, prepared.neighbourhoods(JobMoves()))
