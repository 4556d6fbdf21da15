"""Turns random keys into a schedule. They give a sequence of jobs or one job order, and pick the options."""

import numpy as np

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Floats, Indices, Scores, copy_row
from fjsp.kernels.schedule.context import ScoringContext, score_table
from fjsp.kernels.schedule.decoders import decode_insertion, first_gap, insert, settle
from fjsp.kernels.schedule.shop import Shop
from fjsp.kernels.schedule.times import get, quarters
from fjsp.kernels.schedule.timetable import Timetable, append, clear, take_next
from fjsp.kernels.schedule.timing import operation_times, setup_quarters
from fjsp.kernels.sorting import Keys, KeySorter, build_sorter, highest_first, place_of_rank, sort_keys
from fjsp.model.instance import Instance

JOB_OF_RANK, JOBS_BY_KEY, JOBS = range(3)
"""How genes give a sequence of jobs. In Lei's coding, the gene of rank r becomes, in its own place, the job that owns
operation r. In the second, the operations are sorted by their keys, so a small change of a key is a small change of the
sequence. In the third, the genes are the sequence."""


class Router(Struct):
    """The arrays with which the decoder picks each operation's option."""

    detours: float
    """The share of the keys that pass over the most promising option."""
    costs: Floats
    """Room for those of one operation's options."""


def build_router(shop: Shop) -> Router | None:
    counts = np.diff(shop.options.first)
    # A tenth of the operations, and in a small shop about three.
    return Router(float(np.clip(3 / len(counts), 0.1, 0.75)), np.zeros(counts.max())) if counts.max() > 1 else None


class KeyDecoder(Struct):
    """The arrays with which a chromosome becomes a schedule."""

    context: ScoringContext
    coding: int
    sorter: KeySorter
    sequence: Indices
    router: Router | None
    """With alternative machines, the chromosome has a second key for each operation."""
    job_order: Indices | None
    """With one job order, the chromosome has a key for each job instead, and this has room for their order."""


def gene_count(instance: Instance) -> int:
    keys = len(instance.jobs) if instance.permutation else instance.operation_count
    return keys * (2 if "alternative machines" in instance.features else 1)


def build_key_decoder(context: ScoringContext, coding: int, has_one_order: bool) -> KeyDecoder:
    shop = context.shop
    sequence, job_order = np.zeros_like(shop.job), np.zeros_like(shop.last_operation) if has_one_order else None
    sorter = build_sorter(len(sequence if job_order is None else job_order))
    return KeyDecoder(context, coding, sorter, sequence, build_router(shop), job_order)


@kernel
def score_chromosome(decoder: KeyDecoder, genes: Indices, row: Scores) -> None:
    """Score one chromosome, and leave its schedule in the timetable."""
    table, count = decoder.context.table, len(decoder.sequence)
    if decoder.job_order is None:
        write_sequence(decoder.coding, genes[:count], table.shop.job, decoder.sorter, decoder.sequence)
        decode_routed(table, decoder.router, decoder.sequence, genes[count:])
    else:
        highest_first(genes, decoder.sorter, decoder.job_order)
        clear(table)
        for job in decoder.job_order:
            for operation in range(table.shop.first_operation[job], table.shop.first_operation[job + 1]):
                append(table, operation)
    score_table(decoder.context, row)


@step
def write_sequence(coding: int, genes: Indices, job_of: Indices, sorter: KeySorter, sequence: Indices) -> None:
    if coding == JOBS:
        copy_row(genes, sequence)
        return
    sort_keys(sorter, genes)
    for rank in range(len(genes)):
        if coding == JOB_OF_RANK:
            sequence[place_of_rank(sorter, rank)] = job_of[rank]
        else:
            sequence[rank] = job_of[place_of_rank(sorter, rank)]


@step
def decode_routed(table: Timetable, router: Router | None, sequence: Indices, keys: Keys) -> None:
    """Decode by insertion, and let each operation's key pick among its options as they rank at its turn."""
    if router is None:
        decode_insertion(table, sequence)
        return
    shop = table.shop
    clear(table)
    for job in sequence:
        operation = take_next(table, job)
        first, stop = shop.options.first[operation] + 0, shop.options.first[operation + 1] + 0
        if stop - first > 1:
            for option in range(first, stop):
                router.costs[option - first] = _cost(table, operation, option)
            share = keys[operation] / 2**32 / router.detours
            shop.option[operation] = first + _pick(router.costs[: stop - first], share)
        insert(table, operation)
    settle(table)


@step
def _cost(table: Timetable, operation: int, option: int) -> float:
    """Return the expected end plus the duration and the set-up, which are also lost to the other jobs."""
    options, before = table.shop.options, table.operation[first_gap(table, operation, option) - 1]
    setup = setup_quarters(table.shop, options.machine[option], before, operation)
    end = operation_times(table, operation, option, before)[1]
    return float(quarters(end)) + float(quarters(get(options.duration, option)) + setup)


@step
def _pick(costs: Floats, share: float) -> int:
    """Pick an option by its key.

    A share of 1 or more takes the cheapest. A lower one takes another, the cheaper ones more often.
    """
    rank = 1 + int((len(costs) - 1) * share * share) if share < 1 else 0
    cheapest = 0
    for _ in range(rank + 1):
        cheapest, least = 0, np.inf
        for index in range(len(costs)):
            cheapest, least = (index, costs[index]) if costs[index] < least else (cheapest, least)
        costs[cheapest] = np.inf
    return cheapest
