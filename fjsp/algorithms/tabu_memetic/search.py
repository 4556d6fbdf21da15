"""Our own method, and the default: a small, diverse population around a tabu search on critical blocks."""

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.settings import Settings
from fjsp.instances.catalogue.bounds import is_unbeatable, least_key
from fjsp.kernels.compiler import precompile
from fjsp.kernels.core.decoders import build_context, decode_append
from fjsp.kernels.core.population import Population
from fjsp.kernels.core.rng import seeded
from fjsp.kernels.core.scoring import score_width
from fjsp.kernels.core.shop import TickScale, choose_ticks
from fjsp.kernels.core.timetable import read_schedule
from fjsp.kernels.local_search.tabu.breeding import BreedingWorkspace
from fjsp.kernels.local_search.tabu.graph import build_tabu_graph
from fjsp.kernels.local_search.tabu.memetic import PROGRESS, MemeticState, evolve, is_near
from fjsp.kernels.local_search.tabu.memory import SLOTS
from fjsp.kernels.local_search.tabu.neighbourhood import build_neighbours
from fjsp.kernels.local_search.tabu.walk import CLOCK, TabuState, TabuWorkspace
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.problem import Problem
from fjsp.search.compiled import PopulationSize
from fjsp.search.protocol import AlgorithmSpec, GenerationHistory, Individuals, State
from fjsp.search.stop import StopRule

_OPERATIONS_A_GENERATION = 500_000
_SUMS = ("ai_avg", "mean_tardiness")


class TabuMemeticSettings(Settings):
    """The settings of `tabu-memetic`."""

    population: PopulationSize = 8


class TabuMemeticSearch:
    """A population of schedules, in which a tabu search improves each child.

    A generation is a fixed amount of work, so that even a huge shop sees its time limit.
    """

    def __init__(self, problem: Problem, settings: TabuMemeticSettings) -> None:
        self._instance, self._size, self._floor = problem.instance, settings.population, least_key(problem)
        self._ticks, self._patience = choose_ticks(problem.instance, problem.rule), np.array(_patience(problem))
        self._context = context = build_context(problem, self._ticks)
        self._count, self._width = problem.instance.operation_count, score_width(context.goal_arrays)
        self._budget = min(max(10, _OPERATIONS_A_GENERATION // self._count), 2000)
        net, tails = build_tabu_graph(context, self._ticks), np.array(_job_tails(problem, self._ticks), np.int64)
        scores = np.zeros(self._width), np.zeros((3, self._width + 1))
        self._walker = TabuWorkspace(net, context.goal_arrays, build_neighbours(net), bool(tails.any()), *scores)
        room = np.zeros(len(context.table.guard)), np.zeros(self._count, np.uint32)
        self._breeder = BreedingWorkspace(context, problem.objective.goals[0].measure in _SUMS, tails, *room)
        walk, memetic = self._views(self._blank(0))
        precompile(evolve, self._breeder, self._walker, walk, memetic, self._patience, 0)
        precompile(is_near, memetic, 0, memetic.current)

    def _blank(self, seed: int) -> State:
        genomes = {name: np.zeros(3 * self._count, np.uint32) for name in ("best", "record", "current")}
        return genomes | {
            "rng": seeded(seed),
            "job_tails": self._breeder.job_tails.copy(),
            "memory": np.zeros(SLOTS, np.int64),
            "clock": np.zeros(len(CLOCK), np.int64),
            "best_merit": np.full(self._width + 1, np.inf),
            "record_score": np.full(self._width, np.inf),
            "genes": np.zeros((self._size, 3 * self._count), np.uint32),
            "scores": np.zeros((self._size, self._width + 1)),
            "progress": np.zeros(len(PROGRESS), np.int64),
        }

    @staticmethod
    def _views(state: State) -> tuple[TabuState, MemeticState]:
        members = Population(state["genes"], state["scores"])
        return TabuState(*(state[name] for name in TabuState._fields)), MemeticState(
            members, state["current"], state["progress"]
        )

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        """Draw random members, which stand in until the first round has searched for its own."""
        state = self._blank(seed)
        evolve(self._breeder, self._walker, *self._views(state), np.zeros_like(self._patience), self._size)
        state["progress"][:] = 0
        return state, GenerationHistory(np.array([self._size]), state["record_score"][None].copy())

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        spent: list[int] = []
        scores = []
        while len(spent) < generations and evaluations > 0:
            spent.append(evolve(self._breeder, self._walker, *self._views(state), self._patience, self._budget))
            scores.append(state["record_score"].copy())
            evaluations -= spent[-1]
            if is_unbeatable(scores[-1][1:], self._floor):
                break
        return GenerationHistory(np.array(spent), np.array(scores))

    def population(self, state: State) -> Individuals:
        return Individuals(state["genes"], state["scores"])

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_]:
        """Take immigrants in. One that is near a member is turned away, or the best would soon fill every island."""
        memetic, taken = self._views(state)[1], np.zeros(len(rows), bool)
        for index, (row, genome, merit) in enumerate(zip(rows, *immigrants, strict=True)):
            if not any(is_near(memetic, member, genome.copy()) for member in range(self._size)):
                state["genes"][row], state["scores"][row], taken[index] = genome, merit, True
        return taken

    def best(self, state: State) -> ClaimedSchedule:
        shop, options, table = self._context.shop, self._context.options, self._context.table
        order, chosen, _ = np.split(state["record"], 3)
        shop.machine[:], shop.duration[:] = options.machine[chosen], options.duration[chosen]
        precompile(decode_append, shop, shop.job[order], table)
        decode_append(shop, shop.job[order], table)
        value, *key = state["record_score"].tolist()
        return ClaimedSchedule(read_schedule(self._instance, self._ticks, table), value, tuple(key))


def _patience(problem: Problem) -> tuple[int, int]:
    """Return the moves without gain that end each of a walk's two phases.

    The more reliable the moves' estimates are for this objective, the longer is the phase that goes by them.
    """
    first, *others = (goal.measure for goal in problem.objective.goals)
    if first == "makespan" and not others and not problem.instance.maintenance:
        return 1000, 0
    return (100, 30) if first in _SUMS else (500, 50)


def _job_tails(problem: Problem, ticks: TickScale) -> list[int]:
    """Return the time that is added after each job's end. Under a sum over jobs, each has room to be shortened."""
    measure, jobs = problem.objective.goals[0].measure, problem.instance.jobs
    if measure in ("makespan", "max_idleness"):
        return [0] * len(jobs)
    horizon = problem.instance.extent.horizon
    dates = [min(job.due.corners[3 if measure == "ai_min" else 2], horizon) if job.due else horizon for job in jobs]
    return [ticks.of(max(dates) - date + (horizon if measure in _SUMS else 0)) for date in dates]


TABU_MEMETIC = AlgorithmSpec(
    name="tabu-memetic",
    summary="ours: tabu search on critical blocks, in a small and diverse population; the default",
    settings=TabuMemeticSettings,
    search=TabuMemeticSearch,
    default_stop=lambda _: StopRule(generations=1000),
    features=frozenset({"maintenance", "alternative machines"}),
    revision=1,
    stops_at_bound=True,
    takes_own_objectives=False,
)
