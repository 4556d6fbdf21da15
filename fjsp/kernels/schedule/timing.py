"""The rule for an operation's start, and its mirror image, the way from an operation's end to the schedule's.

    start = max(job predecessor's end + transport, or the release; machine predecessor's end + set-up)

Maintenance then moves the start or the end. Every decoder, neighbourhood and measure takes its times from here. The
exact checker in `model/schedule.py` shares no code with it, on purpose.
"""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.maintenance import around_windows
from fjsp.kernels.schedule.shop import Shop, duration_of, machine_of, option_of
from fjsp.kernels.schedule.times import Time, Times, get, later, plus, quarters


class TimedSchedule(Struct):
    """What every form of a schedule has: the shop, which holds the chosen options, and the ends so far."""

    shop: Shop
    end: Times
    """By node. All that an operation waits for is read from here."""

    def last_on(self, machine: int) -> int:
        """Return a machine's last operation, or the node for none."""
        raise NotImplementedError

    def note_first_operations(self, first: Indices) -> None:
        """Write the first operation of each machine that has work."""
        raise NotImplementedError


@step
def operation_times(schedule: TimedSchedule, operation: int, option: int, before: int) -> tuple[Time, Time]:
    """Return the start and end of an operation that takes this option, and follows `before` on its machine."""
    ready = ready_time(schedule, operation, option)
    return times_from(schedule.shop, operation, option, ready, before, get(schedule.end, before))


@step
def ready_time(schedule: TimedSchedule, operation: int, option: int) -> Time:
    """Return when an operation could start if its machine were free."""
    shop = schedule.shop
    return with_arrival(shop, get(schedule.end, shop.job_before[operation]), operation, option)


@step
def times_from(shop: Shop, operation: int, option: int, ready: Time, before: int, free: Time) -> tuple[Time, Time]:
    """Return the start and end of an operation that is `ready`, and follows one that ends at `free`."""
    machine, duration = shop.options.machine[option], get(shop.options.duration, option)
    start = later(ready, with_setup(shop, free, machine, before, operation))
    if shop.calendar is None:
        return start, plus(start, duration)
    return around_windows(shop.calendar, machine, start, duration)


@step
def way_by_job(shop: Shop, tail: Times, operation: int, option: int) -> Time:
    """Return the longest way from an operation's end that leads on along its job. `tail` has those from each start."""
    return with_departure(shop, get(tail, shop.job_after[operation]), operation, option)


@step
def way_onward(shop: Shop, tail: Times, operation: int, after: int) -> Time:
    """Return the longest way from the end of an operation that `after` follows on its machine. It knows no windows."""
    by_machine = with_setup(shop, get(tail, after), machine_of(shop, operation), operation, after)
    return later(way_by_job(shop, tail, operation, option_of(shop, operation)), by_machine)


@step
def tail_of(shop: Shop, tail: Times, operation: int, after: int) -> Time:
    return plus(way_onward(shop, tail, operation, after), duration_of(shop, operation))


@step
def with_setup(shop: Shop, time: Time, machine: int, before: int, after: int) -> Time:
    """Add to a time the machine's set-up between two operations."""
    lags = shop.lags
    if lags is None:
        return time
    return plus(time, get(lags.setup, lags.row[machine, before] + lags.column[machine, after]))


@step
def setup_quarters(shop: Shop, machine: int, before: int, after: int) -> int:
    lags = shop.lags
    if lags is None:
        return 0
    return int(quarters(get(lags.setup, lags.row[machine, before] + lags.column[machine, after])))


@step
def with_arrival(shop: Shop, time: Time, operation: int, option: int) -> Time:
    """Add to a time the transport that brings a job to this option's machine."""
    if shop.lags is not None and len(shop.lags.transport) and shop.job_before[operation] < len(shop.job):
        source, target = machine_of(shop, operation - 1), shop.options.machine[option]
        return plus(time, get(shop.lags.transport, source * shop.machine_count + target))
    return time


@step
def with_departure(shop: Shop, time: Time, operation: int, option: int) -> Time:
    """Add to a time the transport that takes a job on from this option's machine."""
    if shop.lags is not None and len(shop.lags.transport) and shop.job_after[operation] < len(shop.job):
        source, target = shop.options.machine[option], machine_of(shop, operation + 1)
        return plus(time, get(shop.lags.transport, source * shop.machine_count + target))
    return time
