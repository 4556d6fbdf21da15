"""Joins the parts of the search for a front, which take turns and share one archive."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjsp.algorithms.pareto_memetic.capped_walks import CappedWalker
from fjsp.algorithms.pareto_memetic.ends import EndSearch
from fjsp.algorithms.tabu_memetic.prepared import PreparedProblem, annealed_state, blank_annealing, steps_a_generation
from fjsp.inputs.settings import Settings
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.local_search.annealing import AnnealedState, Annealer, anneal
from fjsp.kernels.neighbourhoods.directed import DirectedGenome
from fjsp.kernels.neighbourhoods.rerouting import OperationMoves, WholeJobMoves
from fjsp.kernels.rng import seeded
from fjsp.kernels.rows import Indices, Scores
from fjsp.model.checker import ClaimedSchedule
from fjsp.model.instance import ALL_FEATURES
from fjsp.model.measures import BUILT_IN
from fjsp.model.metrics import LOAD_MEASURES
from fjsp.model.problem import Problem
from fjsp.search.compiled import PopulationSize
from fjsp.search.fronts import USUAL_ARCHIVE, ArchiveSearch, ArchiveSize, archive_of, archive_state, offer
from fjsp.search.protocol import AlgorithmSpec, GenerationHistory, Individuals, State
from fjsp.search.stop import StopRule

_ENDS_SHARE, _WALKS_SHARE = 0.35, 0.5
"""Of the generations. The others anneal."""
_STARTS_AT_ENDS = 0.2
"""The share of the walks that start from a member of an end's population, which brings in other kinds of schedule."""
_HEAT = 0.1


class ParetoMemeticSettings(Settings):
    """The settings of `pareto-memetic`."""

    population: PopulationSize = 8
    archive: ArchiveSize = USUAL_ARCHIVE


class ParetoMemeticSearch(ArchiveSearch):
    """`tabu-memetic` drives the ends of the front, while capped tabu walks and annealing fill it.

    A generation is a fixed amount of work by one of these parts.
    """

    def __init__(self, problem: Problem, settings: ParetoMemeticSettings) -> None:
        self._prepared = prepared = PreparedProblem(problem)
        self._capacity, goals = settings.archive, problem.objective.goals
        # The cheapest machines are the end of a load. Without any measure of time, the first load's search stands in.
        ends = [goal for goal in goals if goal.measure not in LOAD_MEASURES] or goals[:1]
        self._ends = [EndSearch(problem, goal, settings.population) for goal in ends]
        archive = self._blank_archive()
        self._walker = None if problem.instance.permutation else CappedWalker(prepared, archive)
        job_moves = WholeJobMoves(np.zeros(len(problem.instance.jobs), np.uint32))
        self._moves, self._solution = prepared.neighbourhoods(OperationMoves(), job_moves), prepared.blank_solution()
        prepared.compile_scoring()
        annealer, annealed = self._annealing(
            archive, prepared.blank_genome(), prepared.temperatures, prepared.temperatures
        )
        precompile(anneal, annealer, seeded(0), annealed, np.zeros(2), 1.0, 0)

    def _annealing(
        self, state: State, start: Indices, reference: Scores, weights: Scores
    ) -> tuple[Annealer, AnnealedState]:
        direction = {"merit": self._prepared.blank_merit(), "reference": reference, "weights": weights}
        solution = DirectedGenome.from_dict(self._solution.as_dict() | direction | {"archive": archive_of(state)})
        return Annealer(solution, self._moves, np.zeros(2)), annealed_state(blank_annealing(start, np.full(2, np.inf)))

    def _blank_archive(self) -> State:
        return archive_state(self._capacity, 3 * self._prepared.count, self._prepared.width - 1)

    def start(self, seed: int) -> tuple[State, GenerationHistory]:
        clock: State = {"seed": np.array(seed, np.uint64), "generation": np.zeros((), np.int64), "rng": seeded(seed)}
        state = self._blank_archive() | clock | (self._walker.blank() if self._walker else {})
        seeds = np.random.default_rng(seed).integers(2**48, size=len(self._ends)).tolist()
        spent = sum(end.start(state, own) for end, own in zip(self._ends, seeds, strict=True))
        for end in self._ends:
            self._offer(state, end.record(state))
        order = self._ends[0].record(state)[: self._prepared.count]
        for measure in sorted(self._prepared.problem.objective.measures.intersection(LOAD_MEASURES)):
            self._offer(state, self._prepared.genome_of(order, self._prepared.cheapest_options(BUILT_IN[measure])))
        self._prepared.collect_move_counts(state)
        return state, GenerationHistory(np.array([spent]), self.first_score(state))

    def advance(self, state: State, generations: int, evaluations: int) -> GenerationHistory:
        spent: list[int] = []
        scores = []
        while len(spent) < generations and evaluations > 0:
            state["generation"] += 1
            spent.append(self._generation(state, np.random.default_rng([int(state["seed"]), int(state["generation"])])))
            scores.append(self.first_score(state))
            evaluations -= spent[-1]
        self._prepared.collect_move_counts(state)
        return GenerationHistory(np.array(spent), np.concatenate(scores))

    def _generation(self, state: State, rng: np.random.Generator) -> int:
        open_ends = [end for end in self._ends if not end.is_solved(state)]
        turn = rng.uniform(0 if open_ends else _ENDS_SHARE, 1)
        if turn < _ENDS_SHARE:
            spent = (end := open_ends[rng.integers(len(open_ends))]).advance(state)
            self._offer(state, end.record(state))
            return spent
        if self._walker and turn < _ENDS_SHARE + _WALKS_SHARE:
            if not self._walker.is_walking(state):
                self._walker.begin(state, self._start_of_walk(state, rng), rng)
            return self._walker.advance(state)
        return self._anneal(state, rng)

    def _start_of_walk(self, state: State, rng: np.random.Generator) -> Indices:
        if rng.random() < _STARTS_AT_ENDS:
            return self._ends[rng.integers(len(self._ends))].draw_member(state, rng)
        genomes = self.population(state).genomes
        return np.array(genomes[rng.integers(len(genomes))])

    def _anneal(self, state: State, rng: np.random.Generator) -> int:
        """Anneal a random member in a random direction. A measure's unit is the loss that annealing usually accepts."""
        members, units = self.population(state), self._prepared.temperatures
        row, moves = rng.integers(len(members.scores)), steps_a_generation(self._prepared.count)
        weights = np.append(0, rng.dirichlet(np.ones(len(units) - 1))) / np.where(units > 0, units, 1)
        annealer, annealed = self._annealing(state, members.genomes[row], members.scores[row].copy(), weights)
        anneal(annealer, state["rng"], annealed, np.full(2, _HEAT * rng.exponential()), 1.0, moves)
        return moves

    def _offer(self, state: State, genome: Indices) -> None:
        score = self._prepared.score(genome)[0]
        offer(archive_of(state), Individuals(genome[None], score[None]))

    def claim(self, genes: NDArray[Any], score: Scores) -> ClaimedSchedule:
        return self._prepared.claim(genes, score)


PARETO_MEMETIC = AlgorithmSpec(
    name="pareto-memetic",
    summary="for fronts, ours: tabu-memetic at the ends, with capped tabu walks and annealing between; the default",
    settings=ParetoMemeticSettings,
    search=ParetoMemeticSearch,
    default_stop=lambda _: StopRule(generations=1000),
    features=ALL_FEATURES,
    revision=2,
    evaluation="a move of one of its local searches",
    takes_own_objectives=False,
    keeps_front=True,
    needs_front=True,
)
