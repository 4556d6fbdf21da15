"""Joins the parts of the search: chooses them by the shop's structure, and lets them take turns."""

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.tabu_memetic.cheapest_machines import CheapestMachinesBuilder
from fjsp.algorithms.tabu_memetic.effort import blank_effort, credit_gain, next_part
from fjsp.algorithms.tabu_memetic.improvers import JobReinserter, OperationRerouter, SliceWalker
from fjsp.algorithms.tabu_memetic.job_order_population import JobOrderPopulation
from fjsp.algorithms.tabu_memetic.order_builders import job_order_builder
from fjsp.algorithms.tabu_memetic.population import TabuPopulation
from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem, SearchPart, is_better
from fjsp.algorithms.tabu_memetic.refinement import Refinement, ScheduleBuilder
from fjsp.algorithms.tabu_memetic.rule_builder import RuleBuilder
from fjsp.algorithms.tabu_memetic.structure import forward_share
from fjsp.inputs.settings import Settings
from fjsp.instances.catalogue.bounds import is_unbeatable, least_key
from fjsp.kernels.rows import Indices
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.instance import ALL_FEATURES
from fjsp.model.measures import Basis
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule
from fjsp.search.compiled import PopulationSize
from fjsp.search.protocol import AlgorithmSpec, GenerationHistory, Individuals, State, best_first
from fjsp.search.stop import StopRule

_LARGE_SHOP = 1500
"""From this many operations on, the population is slow to found."""
_ONE_WAY_SHARE = 0.85
_MOST_CELLS_AN_OPTION = 10
"""A job order is timed with a row of machines for each job, which must not dwarf the shop."""


class TabuMemeticSettings(Settings):
    """The settings of `tabu-memetic`."""

    population: PopulationSize = 8


class TabuMemeticSearch:
    """A population around a tabu search and, on shops where that alone is weak, refinements of single schedules.

    A generation is a fixed amount of work by one of these parts, so that even a huge shop sees its time limit.
    """

    def __init__(self, problem: Problem, settings: TabuMemeticSettings) -> None:
        self._prepared, self._floor = PreparedProblem(problem), least_key(problem)
        population = JobOrderPopulation if problem.instance.permutation else TabuPopulation
        self._population = population(self._prepared, settings.population)
        self._parts: list[SearchPart] = [self._population, *_refinements(self._prepared)]
        self._given: Indices | None = None

    def start_from(self, schedule: Schedule) -> None:
        """Let every run begin with this schedule as its best."""
        self._prepared.compile_scoring()
        self._given = self._prepared.encode(schedule)

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        state = self._prepared.blank_record(seed) | blank_effort(len(self._parts))
        for index, part in enumerate(self._parts):
            state |= {f"{index}.{name}": array for name, array in part.blank().items()}
        own = _part_state(state, 0)
        spent = self._population.draw_members(own)
        if self._given is not None:
            self._prepared.submit(state, self._given.copy())
            self._population.walk_from(own, self._given)
        self._prepared.collect_move_counts(state)
        return state, GenerationHistory(np.array([spent]), state["record_score"][None].copy())

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        own_states = [_part_state(state, index) for index in range(len(self._parts))]
        spent: list[int] = []
        scores = [state["record_score"].copy()]
        while len(spent) < generations and evaluations > 0:
            index = next_part(state)
            spent.append(self._parts[index].advance(own_states[index]))
            credit_gain(state, index, scores[-1], len(self._prepared.problem.objective.goals))
            scores.append(state["record_score"].copy())
            evaluations -= spent[-1]
            if is_unbeatable(scores[-1][1:], self._floor):
                break
        self._prepared.collect_move_counts(state)
        return GenerationHistory(np.array(spent), np.array(scores[1:]))

    def population(self, state: State) -> Individuals:
        """Return the members. If a refinement has found a better schedule, that stands in the place of the worst."""
        own = _part_state(state, 0)
        genes, merits = own["genes"].copy(), own["scores"].copy()
        if len(self._parts) > 1:
            record, ranked = state["record"].copy(), best_first(merits)
            if is_better(merit := self._prepared.submit(state, record), merits[ranked[0]]):
                genes[ranked[-1]], merits[ranked[-1]] = record, merit
        return Individuals(genes, merits)

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_]:
        own, genomes = _part_state(state, 0), np.array(immigrants.genomes)
        if len(self._parts) > 1:
            for genome in genomes:
                self._prepared.submit(state, genome)
        arrivals = zip(rows, genomes, immigrants.scores, strict=True)
        return np.array([self._population.admit(own, *arrival) for arrival in arrivals], bool)

    def best(self, state: State) -> ClaimedSchedule:
        return self._prepared.claim(state["record"], state["record_score"])


def _part_state(state: State, index: int) -> State:
    """Return the shared arrays and those of one part, under its own names for them."""
    return state | {name.partition(".")[2]: array for name, array in state.items() if name.startswith(f"{index}.")}


def _refinements(prepared: PreparedProblem) -> list[Refinement]:
    if prepared.instance.permutation:
        return []
    refinements = [] if prepared.measure.basis == Basis.LOAD else _refinements_of_times(prepared)
    if prepared.problem.objective.needs_loads:
        refinements.append(Refinement(prepared, CheapestMachinesBuilder(prepared), OperationRerouter(prepared)))
    return refinements


def _refinements_of_times(prepared: PreparedProblem) -> list[Refinement]:
    jobs, machines = len(prepared.instance.jobs), prepared.context.shop.machine_count
    builders: list[ScheduleBuilder] = []
    if prepared.count >= _LARGE_SHOP or prepared.sums_times or (prepared.has_many_jobs and prepared.measure.sums_jobs):
        builders.append(RuleBuilder(prepared))
    is_compact = jobs * machines <= _MOST_CELLS_AN_OPTION * len(prepared.context.shop.options.machine)
    if prepared.has_many_jobs and is_compact and forward_share(prepared.context) >= _ONE_WAY_SHARE:
        builders.append(job_order_builder(prepared))
    if not builders:
        return []
    improver = JobReinserter(prepared) if prepared.measure.sums_jobs else SliceWalker(prepared)
    return [Refinement(prepared, builder, improver) for builder in builders]


TABU_MEMETIC = AlgorithmSpec(
    name="tabu-memetic",
    summary="ours: tabu search in a small and diverse population, with moves of whole jobs; the default",
    settings=TabuMemeticSettings,
    search=TabuMemeticSearch,
    default_stop=lambda _: StopRule(generations=1000),
    features=ALL_FEATURES,
    revision=3,
    evaluation="a move that is made or only estimated",
    stops_at_bound=True,
    takes_own_objectives=False,
    takes_start=True,
)
