"""What the parts of the search share: the problem as arrays, and the best schedule of the run."""

from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.tabu_memory import SLOTS
from fjsp.kernels.local_search.tabu_search import CLOCK, TabuWorkspace
from fjsp.kernels.neighbourhoods.blocks import build_neighbours
from fjsp.kernels.rng import seeded
from fjsp.kernels.schedule.decoders import build_context, decode_append
from fjsp.kernels.schedule.expected import DispatchDecisions, ExpectedDurationShop, build_expected
from fjsp.kernels.schedule.merit import score_genome
from fjsp.kernels.schedule.moves import build_tabu_graph
from fjsp.kernels.schedule.scoring import MAKESPAN_WIDTH, Scores, score_width
from fjsp.kernels.schedule.shop import Indices, choose_ticks
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.metrics import LOAD_MEASURES
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule, machine_orders, operations_in_turn
from fjsp.search.protocol import State

_OPERATIONS_A_GENERATION = 500_000
_FEW_JOBS = 20
"""Up to this many jobs, moves of single operations can bring a whole job to any place."""
_SUMS_OF_TIMES = ("mean_tardiness", "weighted_tardiness", "mean_flow_time")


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


class SearchSetup:
    """A problem made ready for the kernels.

    A schedule is a genome of three numbers for each operation, as `kernels/local_search/tabu/graph.py` describes it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.instance = problem, problem.instance
        self.ticks = choose_ticks(problem.instance, problem.rule)
        self.context = build_context(problem, self.ticks)
        self.count, self.width = len(self.context.shop.job), score_width(self.context.goal_arrays)
        self.measure = problem.objective.goals[0].measure
        self.sums_times = self.measure in _SUMS_OF_TIMES
        self.sums_jobs = self.sums_times or self.measure == "ai_avg"
        self.has_many_jobs = len(self.instance.jobs) > _FEW_JOBS

    @cached_property
    def expected(self) -> ExpectedDurationShop:
        shop = build_expected(self.instance, self.ticks, self.context)
        return shop._replace(due=shop.release.astype(np.float64)) if self.measure == "mean_flow_time" else shop

    @cached_property
    def mean_duration(self) -> float:
        """The mean of the expected durations, in the instance's units. It is never 0, as it scales temperatures."""
        return float(self.expected.length.mean()) / self.expected.steps_per_unit or 1.0

    @cached_property
    def job_tails(self) -> NDArray[np.int64]:
        """The time that is added after each job's end. Under a sum over jobs, each has room to be shortened."""
        jobs, horizon = self.instance.jobs, self.instance.extent.horizon
        if self.measure in ("makespan", "max_idleness", *LOAD_MEASURES):
            return np.zeros(len(jobs), np.int64)
        corner = 3 if self.measure == "ai_min" else 2
        dates = [min(job.due.corners[corner], horizon) if job.due else horizon for job in jobs]
        dates = [job.release for job in jobs] if self.measure == "mean_flow_time" else dates
        last = max(dates) + (horizon if self.sums_jobs else 0)
        return np.array([self.ticks.of(last - date) for date in dates], np.int64)

    @cached_property
    def temperatures(self) -> Scores:
        """For each column of a merit, the loss that annealing accepts about one time in three when it is hottest."""
        time, dated = self.mean_duration, max(1, len(self.context.goal_arrays.dated_job))
        by_measure = {
            "mean_tardiness": time / dated,
            "weighted_tardiness": time * float(self.context.goal_arrays.weight.sum()) / dated,
            "mean_flow_time": time / len(self.instance.jobs),
            "max_workload": time / 50,
            "energy": time / 5 * float(np.mean([float(max(power)) for power in self.instance.power.values()] or [1.0])),
            "ai_avg": 0.2 / dated,
            "ai_min": 0.02,
        }
        measures = [goal.measure for goal in self.problem.objective.goals]
        columns = [by_measure.get(measure, time / 5) for measure in measures]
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
        options = zip(self.context.options.first.tolist(), self.instance.operations, schedule, strict=False)
        chosen = [first + list(machines).index(row.machine) for first, machines, row in options]
        first_operation = self.context.shop.first_operation.tolist()
        in_turn = operations_in_turn(self.instance, machine_orders(schedule))
        order = [first_operation[job - 1] + operation - 1 for job, operation, _ in in_turn]
        return self.genome_of(np.array(order), np.array(chosen))

    def build_walker(self, follows_goals: bool, has_open_end: bool) -> TabuWorkspace:
        """Make the workspace of a tabu search. If it follows no goals, it only shortens the longest path."""
        net, goals = build_tabu_graph(self.context, self.ticks), self.context.goal_arrays if follows_goals else None
        width = self.width if follows_goals else MAKESPAN_WIDTH
        scores = np.zeros(width), np.zeros((3, width + 1))
        return TabuWorkspace(net, goals, float(self.ticks.per_unit), build_neighbours(net), has_open_end, *scores)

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
        }

    def compile_scoring(self) -> None:
        precompile(score_genome, self.context, self.blank_genome(), self.blank_merit(), self.blank_merit())

    def score(self, genome: Indices) -> tuple[Scores, Scores]:
        """Return a schedule's score and its merit, and leave it in the timetable."""
        score, merit = np.zeros(self.width), self.blank_merit()
        score_genome(self.context, genome, score, merit)
        return score, merit

    def submit(self, state: State, genome: Indices) -> Scores:
        """Score a schedule, make it the record if it is the best of the run, and return its merit."""
        score, merit = self.score(genome)
        if is_better(score, state["record_score"]):
            state["record"][:], state["record_score"][:] = genome, score
        return merit

    def claim(self, genome: Indices, score: Scores) -> ClaimedSchedule:
        shop, options, table = self.context.shop, self.context.options, self.context.table
        order, chosen, _ = np.split(genome, 3)
        shop.machine[:], shop.duration[:] = options.machine[chosen], options.duration[chosen]
        precompile(decode_append, shop, shop.job[order], table)
        decode_append(shop, shop.job[order], table)
        value, *key = score.tolist()
        return ClaimedSchedule(read_schedule(self.instance, self.ticks, table), value, tuple(key))

    def cheapest_options(self, measure: str) -> NDArray[np.intp]:
        """Return for each operation the option that adds least to a measure of the loads."""
        shop, loads = self.expected, self.context.loads
        cost = shop.length * (loads.active[shop.machine] if loads and measure == "energy" else 1)
        operation = np.repeat(np.arange(self.count), np.diff(shop.first_option))
        return np.lexsort((cost, operation))[shop.first_option[:-1]]
