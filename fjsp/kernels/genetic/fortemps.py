"""The generations of `annealing`, each of which is the moves at one temperature."""

import math

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.local_search.annealing import AnnealedState, Annealer, anneal
from fjsp.kernels.operators.permutations import random_sequence
from fjsp.kernels.operators.population import ELITE, Population
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Floats, Scores, copy_row
from fjsp.kernels.schedule.shop import Shop

_CURRENT = 1


class CoolingSchedule(Struct):
    """The settings and scratch arrays of `annealing`."""

    shop: Shop
    annealer: Annealer
    moves: int
    cooling: float
    first_acceptance: float
    temperatures: Floats
    """Two columns, so only the first goal counts, and of a makespan only its expected value."""


@kernel
def initialise(method: CoolingSchedule, rng: RngState, walker: Population, temperature: Floats) -> None:
    """Find the first temperature, from how large the steps for the worse are in a walk that takes every move."""
    random_sequence(rng, method.shop, walker.genes[_CURRENT])
    temperature[0] = _walk(method, rng, walker, math.inf) / -math.log(method.first_acceptance)


@kernel
def evolve(
    method: CoolingSchedule, rng: RngState, walker: Population, temperature: Floats, best_scores: Scores
) -> None:
    for generation in range(len(best_scores)):
        _walk(method, rng, walker, temperature[0])
        temperature[0] *= method.cooling
        copy_row(walker.scores[ELITE], best_scores[generation])


@step
def _walk(method: CoolingSchedule, rng: RngState, walker: Population, temperature: float) -> float:
    state = AnnealedState(walker.genes[_CURRENT], walker.scores[_CURRENT], walker.genes[ELITE], walker.scores[ELITE])
    method.temperatures[1] = temperature
    return anneal(method.annealer, rng, state, method.temperatures, 0.0, method.moves)
