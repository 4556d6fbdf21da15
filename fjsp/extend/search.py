"""The Search protocol for a user's class, which only has to make one generation from another."""

import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjsp.extend.classes import OwnClass
from fjsp.extend.evaluator import CandidateScorer, Evaluator
from fjsp.extend.faults import OwnCodeGuard
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import Settings
from fjsp.kernels.rows import Scores
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.problem import Problem
from fjsp.search.fronts import dominator_counts
from fjsp.search.protocol import GenerationHistory, Individuals, State

_OWN = "own."
_MOST_IDLE_GENERATIONS = 10_000


class OwnSearch:
    """A user's algorithm behind the Search protocol."""

    def __init__(self, code: OwnClass, problem: Problem, settings: Settings) -> None:
        self._guard, self._settings = OwnCodeGuard(code.name), settings.model_dump()
        with self._guard:
            self._method = code.load()()
        self._scorer = CandidateScorer(problem)
        self._evaluator = Evaluator(self._scorer)

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        clock = {"seed": np.array(seed, np.uint64), "generation": np.array(0), "idle": np.array(0)}
        state = self._scorer.blank_state() | clock
        with self._guard, _global_generators_kept():
            _keep(self._method.start(self._evaluator, self._begin(state)), state, "start")
            if not state["evaluations"]:
                raise InputError("start must score at least one candidate")
        return state, GenerationHistory(state["evaluations"][None].copy(), state["best_score"][None].copy())

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        spent: list[int] = []
        scores = []
        with self._guard, _global_generators_kept():
            while len(spent) < generations and evaluations > 0:
                spent.append(self._step(state))
                scores.append(state["best_score"].copy())
                evaluations -= spent[-1]
        return GenerationHistory(np.array(spent), np.array(scores))

    def _step(self, state: State) -> int:
        before = int(state["evaluations"])
        own = {name.removeprefix(_OWN): state.pop(name) for name in list(state) if name.startswith(_OWN)}
        state["generation"] += 1
        _keep(self._method.step(self._evaluator, self._begin(state), own), state, "step")
        spent = int(state["evaluations"]) - before
        state["idle"][...] = 0 if spent else state["idle"] + 1
        if state["idle"] >= _MOST_IDLE_GENERATIONS:
            raise InputError(f"step has scored no candidate for {_MOST_IDLE_GENERATIONS:,} generations")
        return spent

    def _begin(self, state: State) -> np.random.Generator:
        """Seed a generation from the run's seed and its number alone. The global generators are seeded too."""
        self._scorer.serve(state)
        # A list that the code has changed must not reach the next generation, which may be another run's.
        vars(self._method).update({name: copy(value) for name, value in self._settings.items()})
        rng = np.random.default_rng([int(state["seed"]), int(state["generation"])])
        for_numpy, for_python = rng.integers(2**32, size=2).tolist()
        np.random.seed(for_numpy)
        random.seed(for_python)
        return rng

    def population(self, state: State) -> Individuals:
        """Return the members. Their scores are the value and the losses."""
        size, objective = self._settings["population"], self._scorer.problem.objective
        width = len(objective.goals) + (not objective.is_front)
        genes, losses = (state.get(_OWN + name, np.zeros(())) for name in ("genes", "losses"))
        with self._guard:
            if genes.shape[:1] != (size,) or losses.shape != ((size,) if len(objective.goals) == 1 else (size, width)):
                raise InputError(f"on islands, the state must have 'genes' and 'losses' for each of {size} members")
        columns = losses.reshape(size, -1).astype(float)
        values = self._scorer.context.goals.direction[0] * columns[:, 0 if objective.is_front else -1]
        return Individuals(genes, np.column_stack([values, columns]))

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_]:
        """For a front, the immigrants take the places of the members that most others dominate, up to half of them."""
        losses, arrivals = state[_OWN + "losses"], len(immigrants.scores)
        if self._scorer.problem.objective.is_front:
            most_dominated = np.argsort(dominator_counts(self.population(state).scores), kind="stable")[::-1]
            rows = most_dominated[: min(arrivals, len(losses) // 2)]
        state[_OWN + "genes"][rows] = immigrants.genomes[: len(rows)]
        losses[rows] = immigrants.scores[: len(rows), 1:].reshape(len(rows), *losses.shape[1:])
        return np.arange(arrivals) < len(rows)

    def best(self, state: State) -> ClaimedSchedule:
        return self._scorer.best(state)

    def claim(self, genes: NDArray[Any], score: Scores) -> ClaimedSchedule:
        return self._scorer.claim(int(genes[0]), genes[1:], score)


def _keep(returned: Any, state: State, method: str) -> None:
    """Check a state and copy it, so that a run goes on in the same way with or without a checkpoint."""
    if not isinstance(returned, Mapping):
        raise InputError(f"{method} must return the state, a dict of arrays and numbers, not {brief(returned)}")
    for name, value in returned.items():
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"the names in the state must be single words, and {brief(name)} is not")
        try:
            state[_OWN + name] = array = np.array(value, order="C")
        except ValueError:
            array = np.array(None)
        if array.dtype.kind not in "biuf":
            raise InputError(f"{method} returned a state whose {name!r} is not a number or an array of numbers")


@contextmanager
def _global_generators_kept() -> Iterator[None]:
    numpys, pythons = np.random.get_state(), random.getstate()
    try:
        yield
    finally:
        np.random.set_state(numpys)
        random.setstate(pythons)
