"""Simulated annealing by reversal of critical arcs. A generation is the moves at one temperature."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.local_search.descent import HillClimbingWorkspace
from fjsp.kernels.neighbourhoods.critical_arcs import find_arcs
from fjsp.kernels.neighbourhoods.reversals import keep, take_back, try_reversal
from fjsp.kernels.operators.permutations import random_sequence
from fjsp.kernels.operators.population import ELITE, Population, copy_row, update_elite
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.graph import load, score_graph, write_back
from fjsp.kernels.schedule.scoring import Scores, better

_CURRENT = 1


class AnnealingWorkspace(NamedTuple):
    """The settings and scratch arrays of `annealing`."""

    context: ScoringContext
    moves: int
    cooling: float
    first_acceptance: float
    earliness_costs: bool
    climber: HillClimbingWorkspace


@kernel
def initialise(method: AnnealingWorkspace, rng: RngState, walker: Population, temperature: NDArray[np.float64]) -> None:
    """Find the first temperature, from how large the steps for the worse are in a walk that takes every move."""
    random_sequence(rng, method.context.shop, walker.genes[_CURRENT])
    temperature[0] = _walk(method, rng, walker, math.inf) / -math.log(method.first_acceptance)


@kernel
def evolve(
    method: AnnealingWorkspace, rng: RngState, walker: Population, temperature: NDArray[np.float64], best_scores: Scores
) -> None:
    for generation in range(len(best_scores)):
        _walk(method, rng, walker, temperature[0])
        temperature[0] *= method.cooling
        copy_row(walker.scores[ELITE], best_scores[generation])


@stage
def _walk(method: AnnealingWorkspace, rng: RngState, walker: Population, temperature: float) -> float:
    """Make the moves of one temperature, and return the mean loss of those for the worse that it took."""
    shop, goal_arrays = method.context.shop, method.context.goal_arrays
    graph, critical, trial = method.climber
    current = walker.scores[_CURRENT]
    load(shop, graph, walker.genes[_CURRENT])
    score_graph(goal_arrays, graph, current)
    update_elite(walker)
    arcs, lost, losses = find_arcs(goal_arrays, graph, critical), 0.0, 0
    for _ in range(method.moves):
        # Critical arcs only bring jobs forward, which cannot help one that is too early.
        any_arc = arcs == 0 or (method.earliness_costs and uniform(rng) < 0.5)
        second = graph.order[below(rng, len(graph.order))] if any_arc else critical.arcs[below(rng, arcs)]
        if graph.machine_before[second] == len(graph.order):
            continue
        try_reversal(shop, graph, second)
        score_graph(goal_arrays, graph, trial)
        loss = trial[1] - current[1]
        if (loss > 0 and uniform(rng) >= math.exp(-loss / temperature)) or not keep(graph, second):
            take_back(shop, graph, second)
            continue
        lost, losses = lost + max(loss, 0.0), losses + (loss > 0)
        copy_row(trial, current)
        _keep_if_best(method, walker)
        arcs = find_arcs(goal_arrays, graph, critical)
    write_back(shop, graph, walker.genes[_CURRENT])
    return lost / max(losses, 1)


@step
def _keep_if_best(method: AnnealingWorkspace, walker: Population) -> None:
    if better(walker.scores[_CURRENT], walker.scores[ELITE]):
        write_back(method.context.shop, method.climber.graph, walker.genes[ELITE])
        copy_row(walker.scores[_CURRENT], walker.scores[ELITE])
