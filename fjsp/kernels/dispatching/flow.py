"""A flexible flow shop: the first stage in a given sequence, the others first come, first served."""

from typing import NamedTuple

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.operators.keys import KeySorter, build_sorter, highest_first, insertion_sort
from fjsp.kernels.operators.population import Population, copy_row
from fjsp.kernels.rng import RngState, two_different
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.expected import (
    DispatchDecisions,
    ExpectedDurationShop,
    Moments,
    build_decisions,
    score_decisions,
)
from fjsp.kernels.schedule.scoring import Scores, better, score_width
from fjsp.kernels.schedule.shop import Indices


class FlowShopState(NamedTuple):
    """The queue and the machines of a flexible flow shop during a simulation."""

    shop: ExpectedDurationShop
    queue: Moments
    """The jobs before a stage, each as the event of its arrival. Entry 0 is a guard."""
    busy_until: Moments
    decisions: DispatchDecisions


class FlowShopWorkspace(NamedTuple):
    """The settings and scratch arrays with which a flow shop's chromosomes are scored."""

    line: FlowShopState
    has_keys: bool
    climbs: bool
    sorter: KeySorter
    sequence: Indices
    trial: Scores


def build_flow(context: ScoringContext, shop: ExpectedDurationShop, has_keys: bool, climbs: bool) -> FlowShopWorkspace:
    jobs, machines = len(shop.release), len(context.table.guard)
    line = FlowShopState(shop, np.zeros(jobs + 1, np.int64), np.zeros(machines, np.int64), build_decisions(context))
    trial = np.zeros(score_width(context.goal_arrays))
    return FlowShopWorkspace(line, has_keys, climbs, build_sorter(jobs), np.zeros(jobs, np.uint32), trial)


@kernel
def evaluate(
    context: ScoringContext, flow: FlowShopWorkspace, rng: RngState, population: Population, rows: Indices
) -> None:
    for row in rows:
        genes, score = population.genes[row], population.scores[row]
        if flow.has_keys:
            highest_first(genes, flow.sorter, flow.sequence)
        simulate(flow.line, flow.sequence if flow.has_keys else genes)
        score_decisions(context, flow.line.decisions, score)
        if flow.climbs and len(genes) > 1:
            _climb(context, flow, rng, genes, score)


@step
def _climb(context: ScoringContext, flow: FlowShopWorkspace, rng: RngState, sequence: Indices, score: Scores) -> None:
    """Swap two random jobs, again and again, until a swap does not improve."""
    while True:
        one, other = two_different(rng, len(sequence))
        sequence[one], sequence[other] = sequence[other], sequence[one]
        simulate(flow.line, sequence)
        score_decisions(context, flow.line.decisions, flow.trial)
        if not better(flow.trial, score):
            sequence[one], sequence[other] = sequence[other], sequence[one]
            return
        copy_row(flow.trial, score)


@stage
def simulate(line: FlowShopState, sequence: Indices) -> None:
    shop, queue = line.shop, line.queue
    for machine in range(len(line.busy_until)):
        line.busy_until[machine] = 0
    for place in range(len(sequence)):
        queue[place + 1] = shop.release[sequence[place]] << shop.job_bits | sequence[place]
    for stage_index in range(shop.first_operation[1]):
        for place in range(len(sequence)):
            job = np.uint32(queue[place + 1] & ((1 << shop.job_bits) - 1))
            end = _serve(line, np.uint32(shop.first_operation[job] + stage_index), queue[place + 1] >> shop.job_bits)
            queue[place + 1] = end << shop.job_bits | job
            line.decisions.sequence[np.uint64(stage_index * len(sequence) + place)] = job
        insertion_sort(queue)


@step
def _serve(line: FlowShopState, operation: np.uint32, ready: int) -> int:
    """Put an operation on the machine that can start it first, and return its end.

    Of several machines it takes the quickest, and then the first listed.
    """
    shop = line.shop
    chosen, soonest, shortest = np.uint32(0), 2**63 - 1, 0
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        start, length = max(ready, line.busy_until[shop.machine[option]]), shop.length[option]
        wins = (start < soonest) | ((start == soonest) & (length < shortest))
        chosen, soonest, shortest = (np.uint32(option), start, length) if wins else (chosen, soonest, shortest)
    line.decisions.option[operation] = chosen
    line.busy_until[shop.machine[chosen]] = soonest + shortest
    return soonest + shortest
