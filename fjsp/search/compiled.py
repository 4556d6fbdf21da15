"""The Search protocol for methods whose generations run in kernels."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fjsp.inputs.settings import Whole
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.operators.population import ELITE, Population
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.context import build_context
from fjsp.kernels.schedule.decoders import decode_append
from fjsp.kernels.schedule.shop import choose_ticks
from fjsp.kernels.schedule.timetable import read_schedule
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.problem import Problem
from fjsp.search.protocol import GenerationHistory, Individuals, State, best_first

PopulationSize = Annotated[Whole, Field(ge=2, le=100_000)]
Kernel = Callable[..., None]


class PopulationSearch(ABC):
    """A search whose state is a random generator and a population, with the best so far in its row ELITE."""

    def __init__(self, problem: Problem, settings: Any, size: int, genes: int | None = None) -> None:
        self.instance, self.settings, self.size = problem.instance, settings, size
        self._genes = problem.instance.operation_count if genes is None else genes
        self.ticks = choose_ticks(problem.instance, problem.rule)
        self.context = build_context(problem, self.ticks)

    @abstractmethod
    def fill_timetable(self, genes: Indices) -> None:
        """Leave a chromosome's schedule in the context."""

    def blank(self, rows: int) -> Population:
        genes = np.zeros((rows, self._genes), np.uint32)
        return Population(genes, np.full((rows, self.context.goals.score_width), np.inf))

    def alone(self, genes: Indices) -> tuple[Population, Indices]:
        """Return a population of this one chromosome, and its rows."""
        population = self.blank(1)
        population.genes[0] = genes
        return population, np.zeros(1, np.uint32)

    def blank_state(self, seed: int) -> State:
        return {"rng": seeded(seed), **self.blank(self.size + 1).as_dict()}

    def population(self, state: State) -> Individuals:
        """Return the members. The elite counts as one only while no other is a copy of it."""
        genes, scores = state["genes"], state["scores"]
        first = int((genes[1:] == genes[ELITE]).all(axis=1).any())
        return Individuals(genes[first:], scores[first:])

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> None:
        members = self.population(state)
        members.genomes[rows], members.scores[rows] = immigrants
        genes, scores = state["genes"], state["scores"]
        best = best_first(scores)[0]
        genes[ELITE], scores[ELITE] = genes[best], scores[best]

    def best(self, state: State) -> ClaimedSchedule:
        value, *key = state["scores"][ELITE].tolist()
        self.fill_timetable(state["genes"][ELITE])
        return ClaimedSchedule(read_schedule(self.instance, self.ticks, self.context.table), value, tuple(key))


class CompiledSearch(PopulationSearch):
    """A search that runs in two kernels: `initialise(method, *state)` and `evolve(method, *state, best)`."""

    def __init__(self, problem: Problem, settings: Any, size: int, genes: int | None = None) -> None:
        super().__init__(problem, settings, size, genes)
        self.method, self._initialise, self._evolve = self.kernels()
        state = self.blank_state(0)
        precompile(self._initialise, self.method, *self.arguments(state))
        precompile(self._evolve, self.method, *self.arguments(state), state["scores"])

    @abstractmethod
    def kernels(self) -> tuple[Any, Kernel, Kernel]:
        """Return the method's workspace, and its kernels `initialise` and `evolve`."""

    @property
    def first_candidates(self) -> int:
        return self.size

    @property
    def candidates(self) -> int:
        """The number of candidates in each generation after the first."""
        return self.size

    def fill_timetable(self, genes: Indices) -> None:
        """Decode a chromosome. By default, its genes are the order in which the schedule was built."""
        precompile(decode_append, self.context.table, genes)
        decode_append(self.context.table, genes)

    def arguments(self, state: State) -> tuple[Any, ...]:
        return state["rng"], Population.from_dict(state)

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        state = self.blank_state(seed)
        self._initialise(self.method, *self.arguments(state))
        return state, GenerationHistory(np.array([self.first_candidates]), state["scores"][[ELITE]])

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        generations = min(generations, -(-evaluations // self.candidates))
        best_scores = np.empty((generations, state["scores"].shape[1]))
        self._evolve(self.method, *self.arguments(state), best_scores)
        return GenerationHistory(np.full(generations, self.candidates), best_scores)
