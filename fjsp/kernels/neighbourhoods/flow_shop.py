"""The makespan of a flow shop with one job order, and the moves of a job to any place in it.

Taillard's (1990) heads and tails give the makespans of all places in the time of three schedules.
"""

import math

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.protocol import Neighbourhood
from fjsp.kernels.neighbourhoods.solutions import EncodedSolution
from fjsp.kernels.operators.permutations import shift_entry
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.rows import Floats, Indices, Integers, Scores, fill_row
from fjsp.kernels.schedule.shop import Shop
from fjsp.kernels.schedule.times import Time, Times, get, later, plus, put, quarters, zeros_like
from fjsp.kernels.schedule.timing import times_from, with_arrival, with_departure, with_setup
from fjsp.model.instance import Instance

_NEGLIGIBLE = 12
"""A place that is worse than the best by this many times the temperature is never drawn."""
_HEADS, _TAILS, _MAKESPAN = range(3)


class FlowShopOrder(EncodedSolution):
    """A job order with its heads and tails, which have a row of stages for each job. Each operation has one option."""

    shop: Shop
    stages: int
    head: Times
    """Row i has the ends of the first i jobs."""
    tail: Times
    """Row i has the longest ways through the last i jobs."""
    known: Integers
    """How many rows of heads and of tails hold, and the makespan in quarters."""

    @step
    def load(self, genes: Indices) -> None:
        self.set_genes(genes)
        _time_heads(self, 0, len(genes))
        self.known[_HEADS], self.known[_TAILS] = len(genes), 0
        self.known[_MAKESPAN] = quarters(get(self.head, len(self.head) - 1))

    @step
    def score(self, row: Scores) -> None:
        fill_row(row, self.known[_MAKESPAN])

    @step
    def undo(self) -> None:
        self.load(self.kept)


def build_flow_shop_order(shop: Shop) -> FlowShopOrder:
    (trial, kept), stages = np.zeros((2, len(shop.release)), np.uint32), len(shop.job) // len(shop.release)
    head, tail = (zeros_like(shop.release, len(shop.job) + stages) for _ in range(2))
    return FlowShopOrder(trial, kept, shop, stages, head, tail, np.zeros(3, np.int64))


class JobInsertion(Neighbourhood):
    """A job is taken out, and its new place is drawn with Boltzmann's weights. So annealing should take every move."""

    name, handles = "job insertion", frozenset({"set-ups", "transport", "one job order"})
    temperature: Floats
    """In quarters."""
    makespans: Integers
    """By the place of the job that is moved."""

    @classmethod
    def supports(cls, instance: Instance) -> bool:
        has_releases = any(job.release for job in instance.jobs)
        return super().supports(instance) and not instance.why_no_flow_shop and not has_releases

    @step
    def draw(self, solution: FlowShopOrder, rng: RngState) -> bool:
        order, known, others = solution.trial, solution.known, len(solution.trial) - 1
        source = below(rng, len(order))
        shift_entry(order, source, others)
        _time_heads(solution, min(known[_HEADS], source), others)
        _time_tails(solution, min(known[_TAILS], others - source), others)
        least = 2**63 - 1
        for place in range(len(order)):
            self.makespans[place] = _makespan_at(solution, place)
            least = min(least, self.makespans[place])
        target, total, temperature = 0, 0.0, self.temperature[0]
        for place in range(len(order)):
            if self.makespans[place] - least <= _NEGLIGIBLE * temperature:
                chance = math.exp((least - self.makespans[place]) / temperature)
                total += chance
                target = place if uniform(rng) * total < chance else target
        shift_entry(order, others, target)
        known[_HEADS], known[_TAILS], known[_MAKESPAN] = target, others - target, self.makespans[target]
        return True


@step
def _end_at(solution: FlowShopOrder, place: int, job: int, stage: int, job_end: Time) -> Time:
    """Return when a job would end a stage at this place in the order."""
    shop, stages = solution.shop, solution.stages
    before = solution.trial[place - 1] * stages + stage if place else len(shop.job)
    operation, free = job * stages + stage, get(solution.head, place * stages + stage)
    return times_from(shop, operation, operation, with_arrival(shop, job_end, operation, operation), before, free)[1]


@step
def _onward(solution: FlowShopOrder, row: int, operation: int, stage: int) -> Time:
    """Return the longest way from an operation's end along its machine, if the last `row` of the other jobs follow."""
    shop, order, stages = solution.shop, solution.trial, solution.stages
    after = order[len(order) - 1 - row] * stages + stage if row else len(shop.job)
    return with_setup(shop, get(solution.tail, row * stages + stage), shop.options.machine[stage], operation, after)


@step
def _time_heads(solution: FlowShopOrder, first: int, stop: int) -> None:
    for place in range(first, stop):
        time, job = get(solution.head, 0), solution.trial[place]
        for stage in range(solution.stages):
            time = _end_at(solution, place, job, stage, time)
            put(solution.head, (place + 1) * solution.stages + stage, time)


@step
def _time_tails(solution: FlowShopOrder, first: int, others: int) -> None:
    shop, stages = solution.shop, solution.stages
    for row in range(first, others):
        time, job = get(solution.tail, 0), solution.trial[others - 1 - row]
        for stage in range(stages - 1, -1, -1):
            operation = job * stages + stage
            time = later(with_departure(shop, time, operation, operation), _onward(solution, row, operation, stage))
            time = plus(time, get(shop.options.duration, operation))
            put(solution.tail, (row + 1) * stages + stage, time)


@step
def _makespan_at(solution: FlowShopOrder, place: int) -> int:
    """Return the makespan, in quarters, if the order's last job went to this place."""
    others = len(solution.trial) - 1
    job = solution.trial[others]
    time = longest = get(solution.head, 0)
    for stage in range(solution.stages):
        time = _end_at(solution, place, job, stage, time)
        longest = later(longest, plus(time, _onward(solution, others - place, job * solution.stages + stage, stage)))
    return int(quarters(longest))
