"""Solutions that are one order of the jobs, and the moves in such an order."""

import math

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.dispatching.flow import FlowShopState, simulate
from fjsp.kernels.neighbourhoods.protocol import FREE_ORDERS, Neighbourhood
from fjsp.kernels.neighbourhoods.solutions import EncodedSolution
from fjsp.kernels.operators.keys import swap_mutation
from fjsp.kernels.operators.permutations import shift_entry
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.rows import Flags, Indices, Scores
from fjsp.kernels.schedule.context import ScoringContext
from fjsp.kernels.schedule.expected import score_decisions
from fjsp.kernels.schedule.goals import AGREEMENT, GoalArrays
from fjsp.kernels.schedule.job_order import JobOrderSchedule, append_jobs
from fjsp.kernels.schedule.measures import dated_end
from fjsp.kernels.schedule.merit import add_slopes, score_merit

_END_REACH = 0.7
"""The length of the order's end, as a power of the order's."""
_NEARNESS_WEIGHT, _SPARE_WEIGHT = 0.8, 0.15


class AppendedJobs(EncodedSolution):
    """The order in which whole jobs are appended. Only the jobs from the first change onward are timed again."""

    goals: GoalArrays
    schedule: JobOrderSchedule
    true_score: Scores

    @step
    def load(self, genes: Indices) -> None:
        self.set_genes(genes)
        # No job has this number, so all are timed: other searches have since chosen the shop's options.
        self.schedule.order[0] = len(genes)

    @step
    def score(self, row: Scores) -> None:
        first = 0
        while first < len(self.trial) and self.trial[first] == self.schedule.order[first]:
            first += 1
        append_jobs(self.schedule, self.trial, first)
        score_merit(self.goals, self.schedule, self.true_score, row)


class FirstStageOrder(EncodedSolution):
    """The order in which the jobs enter a hybrid flow shop. Later stages serve them as they come."""

    context: ScoringContext
    line: FlowShopState

    @step
    def score(self, row: Scores) -> None:
        simulate(self.line, self.trial)
        score_decisions(self.context, self.line.decisions, row)


class GuidedFirstStageOrder(FirstStageOrder):
    """The same, scored by its merit."""

    mean_duration: float
    """In ticks."""
    true_score: Scores

    @step
    def score(self, row: Scores) -> None:
        goals = self.context.goals
        simulate(self.line, self.trial)
        score_decisions(self.context, self.line.decisions, self.true_score)
        add_slopes(goals, self.true_score, row)
        if goals.basis[0] == AGREEMENT and goals.is_sum[0] and math.isnan(goals.target[0]):
            row[1] -= _NEARNESS_WEIGHT * _nearness(goals, self.mean_duration)


@step
def _nearness(goals: GoalArrays, mean_duration: float) -> float:
    """Give the agreement, which is flat for most jobs, a slope: near misses count, and time to spare does a little."""
    total = 0.0
    for row in range(len(goals.dated_job)):
        late = (dated_end(goals, row)[2] - goals.due[row, 2]) / mean_duration
        total += 1 / (1 + late) if late > 0 else 1 - _SPARE_WEIGHT * late / (1 - late)
    return total / len(goals.dated_job)


class JobMoves(Neighbourhood):
    """Two jobs swap places, or one goes to the other's place. Short moves are likelier."""

    name, handles = "job moves", FREE_ORDERS | {"one job order"}

    @step
    def draw(self, solution: EncodedSolution, rng: RngState) -> bool:
        move_job(rng, solution.trial)
        return True


@step
def move_job(rng: RngState, order: Indices) -> None:
    distance = min(int(float(len(order)) ** uniform(rng)), len(order) - 1)
    first, kind = below(rng, len(order) - distance), below(rng, 4)
    last = first + distance
    if kind < 2:
        order[first], order[last] = order[last], order[first]
    else:
        shift_entry(order, first if kind == 2 else last, last if kind == 2 else first)


class EndMoves(JobMoves):
    """A job goes to the end of the order, or leaves it.

    The last jobs decide when the machines end, and a job that is given up hinders no other there.
    """

    name = "end moves"

    @step
    def draw(self, solution: EncodedSolution, rng: RngState) -> bool:
        jobs = len(solution.trial)
        anywhere, late = below(rng, jobs), jobs - int(float(jobs) ** (_END_REACH * uniform(rng)))
        source, target = (anywhere, late) if below(rng, 2) else (late, anywhere)
        shift_entry(solution.trial, source, target)
        return True


class OneSwap(Neighbourhood):
    """Two random jobs swap places. Each solution gets one try, as in Kaweegitbundit (2019)."""

    name, handles = "one swap", JobMoves.handles
    is_untried: Flags

    @step
    def notice(self, solution: EncodedSolution) -> None:
        self.is_untried[0] = len(solution.trial) > 1

    @step
    def try_next(self, solution: EncodedSolution, rng: RngState) -> bool:
        if not self.is_untried[0]:
            return False
        self.is_untried[0] = False
        swap_mutation(rng, solution.trial)
        return True
