"""What the parts of the search share: the problem as arrays, and the best schedule of the run."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.annealing import AnnealedState
from fjsp.kernels.local_search.by_estimates import ByEstimates
from fjsp.kernels.local_search.tabu_memory import SLOTS
from fjsp.kernels.local_search.tabu_search import CLOCK, TabuWalker, build_walker
from fjsp.kernels.neighbourhoods.blocks import BlockMoves
from fjsp.kernels.neighbourhoods.machines import MachineMoves
from fjsp.kernels.neighbourhoods.protocol import MoveCounts, Neighbourhood, Neighbourhoods, supported
from fjsp.kernels.neighbourhoods.setups import SetupMoves
from fjsp.kernels.neighbourhoods.solutions import Genome
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Indices, Scores
from fjsp.kernels.schedule.context import build_context
from fjsp.kernels.schedule.decoders import decode_append
from fjsp.kernels.schedule.expected import DispatchDecisions, ExpectedShop, build_expected
from fjsp.kernels.schedule.merit import score_genome
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.measures import BUILT_IN, Basis, Measure
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule, machine_orders, operations_in_turn
from fjsp.search.protocol import State

_OPERATIONS_A_GENERATION = 500_000
_FEW_JOBS = 20
"""Up to this many jobs, moves of single operations can bring a whole job to any place."""
_LAST_HEAT = 0.2
_TENURE, _REROUTING_TENURE = 4, 3


class SearchPart(Protocol):
    """One of the searches that take turns. Its state has its own arrays and the shared ones."""

    def blank(self) -> State:
        """Return its own arrays, as they are before its first generation."""

    def advance(self, state: State) -> int:
        """Run one generation, and return how many schedules it has timed."""


def is_better(first: Scores, second: Scores) -> bool:
    return bool(first[1:].tolist() < second[1:].tolist())


def steps_a_generation(operations: int) -> int:
    """Return how often so many operations can be timed in a generation, which is a fixed amount of work."""
    return min(max(10, _OPERATIONS_A_GENERATION // operations), 2000)


def cooled(share_done: float) -> float:
    """Return the factor of the temperatures when this share of a round has passed."""
    return float(_LAST_HEAT**share_done)


def blank_annealing(genes: Indices, score: Scores, prefix: str = "") -> State:
    """Return the arrays of an annealing that starts from these genes."""
    return {prefix + name: array.copy() for name, array in AnnealedState(genes, score, genes, score)._asdict().items()}


def annealed_state(state: State, prefix: str = "") -> AnnealedState:
    return AnnealedState(*(state[prefix + name] for name in AnnealedState._fields))


class PreparedProblem:
    """A problem made ready for the kernels.

    A schedule is a genome of three numbers for each operation, as `kernels/schedule/graph.py` describes it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.instance = problem, problem.instance
        self.ticks = choose_ticks(problem.instance, problem.rule)
        self.context = build_context(problem, self.ticks)
        self.count, self.width = len(self.context.shop.job), self.context.goals.score_width
        self.measure = BUILT_IN[problem.objective.goals[0].measure]
        self.sums_times = self.measure.sums_jobs and self.measure.basis != Basis.AGREEMENT
        self._move_counts: MoveCounts = {}
        self.has_many_jobs = len(self.instance.jobs) > _FEW_JOBS

    @cached_property
    def expected(self) -> ExpectedShop:
        shop = build_expected(self.instance, self.ticks, self.context.shop)
        return shop.replace(due=shop.release.astype(np.float64)) if self.measure.basis == Basis.FLOW_TIME else shop

    @cached_property
    def mean_duration(self) -> float:
        """The mean of the expected durations, in the instance's units. It is never 0, as it scales temperatures."""
        return float(self.expected.options.duration.mean()) / self.expected.steps_per_unit or 1.0

    @cached_property
    def job_tails(self) -> NDArray[np.int64]:
        """The time that is added after each job's end. Under a sum over jobs, each has room to be shortened."""
        jobs, horizon = self.instance.jobs, self.instance.extent.horizon
        if self.measure.basis in (Basis.COMPLETION, Basis.IDLENESS, Basis.LOAD):
            return np.zeros(len(jobs), np.int64)
        corner = 3 if self.measure.basis == Basis.AGREEMENT and not self.measure.is_sum else 2
        dates = [min(job.due.corners[corner], horizon) if job.due else horizon for job in jobs]
        dates = [job.release for job in jobs] if self.measure.basis == Basis.FLOW_TIME else dates
        last = max(dates) + (horizon if self.measure.sums_jobs else 0)
        return np.array([self.ticks.of(last - date) for date in dates], np.int64)

    @cached_property
    def temperatures(self) -> Scores:
        """For each column of a merit, the loss that annealing accepts about one time in three when it is hottest."""
        time, goals = self.mean_duration, self.problem.objective.goals
        columns = [BUILT_IN[goal.measure].typical_change(self.instance, time) for goal in goals]
        return np.array([0, *columns, *[time * self.ticks.per_unit] * (self.width - len(columns))])

    def blank_genome(self) -> Indices:
        return np.zeros(3 * self.count, np.uint32)

    def blank_merit(self) -> Scores:
        return np.full(self.width + 1, np.inf)

    def genome_of(self, order: NDArray[np.integer], options: NDArray[np.integer]) -> Indices:
        return np.concatenate([order, options, np.zeros(self.count)]).astype(np.uint32)

    def genome_of_decisions(self, decisions: DispatchDecisions) -> Indices:
        places = np.argsort(decisions.sequence, kind="stable")
        return self.genome_of(np.argsort(places), decisions.option)

    def encode(self, schedule: Schedule) -> Indices:
        """Return the genome of a schedule that has been checked."""
        options = zip(self.context.shop.options.first.tolist(), self.instance.operations, schedule, strict=False)
        chosen = [first + list(machines).index(row.machine) for first, machines, row in options]
        first_operation = self.context.shop.first_operation.tolist()
        in_turn = operations_in_turn(self.instance, machine_orders(schedule))
        order = [first_operation[job - 1] + operation - 1 for job, operation, _ in in_turn]
        return self.genome_of(np.array(order), np.array(chosen))

    def blank_solution(self) -> Genome:
        genomes = self.blank_genome(), self.blank_genome()
        return Genome(*genomes, self.context.goals, self.context.table, np.zeros(self.width))

    def build_walker(self, follows_goals: bool) -> TabuWalker:
        """Make the workspace of a tabu search. If it follows no goals, it only shortens the longest path."""
        return build_walker(self.context.shop, self.context.goals if follows_goals else None, self.ticks.per_unit)

    def neighbourhoods(self, *candidates: Neighbourhood, weights: Sequence[float] | None = None) -> Neighbourhoods:
        """List the candidates that support the shop, and have their moves counted."""
        return supported(self.instance, self._move_counts, candidates, weights)

    def path_moves(self, has_open_end: bool) -> list[Neighbourhood]:
        """Return the neighbourhoods that can shorten a longest path."""
        return [BlockMoves(self.count, has_open_end), SetupMoves(), MachineMoves()]

    def by_estimates(self, has_open_end: bool) -> ByEstimates:
        return ByEstimates(self.neighbourhoods(*self.path_moves(has_open_end)), _TENURE, _REROUTING_TENURE)

    def collect_move_counts(self, state: State) -> None:
        """Add what the neighbourhoods have counted to a run's own tries and gains, under `moves/` and their names."""
        for name, counts in self._move_counts.items():
            state.setdefault(f"moves/{name}", np.zeros_like(counts))[:] += counts
            counts[:] = 0

    def blank_record(self, seed: int) -> State:
        """Return the arrays that all parts share. `refined_score` is that of the last record that a refinement had."""
        scores: State = {name: np.full(self.width, np.inf) for name in ("record_score", "refined_score")}
        return {"rng": seeded(seed), "record": self.blank_genome(), **scores}

    def blank_walk(self) -> State:
        return {
            "job_tails": self.job_tails.copy(),
            "memory": np.zeros(SLOTS, np.int64),
            "clock": np.zeros(len(CLOCK), np.int64),
            "current": self.blank_genome(),
            "best": self.blank_genome(),
            "best_merit": self.blank_merit(),
        }

    def compile_scoring(self) -> None:
        scratch = self.blank_genome(), self.blank_merit(), self.blank_merit()
        precompile(score_genome, self.context.goals, self.context.table, *scratch)

    def score(self, genome: Indices) -> tuple[Scores, Scores]:
        """Return a schedule's score and its merit, and leave it in the timetable."""
        score, merit = np.zeros(self.width), self.blank_merit()
        score_genome(self.context.goals, self.context.table, genome, score, merit)
        return score, merit

    def submit(self, state: State, genome: Indices) -> Scores:
        """Score a schedule, make it the record if it is the best of the run, and return its merit."""
        score, merit = self.score(genome)
        if is_better(score, state["record_score"]):
            state["record"][:], state["record_score"][:] = genome, score
        return merit

    def claim(self, genome: Indices, score: Scores) -> ClaimedSchedule:
        shop, table = self.context.shop, self.context.table
        order, shop.option[:], _ = np.split(genome, 3)
        precompile(decode_append, table, shop.job[order])
        decode_append(table, shop.job[order])
        value, *key = score.tolist()
        return ClaimedSchedule(read_schedule(self.instance, self.ticks, table), value, tuple(key))

    def cheapest_options(self, measure: Measure) -> NDArray[np.intp]:
        """Return for each operation the option that adds least to a measure of the loads."""
        options, power = self.expected.options, self.context.goals.loads.active_power
        cost = options.duration * (power[options.machine] if measure.needs_power else 1)
        operation = np.repeat(np.arange(self.count), np.diff(options.first))
        return np.lexsort((cost, operation))[options.first[:-1]]
