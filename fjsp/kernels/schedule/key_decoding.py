"""Our decoders of keys beyond Lei's: a key picks each operation's machine, or each job's place in one job order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.operators.keys import Keys, KeySorter, highest_first
from fjsp.kernels.rng import RngState, below, uniform
from fjsp.kernels.schedule.decoders import ScoringContext, decode_insertion, first_gap, insert, settle
from fjsp.kernels.schedule.lags import setup_weight, with_arrival, with_setup
from fjsp.kernels.schedule.maintenance import run_from
from fjsp.kernels.schedule.options import MachineOptions, assign
from fjsp.kernels.schedule.shop import Indices, ShopArrays
from fjsp.kernels.schedule.times import get, later, weight
from fjsp.kernels.schedule.timetable import Timetable, append, clear


class RoutingWorkspace(NamedTuple):
    """The arrays with which the decoder picks each operation's machine."""

    detours: float
    """The share of the keys that pass over the most promising machine."""
    costs: NDArray[np.float64]
    """Room for those of one operation's machines."""


def build_router(options: MachineOptions) -> RoutingWorkspace:
    counts = np.diff(options.first)
    # A tenth of the operations, and in a small shop about three.
    return RoutingWorkspace(float(np.clip(3 / len(counts), 0.1, 0.75)), np.zeros(counts.max()))


@step
def reroute(router: RoutingWorkspace | None, rng: RngState, keys: Keys) -> None:
    """Redraw one machine key, so that about half the time it passes over the cheapest machine.

    Swaps alone could not bring back a choice that has died out.
    """
    if router is not None:
        keys[below(rng, len(keys))] = np.uint32(min(1.0, 2 * router.detours) * uniform(rng) * 2**32)


@step
def decode(context: ScoringContext, router: RoutingWorkspace | None, sequence: Indices, keys: Keys) -> None:
    shop, table = context.shop, context.table
    if router is None:
        decode_insertion(shop, sequence, table)
        return
    clear(shop, table)
    for job in sequence:
        operation = table.next_operation[job]
        first, stop = context.options.first[operation], context.options.first[operation + 1]
        if stop - first > 1:
            for option in range(first, stop):
                router.costs[option - first] = _cost(context, job, option)
            assign(
                shop,
                context.options,
                operation,
                first + _pick(router.costs[: stop - first], keys[operation] / 2**32 / router.detours),
            )
        insert(shop, table, job)
    settle(shop, table)


@step
def decode_job_order(
    order: Indices | None, shop: ShopArrays, table: Timetable, sorter: KeySorter, keys: Indices
) -> bool:
    """Append whole jobs, the one with the highest key first. Return False for a shop that has no one job order."""
    if order is None:
        return False
    highest_first(keys, sorter, order)
    clear(shop, table)
    for job in order:
        for _ in range(len(shop.job) // len(order)):
            append(shop, table, job)
    return True


@step
def _cost(context: ScoringContext, job: int, option: int) -> float:
    """Return the expected end plus the duration and the set-up, which are also lost to the other jobs."""
    shop, table = context.shop, context.table
    machine, duration = context.options.machine[option], get(context.options.duration, option)
    operation, job_end = table.next_operation[job], get(table.job_end, job)
    slot = first_gap(shop, table, operation, machine, job_end, duration)
    ready, before = with_arrival(shop.lags, job_end, operation, machine), table.operation[slot - 1]
    free = with_setup(shop.lags, get(table.end, slot - 1), machine, before, operation)
    end = run_from(shop.calendar, machine, later(ready, free), duration)[1]
    return float(weight(end)) + float(weight(duration) + setup_weight(shop.lags, machine, before, operation))


@step
def _pick(costs: NDArray[np.float64], share: float) -> int:
    """Pick a machine by its key.

    A share of 1 or more takes the cheapest machine. A lower one takes another, the cheaper ones more often.
    """
    rank = 1 + int((len(costs) - 1) * share * share) if share < 1 else 0
    cheapest = 0
    for _ in range(rank + 1):
        cheapest, least = 0, np.inf
        for index in range(len(costs)):
            cheapest, least = (index, costs[index]) if costs[index] < least else (cheapest, least)
        costs[cheapest] = np.inf
    return cheapest
