"""A flexible flow shop: the first stage in a given sequence, the others first come, first served."""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Integers, fill_row
from fjsp.kernels.schedule.expected import DispatchDecisions, ExpectedShop, build_decisions
from fjsp.kernels.sorting import insertion_sort


class FlowShopState(Struct):
    """The queue and the machines of a flexible flow shop during a simulation."""

    shop: ExpectedShop
    queue: Integers
    """The jobs before a stage, each as the event of its arrival. Entry 0 is a guard."""
    busy_until: Integers
    decisions: DispatchDecisions


def build_line(shop: ExpectedShop) -> FlowShopState:
    queue, busy_until = np.zeros(len(shop.release) + 1, np.int64), np.zeros(shop.machine_count, np.int64)
    return FlowShopState(shop, queue, busy_until, build_decisions(shop))


@stage
def simulate(line: FlowShopState, sequence: Indices) -> None:
    shop, queue = line.shop, line.queue
    fill_row(line.busy_until, 0)
    for place in range(len(sequence)):
        queue[place + 1] = shop.release[sequence[place]] << shop.job_bits | sequence[place]
    for stage_index in range(shop.first_operation[1] + 0):
        for place in range(len(sequence)):
            job = queue[place + 1] & ((1 << shop.job_bits) - 1)
            end = _serve(line, shop.first_operation[job] + stage_index, queue[place + 1] >> shop.job_bits)
            queue[place + 1] = end << shop.job_bits | job
            line.decisions.sequence[stage_index * len(sequence) + place] = job
        insertion_sort(queue)


@step
def _serve(line: FlowShopState, operation: int, ready: int) -> int:
    """Put an operation on the machine that can start it first, and return its end.

    Of several machines it takes the quickest, and then the first listed.
    """
    shop = line.shop
    chosen, soonest, shortest = np.uint32(0), 2**63 - 1, 0
    for option in range(shop.options.first[operation], shop.options.first[operation + 1]):
        start, length = max(ready, line.busy_until[shop.options.machine[option]]), shop.options.duration[option]
        wins = (start < soonest) | ((start == soonest) & (length < shortest))
        chosen, soonest, shortest = (np.uint32(option), start, length) if wins else (chosen, soonest, shortest)
    line.decisions.option[operation] = chosen
    line.busy_until[shop.options.machine[chosen]] = soonest + shortest
    return soonest + shortest
