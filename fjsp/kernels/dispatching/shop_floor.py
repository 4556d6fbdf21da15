"""A shop floor in the middle of a simulation: who waits where, and when each machine will be done."""

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Integers
from fjsp.kernels.schedule.expected import ExpectedShop

NEVER = 2**63 - 1


class RemainingWorkTable(Struct):
    """What the rules ask about a waiting job, by option."""

    job: Indices
    operation: Indices
    remaining_work: NDArray[np.float64]
    """The thesis's rpt: the time on this machine, and the mean times of the later operations."""
    remaining_operations: NDArray[np.float64]
    """Its rpn, this one included."""


class ShopFloor(Struct):
    """The buffers, the busy machines and the coming events of a simulation."""

    arrivals: Integers
    """The releases as events, in order, then NEVER."""
    operation: Indices
    """By job: the one that it waits for or is in."""
    buffer: Indices
    """A row for each machine, of options."""
    waiting: Indices
    waiting_work: Integers
    busy_until: Integers
    completions: Integers
    """A tree of events with a leaf for each machine, NEVER while it is idle. Node 1 holds the earliest."""


def build_facts(shop: ExpectedShop) -> RemainingWorkTable:
    counts, lengths = np.diff(shop.options.first), np.diff(shop.first_operation)
    job = np.repeat(np.arange(len(lengths), dtype=np.uint32), lengths)
    operation = np.repeat(np.arange(len(counts), dtype=np.uint32), counts)
    means = np.bincount(operation, shop.options.duration) / counts
    routes = np.split(means, shop.first_operation[1:-1])
    later_work = np.concatenate([np.append(np.cumsum(route[:0:-1])[::-1], 0) for route in routes])
    remaining = shop.first_operation[1:][job[operation]] - operation
    return RemainingWorkTable(
        job[operation], operation, shop.options.duration + later_work[operation], remaining.astype(np.float64)
    )


def build_floor(shop: ExpectedShop) -> ShopFloor:
    jobs, eligible = len(shop.release), np.bincount(shop.options.machine)
    machines = len(eligible)
    return ShopFloor(
        arrivals=np.append(np.sort(shop.release << shop.job_bits | np.arange(jobs)), NEVER),
        operation=np.zeros(jobs, np.uint32),
        buffer=np.zeros((machines, min(jobs, eligible.max())), np.uint32),
        waiting=np.zeros(machines, np.uint32),
        waiting_work=np.zeros(machines, np.int64),
        busy_until=np.zeros(machines, np.int64),
        completions=np.full(2 << (machines - 1).bit_length(), NEVER, np.int64),
    )


@step
def is_idle(floor: ShopFloor, machine: int) -> bool:
    return bool(floor.completions[(len(floor.completions) >> 1) + machine] == NEVER)


@step
def set_completion(floor: ShopFloor, machine: int, event: int) -> None:
    node = (len(floor.completions) >> 1) + machine
    floor.completions[node] = event
    while node > 1:
        event = min(event, floor.completions[node ^ 1])
        node >>= 1
        floor.completions[node] = event


@step
def join(shop: ExpectedShop, floor: ShopFloor, option: int) -> None:
    machine = shop.options.machine[option]
    floor.buffer[machine, floor.waiting[machine]] = option
    floor.waiting[machine] += 1
    floor.waiting_work[machine] += shop.options.duration[option]


@step
def leave(shop: ExpectedShop, floor: ShopFloor, machine: int, place: int) -> int:
    """Take an option out of a buffer."""
    option: int = floor.buffer[machine, place]
    floor.waiting[machine] -= 1
    floor.buffer[machine, place] = floor.buffer[machine, floor.waiting[machine]]
    floor.waiting_work[machine] -= shop.options.duration[option]
    return option
