"""Simulated annealing on one order of the jobs, for shops in which they go mostly one way.

The jobs are appended whole, one after another, so none overtakes another on a machine.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.local_search.annealing import AnnealedState, consider, move_job
from fjsp.kernels.operators.population import copy_row
from fjsp.kernels.schedule.decoders import ScoringContext
from fjsp.kernels.schedule.expected import ExpectedDurationShop
from fjsp.kernels.schedule.lags import has_lags, setup_weight, with_setup, with_transport
from fjsp.kernels.schedule.loads import LoadArrays, measure_table_loads
from fjsp.kernels.schedule.maintenance import run_from
from fjsp.kernels.schedule.merit import score_merit
from fjsp.kernels.schedule.options import assign
from fjsp.kernels.schedule.scoring import Scores, score_width
from fjsp.kernels.schedule.shop import Indices, TickScale
from fjsp.kernels.schedule.times import Time, Times, get, later, put, weight
from fjsp.kernels.schedule.timetable import append, clear

_WORK_WEIGHT = 2
"""Time on a slower machine is also lost to the later jobs."""
_TIGHT_FIT = 1e-6
"""Of machines that are otherwise equal, the one that came free last is left idle for the shortest time."""


class JobOrderWorkspace(NamedTuple):
    """The scratch arrays in which job orders are timed."""

    context: ScoringContext
    first_operation: Indices
    """By job, and one more for the end."""
    work_cost: NDArray[np.float64]
    """By option: what is added to an operation's end when its machines are compared."""
    machine_free: Times
    """A row of machines before each place in the order, and one after the last."""
    machine_last: Indices
    """In the same rows, each machine's last operation. Only a shop with set-ups or transport keeps it up to date."""
    option: Indices
    trial: Indices
    true_score: Scores
    merit: Scores


def build_job_order(context: ScoringContext, expected: ExpectedDurationShop, ticks: TickScale) -> JobOrderWorkspace:
    shop, width = context.shop, score_width(context.goal_arrays)
    cells = (len(shop.release) + 1) * len(context.table.guard)
    return JobOrderWorkspace(
        context=context,
        first_operation=expected.first_operation,
        work_cost=expected.length.astype(np.float64) * (_WORK_WEIGHT * 4 * ticks.per_unit / expected.steps_per_unit),
        machine_free=np.zeros_like(shop.release[:1]).repeat(cells, axis=0),
        machine_last=np.full(cells, len(shop.job), np.uint32),
        option=context.options.first[:-1].copy(),
        trial=np.zeros_like(shop.first_operation),
        true_score=np.zeros(width),
        merit=np.zeros(width + 1),
    )


@kernel
def anneal_job_order(workspace: JobOrderWorkspace, state: AnnealedState, temperatures: Scores, moves: int) -> None:
    """Try so many moves, and leave the options that the best order takes in the workspace."""
    context, trial, timed = workspace.context, workspace.trial, 0
    machine_end = workspace.machine_free[len(trial) * len(context.table.guard) :]
    for _ in range(moves):
        copy_row(state.current, trial)
        first = move_job(state.rng, trial)
        _append_jobs(workspace, trial, min(first, timed))
        _measure_loads(context.loads, workspace, trial)
        score_merit(context.goal_arrays, context.table.job_end, machine_end, workspace.true_score, workspace.merit)
        timed = len(trial) if consider(state, trial, workspace.merit, temperatures) else first
    _append_jobs(workspace, state.best, int(np.int64(0)))


@stage
def _append_jobs(workspace: JobOrderWorkspace, order: Indices, first: int) -> None:
    """Time the jobs from a place onward. An operation takes the machine on which it ends soonest for the least work."""
    shop, options, table = workspace.context.shop, workspace.context.options, workspace.context.table
    free, last, machines = workspace.machine_free, workspace.machine_last, len(table.guard)
    for place in range(first, len(order)):
        job, row = order[np.uint64(place)], (place + 1) * machines
        for cell in range(row, row + machines):
            put(free, cell, get(free, cell - machines))
            if has_lags(shop.lags):
                last[cell] = last[cell - machines]
        ready = get(shop.release, job)
        for operation in range(workspace.first_operation[job], workspace.first_operation[job + 1]):
            chosen, least = options.first[operation], np.inf
            if options.first[operation + 1] - chosen > 1:
                for option in range(chosen, options.first[operation + 1]):
                    machine = options.machine[option]
                    cost = weight(_end_on(workspace, row, operation, option, ready)) + workspace.work_cost[option]
                    cost += _WORK_WEIGHT * setup_weight(shop.lags, machine, last[row + machine], operation)
                    cost -= _TIGHT_FIT * weight(get(free, row + machine))
                    chosen, least = np.uint32(option) if cost < least else chosen, min(cost, least)
            cell = row + options.machine[chosen]
            workspace.option[operation], ready = chosen, _end_on(workspace, row, operation, chosen, ready)
            put(free, cell, ready)
            if has_lags(shop.lags):
                last[cell] = operation
        put(table.job_end, job, ready)


@step
def _end_on(workspace: JobOrderWorkspace, row: int, operation: Any, option: Any, ready: Time) -> Time:
    shop, options = workspace.context.shop, workspace.context.options
    machine = options.machine[option]
    if has_lags(shop.lags) and operation != shop.first_operation[shop.job[operation]]:
        ready = with_transport(shop.lags, ready, options.machine[workspace.option[operation - 1]], machine)
    free, before = get(workspace.machine_free, row + machine), workspace.machine_last[row + machine]
    earliest = later(ready, with_setup(shop.lags, free, machine, before, operation))
    return run_from(shop.calendar, machine, earliest, get(options.duration, option))[1]


@step
def _measure_loads(loads: LoadArrays | None, workspace: JobOrderWorkspace, order: Indices) -> None:
    if loads is not None:
        shop, table = workspace.context.shop, workspace.context.table
        clear(shop, table)
        for job in order:
            for operation in range(workspace.first_operation[job], workspace.first_operation[job + 1]):
                assign(shop, workspace.context.options, operation, workspace.option[operation])
                append(shop, table, job)
        measure_table_loads(loads, shop, table)
