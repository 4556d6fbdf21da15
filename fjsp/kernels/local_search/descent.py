"""First-improvement descent, on any solution and any list of neighbourhoods."""

from fjsp.kernels.compiler.decorators import stage
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.neighbourhoods.protocol import NO_MOVE, Neighbourhoods
from fjsp.kernels.neighbourhoods.solutions import Solution
from fjsp.kernels.rng import RngState
from fjsp.kernels.rows import Indices, Scores, better, copy_row


class Descent(Struct):
    """A solution, the neighbourhoods that change it, and room for the score of a move."""

    solution: Solution
    neighbourhoods: Neighbourhoods
    trial_score: Scores


@stage
def descend(descent: Descent, rng: RngState, genes: Indices, score: Scores) -> None:
    """Keep each move that improves the genes, until none is left. Write back the genes and their score."""
    solution, neighbourhoods, trial = descent.solution, descent.neighbourhoods, descent.trial_score
    solution.load(genes)
    solution.score(score)
    has_gained = True
    while True:
        if has_gained:
            neighbourhoods.notice(solution)
        place = neighbourhoods.try_next(solution, rng)
        if place == NO_MOVE:
            break
        solution.score(trial)
        has_gained = better(trial, score) and solution.keep()
        neighbourhoods.count_try(place, has_gained)
        if has_gained:
            copy_row(trial, score)
        else:
            solution.undo()
    solution.store(genes)
