"""Simulated annealing on the order in which the jobs enter a hybrid flow shop.

Later stages serve them as they come, so a job can overtake another on a parallel machine.
"""

from typing import NamedTuple

from fjsp.kernels.compiler import kernel
from fjsp.kernels.core.decoders import ScoringContext
from fjsp.kernels.core.population import copy_row
from fjsp.kernels.core.scoring import Scores
from fjsp.kernels.core.shop import Indices
from fjsp.kernels.dispatching.expected import score_decisions
from fjsp.kernels.dispatching.flow import FlowShopState, simulate
from fjsp.kernels.local_search.merit import score_merit
from fjsp.kernels.whole_jobs.annealed import AnnealedState, consider, move_job


class FirstStageWorkspace(NamedTuple):
    """The simulator of a hybrid flow shop, and the order that is on trial."""

    context: ScoringContext
    line: FlowShopState
    trial: Indices
    true_score: Scores
    merit: Scores


@kernel
def anneal_first_stage(workspace: FirstStageWorkspace, state: AnnealedState, temperatures: Scores, moves: int) -> None:
    """Try so many moves, and leave the decisions of the best order in the simulator."""
    context, line, trial, true_score, merit = workspace
    for _ in range(moves):
        copy_row(state.current, trial)
        move_job(state.rng, trial)
        simulate(line, trial)
        score_decisions(context, line.decisions, true_score)
        score_merit(context.goal_arrays, context.table.job_end, context.table.machine_end, true_score, merit)
        consider(state, trial, merit, temperatures)
    simulate(line, state.best)
