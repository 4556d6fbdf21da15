"""The moves for sums over the jobs, which take a few jobs out of a genome and put them back.

A job's operations go back as early as they can without making another job miss its deadline. That is its end before the
move or, if it has time to spare, a little later. Places are found with expected durations.
"""

import math

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.neighbourhoods.partial_schedule import (
    PartialSchedule,
    build_partial,
    insert_job,
    remove_jobs,
    time_forward,
)
from fjsp.kernels.neighbourhoods.protocol import FREE_ORDERS, Neighbourhood
from fjsp.kernels.neighbourhoods.solutions import Genome
from fjsp.kernels.rng import RngState, below, shuffle, uniform
from fjsp.kernels.rows import Indices, Integers
from fjsp.kernels.schedule.expected import ExpectedShop
from fjsp.kernels.schedule.goals import AGREEMENT
from fjsp.kernels.schedule.measures import dated_end

_MOST_JOBS, _LATE_DRAWS, _NEIGHBOUR_DRAWS = 3, 4, 10
_MOST_SPARE, _OVERRUN, _NOISE = 2.0, 0.5, 0.5
"""In mean durations: how far a job with time to spare may be pushed, how far deadlines are overrun on average when
they are, and the most that chance adds to a machine's cost."""
_MOST_WORK_WEIGHT = 2.0


class JobReinsertion(Neighbourhood):
    """Takes up to three jobs out and puts them back. It knows each job of the schedule that the search stands at."""

    name, handles = "job reinsertion", FREE_ORDERS
    partial: PartialSchedule
    """It works within the solution's `trial`."""
    mean_duration: float
    end: Integers
    spare_time: Integers
    is_late: NDArray[np.bool_]
    removed: Indices

    @stage
    def notice(self, solution: Genome) -> None:
        goals, partial = solution.goals, self.partial
        most, steps_per_tick = _MOST_SPARE * self.mean_duration, partial.shop.steps_per_unit / goals.ticks_per_unit
        time_forward(partial, len(partial.order))
        for job in range(len(self.end)):
            self.end[job] = partial.end[partial.shop.last_operation[job]]
            self.spare_time[job], self.is_late[job] = int(most), False
        for row in range(len(goals.dated_job)):
            job, (low, _, high) = goals.dated_job[row], dated_end(goals, row)
            self.is_late[job] = high > goals.due[row, 2]
            # A job that misses its due date altogether has no agreement left to lose.
            if goals.basis[0] != AGREEMENT or low <= goals.due[row, 3]:
                self.spare_time[job] = int(min(max(goals.due[row, 2] - high, 0) * steps_per_tick, most))

    @stage
    def draw(self, solution: Genome, rng: RngState) -> bool:
        partial, removed = self.partial, self.removed[: _choose_jobs(self, rng)]
        count = remove_jobs(partial, removed)
        # The room that the jobs leave goes either to the others, or back to them.
        others_gain = below(rng, 2) == 0
        if others_gain:
            time_forward(partial, count)
        for job in range(len(self.end)):
            end = partial.end[partial.shop.last_operation[job]] if others_gain and self.is_late[job] else self.end[job]
            partial.deadline[job] = end + self.spare_time[job]
        shuffle(rng, removed)
        for job in removed:
            count += _put_back(partial, rng, count, job, self.mean_duration)
        return True


def build_reinsertion(shop: ExpectedShop, solution: Genome) -> JobReinsertion:
    end, spare_time = np.zeros((2, len(shop.release)), np.int64)
    is_late, removed = np.zeros(len(end), np.bool_), np.zeros(_MOST_JOBS, np.uint32)
    mean_duration = float(shop.options.duration.mean())
    return JobReinsertion(build_partial(shop, solution.trial), mean_duration, end, spare_time, is_late, removed)


@step
def _put_back(partial: PartialSchedule, rng: RngState, count: int, job: int, mean_duration: float) -> int:
    """Insert a job, give it a deadline, and return how many operations it has."""
    shop, work_weight = partial.shop, _MOST_WORK_WEIGHT * uniform(rng)
    first, stop = shop.first_operation[job] + 0, shop.first_operation[job + 1] + 0
    for option in range(shop.options.first[first], shop.options.first[stop]):
        partial.cost[option] = work_weight * shop.options.duration[option] + _NOISE * mean_duration * uniform(rng)
    overrun = -_OVERRUN * mean_duration * math.log(1 - uniform(rng)) if below(rng, 2) else 0.0
    end, most = insert_job(partial, count, job, int(overrun)), _MOST_SPARE * mean_duration
    partial.deadline[job] = end + int(most if math.isnan(shop.due[job]) else min(max(shop.due[job] - end, 0), most))
    return int(stop - first)


@step
def _choose_jobs(jobs: JobReinsertion, rng: RngState) -> int:
    """Draw a job, most likely a late one, and some that end at about the same time. Return how many they are."""
    end, removed, first = jobs.end, jobs.removed, 0
    for _ in range(_LATE_DRAWS):
        first = below(rng, len(end))
        if jobs.is_late[first]:
            break
    removed[0], count = first, 1
    for _ in range(below(rng, _MOST_JOBS)):
        nearest, least = -1, 2**63 - 1
        for _ in range(1 + len(end) // _NEIGHBOUR_DRAWS):
            job, is_new = below(rng, len(end)), True
            for other in removed[:count]:
                is_new &= other != job
            if is_new and abs(end[job] - end[first]) < least:
                nearest, least = job, abs(end[job] - end[first])
        if nearest >= 0:
            removed[count] = nearest
            count += 1
    return count
