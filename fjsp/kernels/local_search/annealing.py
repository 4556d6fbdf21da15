"""Simulated annealing, on any solution and any list of neighbourhoods."""

import math
from typing import NamedTuple

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.neighbourhoods.protocol import NO_MOVE, Neighbourhoods
from fjsp.kernels.neighbourhoods.solutions import Solution
from fjsp.kernels.rng import RngState, uniform
from fjsp.kernels.rows import Floats, Indices, Scores, better, copy_row


class Annealer(Struct):
    """A solution, the neighbourhoods that change it, and room for the score of a move."""

    solution: Solution
    neighbourhoods: Neighbourhoods
    trial_score: Scores


class AnnealedState(NamedTuple):
    """The solution that the search stands at, and the best that it has seen."""

    current: Indices
    current_score: Scores
    best: Indices
    best_score: Scores


@kernel
def anneal(
    annealer: Annealer, rng: RngState, state: AnnealedState, temperatures: Floats, cooling: float, moves: int
) -> float:
    """Try so many moves, and return the mean loss in the first goal of those for the worse that it took.

    `temperatures` is laid out as a score, and later columns do not count. Over the moves, the temperatures fall by the
    share `cooling`.
    """
    solution, neighbourhoods, trial = annealer.solution, annealer.neighbourhoods, annealer.trial_score
    solution.load(state.current)
    lost, losses = 0.0, 0
    # The first turn makes no move, and only scores the solution.
    for move in range(moves + 1):
        place = neighbourhoods.draw(solution, rng) if move else NO_MOVE
        if move and place == NO_MOVE:
            continue
        solution.score(trial)
        if move:
            heat = 1 - cooling * move / (moves + 1)
            if not (_accepts(rng, trial, state.current_score, temperatures, heat) and solution.keep()):
                solution.undo()
                neighbourhoods.count_try(place, False)
                continue
            loss = trial[1] - state.current_score[1]
            lost, losses = lost + max(loss, 0.0), losses + (loss > 0)
        copy_row(trial, state.current_score)
        is_best = better(trial, state.best_score)
        if is_best:
            solution.store(state.best)
            copy_row(trial, state.best_score)
        neighbourhoods.count_try(place, is_best)
        neighbourhoods.notice(solution)
    solution.store(state.current)
    return lost / max(losses, 1)


@step
def _accepts(rng: RngState, trial: Scores, current: Scores, temperatures: Floats, heat: float) -> bool:
    """Apply Metropolis's rule to the first column in which the scores differ."""
    for column in range(1, len(temperatures)):
        if trial[column] != current[column]:
            loss = trial[column] - current[column]
            return bool(loss < 0 or uniform(rng) < math.exp(-loss / (heat * temperatures[column])))
    return True
