"""Simulated annealing, in the place of Fortemps's (1997) as the baseline of `goal-ga`. The details are ours."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fjsp.inputs.settings import Real, Settings, Whole
from fjsp.kernels.genetic.fortemps import CoolingSchedule, evolve, initialise
from fjsp.kernels.local_search.annealing import Annealer
from fjsp.kernels.neighbourhoods.protocol import supported
from fjsp.kernels.neighbourhoods.reversals import CriticalReversals, build_reversible
from fjsp.model.problem import Problem
from fjsp.search.compiled import CompiledSearch, Kernel
from fjsp.search.protocol import AlgorithmSpec, State
from fjsp.search.stop import StopRule


class AnnealingSettings(Settings):
    """The settings of `annealing`."""

    moves: Annotated[Whole, Field(ge=1, le=10**7)] = 1000
    cooling: Annotated[Real, Field(gt=0, le=1)] = 0.97
    first_acceptance: Annotated[Real, Field(gt=0, lt=1)] = 0.8


class AnnealingSearch(CompiledSearch):
    """Simulated annealing. A generation is the moves at one temperature."""

    def __init__(self, problem: Problem, settings: AnnealingSettings) -> None:
        has_trapezoid = any(due.corners[1] > 0 for due in problem.instance.due_dates)
        self._earliness_costs = has_trapezoid and problem.objective.goals[0].measure in ("ai_min", "ai_avg")
        super().__init__(problem, settings, size=1)

    def kernels(self) -> tuple[CoolingSchedule, Kernel, Kernel]:
        reversals = supported(self.instance, {}, [CriticalReversals(self._earliness_costs)])
        annealer = Annealer(build_reversible(self.context), reversals, self.blank(1).scores[0])
        method = CoolingSchedule(self.context.shop, annealer, **dict(self.settings), temperatures=np.zeros(2))
        return method, initialise, evolve

    @property
    def candidates(self) -> int:
        return int(self.settings.moves)

    first_candidates = candidates

    def blank_state(self, seed: int) -> State:
        return super().blank_state(seed) | {"temperature": np.zeros(1)}

    def arguments(self, state: State) -> tuple[Any, ...]:
        return *super().arguments(state), state["temperature"]


ANNEALING = AlgorithmSpec(
    name="annealing",
    summary="simulated annealing on critical arcs, after Fortemps (1997)",
    settings=AnnealingSettings,
    search=AnnealingSearch,
    default_stop=lambda _: StopRule(generations=200),
    features=frozenset({"maintenance"}),
    revision=1,
    evaluation="a move that is tried",
    compares_only=False,
    takes_own_objectives=False,
    takes_load_measures=False,
)
