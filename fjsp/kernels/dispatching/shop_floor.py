"""A shop floor in the middle of a simulation: who waits where, and when each machine will be done."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.expected import ExpectedDurationShop, Moments
from fjsp.kernels.schedule.shop import Indices

NEVER = 2**63 - 1


class RemainingWorkTable(NamedTuple):
    """What the rules ask about a waiting job, by option."""

    job: Indices
    operation: Indices
    remaining_work: NDArray[np.float64]
    """The thesis's rpt: the time on this machine, and the mean times of the later operations."""
    remaining_operations: NDArray[np.float64]
    """Its rpn, this one included."""


class ShopFloor(NamedTuple):
    """The buffers, the busy machines and the coming events of a simulation."""

    arrivals: Moments
    """The releases as events, in order, then NEVER."""
    operation: Indices
    """By job: the one that it waits for or is in."""
    buffer: Indices
    """A row for each machine, of options."""
    waiting: Indices
    waiting_work: Moments
    busy_until: Moments
    completions: Moments
    """A tree of events with a leaf for each machine, NEVER while it is idle. Node 1 holds the earliest."""


def build_facts(shop: ExpectedDurationShop) -> RemainingWorkTable:
    counts, lengths = np.diff(shop.first_option), np.diff(shop.first_operation)
    job = np.repeat(np.arange(len(lengths), dtype=np.uint32), lengths)
    operation = np.repeat(np.arange(len(counts), dtype=np.uint32), counts)
    means = np.bincount(operation, shop.length) / counts
    routes = np.split(means, shop.first_operation[1:-1])
    later_work = np.concatenate([np.append(np.cumsum(route[:0:-1])[::-1], 0) for route in routes])
    remaining = shop.first_operation[1:][job[operation]] - operation
    return RemainingWorkTable(
        job[operation], operation, shop.length + later_work[operation], remaining.astype(np.float64)
    )


def build_floor(shop: ExpectedDurationShop) -> ShopFloor:
    jobs, eligible = len(shop.release), np.bincount(shop.machine)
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
    return bool(floor.completions[np.uint64(len(floor.completions) // 2 + machine)] == NEVER)


@step
def set_completion(floor: ShopFloor, machine: int, event: int) -> None:
    node, one = np.uint64(len(floor.completions) // 2 + machine), np.uint64(1)
    floor.completions[node] = event
    while node > one:
        event = min(event, floor.completions[node ^ one])
        node >>= one
        floor.completions[node] = event


@step
def join(shop: ExpectedDurationShop, floor: ShopFloor, option: int) -> None:
    machine = shop.machine[option]
    floor.buffer[machine, floor.waiting[machine]] = option
    floor.waiting[machine] += 1
    floor.waiting_work[machine] += shop.length[option]


@step
def leave(shop: ExpectedDurationShop, floor: ShopFloor, machine: int, place: np.uint32) -> int:
    """Take an option out of a buffer."""
    option: int = floor.buffer[machine, place]
    floor.waiting[machine] -= 1
    floor.buffer[machine, place] = floor.buffer[machine, floor.waiting[machine]]
    floor.waiting_work[machine] -= shop.length[option]
    return option
