"""The moves in a genome that need no critical path, and so serve any measure."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.job_orders import JobMoves, move_job
from fjsp.kernels.neighbourhoods.protocol import FREE_ORDERS, Neighbourhood
from fjsp.kernels.neighbourhoods.solutions import Genome
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.shop import Options
from fjsp.kernels.schedule.times import get, quarters

_REROUTED_SHARE, _EXCHANGE_SHARE = 0.7, 0.4
_DRAWS = 3
"""Of so many machines drawn at random, an operation takes the quickest."""


class WholeJobMoves(Neighbourhood):
    """In a flow shop's genome that has job after job, one job takes another place."""

    name, handles, needs = JobMoves.name, JobMoves.handles, frozenset({"one job order"})
    order: Indices

    @step
    def draw(self, solution: Genome, rng: RngState) -> bool:
        shop, genome, order = solution.table.shop, solution.trial, self.order
        stages = len(shop.job) // len(order)
        for place in range(len(order)):
            order[place] = shop.job[genome[place * stages]]
        move_job(rng, order)
        for place in range(len(shop.job)):
            genome[place] = shop.first_operation[order[place // stages]] + place % stages
        return True


class OperationMoves(Neighbourhood):
    """An operation takes another machine, another place in the order, or both. One from there may make way for it."""

    name, handles = "operation moves", FREE_ORDERS

    @step
    def draw(self, solution: Genome, rng: RngState) -> bool:
        job_of, options, genome = solution.table.shop.job, solution.table.shop.options, solution.trial
        place = below(rng, len(job_of))
        operation = genome[place]
        if options.first[operation + 1] - options.first[operation] > 1 and uniform(rng) < _REROUTED_SHARE:
            vacated = options.machine[genome[len(job_of) + operation]]
            _reroute(options, rng, genome, operation, -1)
            if uniform(rng) < _EXCHANGE_SHARE:
                _make_way(options, rng, genome, place, vacated)
            if below(rng, 2):
                return True
        _shift(job_of, options, rng, genome, place)
        return True


@step
def _reroute(options: Options, rng: RngState, genome: Indices, operation: int, wanted: int) -> None:
    """Give an operation the machine that is wanted, if it can, and otherwise another at random."""
    gene, first = len(genome) // 3 + operation, options.first[operation] + 0
    choices, present, least = options.first[operation + 1] - first, genome[gene] + 0, 2**63 - 1
    for option in range(first, first + choices):
        if options.machine[option] == wanted:
            genome[gene] = option
            return
    for _ in range(1 + below(rng, _DRAWS) if choices > 1 else 0):
        option = first + (present - first + 1 + below(rng, choices - 1)) % choices
        if quarters(get(options.duration, option)) < least:
            genome[gene], least = option, quarters(get(options.duration, option))


@step
def _make_way(options: Options, rng: RngState, genome: Indices, place: int, vacated: int) -> None:
    """Move another operation off the machine that the one at this place has taken. Near ones are likelier."""
    count = len(genome) // 3
    machine, direction = options.machine[genome[count + genome[place]]], 2 * below(rng, 2) - 1
    offset = int(float(count) ** uniform(rng))
    for turn in range(count):
        other = genome[(place + direction * (offset + turn)) % count]
        if other != genome[place] and options.machine[genome[count + other]] == machine:
            _reroute(options, rng, genome, other, vacated if below(rng, 2) else -1)
            return


@step
def _shift(job_of: Indices, options: Options, rng: RngState, genome: Indices, place: int) -> None:
    """Let an operation pass its neighbour on the machine, or a few. It takes along what must stay on its far side."""
    count, direction, passes = len(job_of), 2 * below(rng, 2) - 1, 1 + below(rng, 2) * below(rng, 3)
    machine, job = options.machine[genome[count + genome[place]]], job_of[genome[place]]
    # The moving operations, all of one job, stand from `place` to `front`.
    front = place
    while passes and 0 <= front + direction < count:
        front += direction
        other = genome[front]
        if job_of[other] != job:
            for index in range(front, place, -direction):
                genome[index] = genome[index - direction]
            genome[place], place = other, place + direction
            passes -= options.machine[genome[count + other]] == machine
