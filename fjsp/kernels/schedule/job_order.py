"""A schedule in which the jobs are appended whole, one after another, so that none overtakes another on a machine."""

import numpy as np

from fjsp.kernels.compiler.decorators import stage, step
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.shop import Shop, has_alternatives, machine_of
from fjsp.kernels.schedule.times import Time, get, put, quarters
from fjsp.kernels.schedule.timing import TimedSchedule, setup_quarters, times_from, with_arrival

_WORK_WEIGHT = 2
"""Time on a slower machine is also lost to the later jobs."""
_TIGHT_FIT = 1e-6
"""Of machines that are otherwise equal, the one that came free last is left idle for the shortest time."""


class JobOrderSchedule(TimedSchedule):
    """The schedule of the job order that was last timed."""

    order: Indices
    machine_last: Indices
    """Each machine's last operation: a row before each place in the order, and one after the last."""

    @step
    def last_on(self, machine: int) -> int:
        return self.machine_last[len(self.order), machine]  # type: ignore[no-any-return]

    @step
    def note_first_operations(self, first: Indices) -> None:
        shop = self.shop
        for place in range(len(self.order) - 1, -1, -1):
            job = self.order[place]
            for operation in range(shop.last_operation[job], shop.first_operation[job] - 1, -1):
                first[machine_of(shop, operation)] = operation


def build_job_order_schedule(shop: Shop) -> JobOrderSchedule:
    machine_last = np.full((len(shop.release) + 1, shop.machine_count), len(shop.job), np.uint32)
    return JobOrderSchedule(shop, shop.blank_ends(), np.zeros_like(shop.last_operation), machine_last)


@stage
def append_jobs(schedule: JobOrderSchedule, order: Indices, first: int) -> None:
    """Time the jobs from a place onward."""
    shop, last = schedule.shop, schedule.machine_last
    for place in range(first, len(order)):
        job = schedule.order[place] = order[place]
        for machine in range(shop.machine_count):
            last[place + 1, machine] = last[place, machine]
        # The job's end stays in a register, which is much quicker than reading it back.
        end = get(shop.release, job)
        for operation in range(shop.first_operation[job] + 0, shop.first_operation[job + 1] + 0):
            option = operation
            if has_alternatives(shop):
                option = shop.option[operation] = _cheapest_option(schedule, place + 1, operation, end)
            machine, ready = shop.options.machine[option], with_arrival(shop, end, operation, option)
            before, last[place + 1, machine] = last[place + 1, machine], operation
            end = times_from(shop, operation, option, ready, before, get(schedule.end, before))[1]
            put(schedule.end, operation, end)


@step
def _cheapest_option(schedule: JobOrderSchedule, row: int, operation: int, job_end: Time) -> int:
    """Return the option with which an operation ends soonest for the least work."""
    shop, options = schedule.shop, schedule.shop.options
    chosen, stop, least = options.first[operation] + 0, options.first[operation + 1] + 0, np.inf
    for option in range(chosen, stop if stop - chosen > 1 else 0):
        before = schedule.machine_last[row, options.machine[option]]
        free = get(schedule.end, before)
        end = times_from(shop, operation, option, with_arrival(shop, job_end, operation, option), before, free)[1]
        work = quarters(get(options.duration, option)) + setup_quarters(
            shop, options.machine[option], before, operation
        )
        cost = quarters(end) + _WORK_WEIGHT * work - _TIGHT_FIT * quarters(free)
        chosen, least = option if cost < least else chosen, min(cost, least)
    return int(chosen)
