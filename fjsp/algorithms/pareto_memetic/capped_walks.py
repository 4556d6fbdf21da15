"""The part that fills the front by tabu walks, each under caps near one of its points."""

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.tabu_memetic.prepared import SearchSetup, steps_a_generation
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.tabu_memory import SLOTS
from fjsp.kernels.local_search.under_cap import CAP, LIMITS, NOW, SAVINGS, TENURE, CappedWalk, walk_under_cap
from fjsp.kernels.schedule.estimates import WORK_WEIGHT
from fjsp.kernels.schedule.scoring import Scores
from fjsp.kernels.schedule.shop import Indices
from fjsp.kernels.schedule.times import pack
from fjsp.kernels.schedule.timetable import unpack
from fjsp.model.metrics import LOAD_MEASURES
from fjsp.search.fronts import archive_of
from fjsp.search.protocol import State

_PRICES = (0.2, 5.0)
"""What a unit of work may cost in units of the longest path. Each walk draws one between these, on a log scale."""
_TENURES, _SAVINGS, _MOST_GENERATIONS = (2, 6), 30, 3
_CAP_NOISE = 0.3
"""In mean durations."""
_GREATEST_LATENESS = ("max_tardiness", "ai_min")


class CappedWalker:
    """Turns a point of the front into a deadline for each job and a price for each machine, and walks under them."""

    def __init__(self, setup: SearchSetup, archive: State) -> None:
        self._setup, self._measures = setup, setup.problem.objective.measures
        self._walker = setup.build_walker(follows_goals=True, has_open_end=True)
        self._costs = self._option_costs()
        blank = self.blank() | setup.blank_record(0)
        precompile(walk_under_cap, self._walker, _walk(blank), archive_of(archive), 0)
        unpack(pack(setup.ticks.layout, []))

    def blank(self) -> State:
        setup = self._setup
        return {
            "memory": np.zeros(SLOTS, np.int64),
            "limits": np.zeros(len(LIMITS), np.int64),
            "job_tails": np.zeros(len(setup.instance.jobs), np.int64),
            "price": np.zeros(len(setup.context.options.machine)),
            "current": setup.blank_genome(),
            "generations_left": np.zeros((), np.int64),
        }

    def is_walking(self, state: State) -> bool:
        return bool(state["generations_left"])

    def begin(self, state: State, genome: Indices, rng: np.random.Generator) -> None:
        deadlines, limits = self._deadlines(genome, rng), state["limits"]
        state["current"][:], state["job_tails"][:] = genome, deadlines.max() - deadlines
        state["generations_left"][...] = rng.integers(1, _MOST_GENERATIONS + 1)
        # Past every tenure, so that the memory is as good as empty.
        limits[NOW] += 100
        limits[TENURE], limits[SAVINGS] = rng.integers(*_TENURES), _SAVINGS
        if self._setup.problem.objective.needs_loads:
            limits[CAP] = 4 * deadlines.max()
            blend = (rng.dirichlet(np.ones(len(self._costs)))[:, None] * self._costs).sum(axis=0)
            state["price"][:] = _PRICES[0] * (_PRICES[1] / _PRICES[0]) ** rng.random() * blend
        else:
            limits[CAP], state["price"][:] = -1, WORK_WEIGHT * self._costs[0]

    def advance(self, state: State) -> int:
        moves = steps_a_generation(self._setup.count) // 2
        walk_under_cap(self._walker, _walk(state), archive_of(state), moves)
        state["generations_left"] -= 1
        return moves

    def _option_costs(self) -> Scores:
        """Return, for each load among the measures, what each option adds to it, on the scale of the durations."""
        options, loads = self._setup.context.options, self._setup.context.loads
        work = (unpack(options.duration) @ (1, 2, 1)).astype(np.float64)
        if not loads or "energy" not in self._measures:
            return work[None]
        # While a machine works, it does not draw its idle power.
        energy = work * (loads.active - loads.idle)[options.machine]
        energy *= work.mean() / (np.abs(energy).mean() or 1)
        return np.array([energy, work] if self._measures & {"total_workload", "max_workload"} else [energy])

    def _deadlines(self, genome: Indices, rng: np.random.Generator) -> NDArray[np.int64]:
        """Return when each job may end if no measure of time is to get worse, each measure give or take a little."""
        setup, goals = self._setup, self._setup.context.goal_arrays
        setup.score(genome)
        ends = (unpack(setup.context.table.job_end) @ (1, 2, 1)) / 4
        noise = _CAP_NOISE * setup.mean_duration * setup.ticks.per_unit
        deadlines = np.full(len(ends), ends.max() + noise * rng.normal())
        if self._measures.isdisjoint(("makespan", "max_idleness")):
            deadlines += 4 * noise
        for measure in sorted(self._measures - {"makespan", "max_idleness", *LOAD_MEASURES}):
            jobs = np.arange(len(ends)) if measure == "mean_flow_time" else goals.dated_job
            due = 0 if measure == "mean_flow_time" else goals.due[:, 2]
            if measure in _GREATEST_LATENESS:
                allowed = due + (ends[jobs] - due).max() + noise * rng.normal()
            else:
                allowed = np.maximum(due, ends[jobs] + noise * rng.normal(size=len(jobs)))
            deadlines[jobs] = np.minimum(deadlines[jobs], allowed)
        return deadlines.round().clip(0, setup.ticks.of(setup.instance.extent.horizon)).astype(np.int64)


def _walk(state: State) -> CappedWalk:
    return CappedWalk(*(state[name] for name in CappedWalk._fields))
