"""The part that fills the front by tabu walks, each under caps near one of its points."""

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem, steps_a_generation
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.by_estimates import WORK_WEIGHT, UnderCap
from fjsp.kernels.local_search.tabu_search import TabuState, begin_walk, tabu_search
from fjsp.kernels.neighbourhoods.machines import CheaperMachines
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Indices, Scores
from fjsp.kernels.schedule.times import in_quarters
from fjsp.model.measures import BUILT_IN, Basis
from fjsp.search.fronts import archive_of
from fjsp.search.protocol import State

_PRICES = (0.2, 5.0)
"""What a unit of work may cost in units of the longest path. Each walk draws one between these, on a log scale."""
_TENURES, _MOST_GENERATIONS = (2, 6), 3
_CAP_NOISE = 0.3
"""In mean durations."""


class CappedWalker:
    """Turns a point of the front into a deadline for each job and a price for each machine, and walks under them."""

    def __init__(self, prepared: PreparedProblem, archive: State) -> None:
        self._prepared, self._measures = (
            prepared,
            [BUILT_IN[name] for name in sorted(prepared.problem.objective.measures)],
        )
        self._walker, self._costs = prepared.build_walker(follows_goals=True), self._option_costs()
        blank = self.blank() | {"rng": seeded(0)}
        moves = prepared.neighbourhoods(CheaperMachines(blank["price"]), *prepared.path_moves(has_open_end=True))
        self._choices = {
            tenure: UnderCap(moves, tenure, tenure, blank["cap"], blank["price"]) for tenure in range(*_TENURES)
        }
        # The walk keeps no record, since the archive has all that counts.
        self._no_record: State = {"record": prepared.blank_genome(), "record_score": np.full(prepared.width, -np.inf)}
        self._walk = TabuState.from_dict(blank | self._no_record).replace(archive=archive_of(archive))
        precompile(begin_walk, self._walk, 0)
        precompile(tabu_search, self._walker, self._choices[_TENURES[0]], self._walk, 0)

    def blank(self) -> State:
        numbers: State = {name: np.zeros(1, np.int64) for name in ("cap", "tenure", "generations_left")}
        return self._prepared.blank_walk() | numbers | {"price": np.zeros(self._costs.shape[1])}

    def _walk_in(self, state: State) -> TabuState:
        assert self._walk.archive
        self._walk = self._walk.updated(state | self._no_record | {"archive": self._walk.archive.updated(state)})
        return self._walk

    def is_walking(self, state: State) -> bool:
        return bool(state["generations_left"][0])

    def begin(self, state: State, genome: Indices, rng: np.random.Generator) -> None:
        deadlines = self._deadlines(genome, rng)
        state["current"][:], state["job_tails"][:] = genome, deadlines.max() - deadlines
        state["generations_left"][...] = rng.integers(1, _MOST_GENERATIONS + 1)
        state["tenure"][0] = rng.integers(*_TENURES)
        begin_walk(self._walk_in(state), 2**62)
        if self._prepared.problem.objective.needs_loads:
            state["cap"][0] = 4 * deadlines.max()
            blend = (rng.dirichlet(np.ones(len(self._costs)))[:, None] * self._costs).sum(axis=0)
            state["price"][:] = _PRICES[0] * (_PRICES[1] / _PRICES[0]) ** rng.random() * blend
        else:
            state["cap"][0], state["price"][:] = -1, WORK_WEIGHT * self._costs[0]

    def advance(self, state: State) -> int:
        moves = steps_a_generation(self._prepared.count) // 2
        choice = self._choices[int(state["tenure"][0])]
        choice.cap[:], choice.price[:] = state["cap"], state["price"]
        tabu_search(self._walker, choice, self._walk_in(state), moves)
        state["cap"][:] = choice.cap
        state["generations_left"] -= 1
        return moves

    def _option_costs(self) -> Scores:
        """Return, for each load among the measures, what each option adds to it, on the scale of the durations."""
        options, loads = self._prepared.context.shop.options, self._prepared.context.goals.loads
        work = in_quarters(options.duration).astype(np.float64)
        needs_power = [measure.needs_power for measure in self._measures if measure.basis == Basis.LOAD]
        if not any(needs_power):
            return work[None]
        # While a machine works, it does not draw its idle power.
        energy = work * (loads.active_power - loads.idle_power)[options.machine]
        energy *= work.mean() / (np.abs(energy).mean() or 1)
        return np.array([energy] if all(needs_power) else [energy, work])

    def _deadlines(self, genome: Indices, rng: np.random.Generator) -> NDArray[np.int64]:
        """Return when each job may end if no measure of time is to get worse, each measure give or take a little."""
        prepared, goals = self._prepared, self._prepared.context.goals
        prepared.score(genome)
        ends = in_quarters(goals.job_end) / 4
        noise = _CAP_NOISE * prepared.mean_duration * prepared.ticks.per_unit
        deadlines = np.full(len(ends), ends.max() + noise * rng.normal())
        if not any(measure.basis in (Basis.COMPLETION, Basis.IDLENESS) for measure in self._measures):
            deadlines += 4 * noise
        for measure in (each for each in self._measures if each.needs_due_dates or each.basis == Basis.FLOW_TIME):
            jobs, due = (goals.dated_job, goals.due[:, 2]) if measure.needs_due_dates else (np.arange(len(ends)), 0)
            if not measure.is_sum:
                allowed = due + (ends[jobs] - due).max() + noise * rng.normal()
            else:
                allowed = np.maximum(due, ends[jobs] + noise * rng.normal(size=len(jobs)))
            deadlines[jobs] = np.minimum(deadlines[jobs], allowed)
        return deadlines.round().clip(0, prepared.ticks.of(prepared.instance.extent.horizon)).astype(np.int64)
