"""What the default's annealing searches share: their state, cooling and acceptance, and moves in a job order."""

import math
from typing import NamedTuple

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.scoring import Scores, better
from fjsp.kernels.schedule.shop import Indices

_LAST_HEAT = 0.2


class AnnealedState(NamedTuple):
    """The solution that a search by simulated annealing stands at, and the best that it has seen."""

    rng: RngState
    current: Indices
    current_merit: Scores
    best: Indices
    best_merit: Scores


@step
def _accepts(state: AnnealedState, merit: Scores, temperatures: Scores) -> bool:
    for column in range(1, len(merit)):
        if merit[column] != state.current_merit[column]:
            loss = merit[column] - state.current_merit[column]
            return bool(loss <= -temperatures[column] * math.log(1 - uniform(state.rng)))
    return True


@step
def consider(state: AnnealedState, trial: Indices, merit: Scores, temperatures: Scores) -> bool:
    """Go to the trial solution if Metropolis's rule accepts the first column in which its merit differs."""
    if not _accepts(state, merit, temperatures):
        return False
    copy_row(trial, state.current)
    copy_row(merit, state.current_merit)
    if better(merit, state.best_merit):
        copy_row(trial, state.best)
        copy_row(merit, state.best_merit)
    return True


@step
def move_job(rng: RngState, order: Indices) -> int:
    """Swap two jobs, or move one to the other's place, and return the earlier place. Short moves are likelier."""
    distance = min(int(float(len(order)) ** uniform(rng)), len(order) - 1)
    first, kind = below(rng, len(order) - distance), below(rng, 4)
    last = first + distance
    if kind < 2:
        order[first], order[last] = order[last], order[first]
    for offset in range(distance if kind >= 2 else 0):
        place = first + offset if kind == 2 else last - 1 - offset
        order[place], order[place + 1] = order[place + 1], order[place]
    return first


def cooled(share_done: float) -> float:
    """Return the factor of the temperatures when this share of a round has passed."""
    return float(_LAST_HEAT**share_done)
