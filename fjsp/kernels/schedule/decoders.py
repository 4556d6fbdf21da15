"""The decoders `append` and `insertion`, which turn a sequence of jobs into a filled timetable."""

from fjsp.kernels.compiler.decorators import kernel, stage, step
from fjsp.kernels.rows import Indices
from fjsp.kernels.schedule.shop import option_of
from fjsp.kernels.schedule.times import get, no_later, plus, put
from fjsp.kernels.schedule.timetable import Timetable, append, clear, fill_slot, linearise, take_next
from fjsp.kernels.schedule.timing import ready_time, times_from, with_setup


@kernel
def decode_append(table: Timetable, sequence: Indices) -> None:
    clear(table)
    for job in sequence:
        append(table, take_next(table, job))


@kernel
def decode_insertion(table: Timetable, sequence: Indices) -> None:
    """Put each operation into the first gap on its machine where it ends no later than the next one starts."""
    clear(table)
    for job in sequence:
        insert(table, take_next(table, job))
    settle(table)


@step
def insert(table: Timetable, operation: int) -> None:
    shop = table.shop
    option, job_end = option_of(shop, operation), get(table.end, shop.job_before[operation])
    machine = shop.options.machine[option]
    slot, last = first_gap(table, operation, option), table.last_slot[machine] + 0
    if slot <= last:
        # With zero durations, what is over when the job is ready may be its own predecessor.
        while slot <= last and no_later(get(table.end, table.operation[slot]), job_end):
            slot += 1
        _make_room(table, slot, last)
    table.last_slot[machine] = last + 1
    fill_slot(table, slot, operation, option)


@step
def settle(table: Timetable) -> None:
    """Time the orders again, where insertions may have made their times untrue.

    An insertion can spare its follower a set-up, and under `rank` it can change how that meets a window.
    """
    shop = table.shop
    if shop.lags is not None and shop.lags.longest_setup > 0:  # noqa: SIM114
        _time_again(table)
    elif shop.calendar is not None and shop.calendar.whole_times:
        _time_again(table)


@stage
def _time_again(table: Timetable) -> None:
    linearise(table, table.spare_sequence)
    decode_append(table, table.spare_sequence)


@step
def first_gap(table: Timetable, operation: int, option: int) -> int:
    """Return the first slot on an option's machine into which the operation fits."""
    shop = table.shop
    machine, ready = shop.options.machine[option], ready_time(table, operation, option)
    follower, earliest_end = table.last_slot[machine] + 0, plus(ready, get(shop.options.duration, option))
    slot: int = follower + 1
    # Starts rise along a machine, so the search runs back from its end only while a gap is still possible.
    while no_later(earliest_end, get(table.start, follower)):
        before, after = table.operation[follower - 1], table.operation[follower]
        if shop.lags is not None and no_later(get(table.end, after), get(table.end, shop.job_before[operation])):
            # The gap must lie behind it, and with set-ups the next gap need not fit just because this one does.
            break
        _, end = times_from(shop, operation, option, ready, before, get(table.end, before))
        if no_later(with_setup(shop, end, machine, operation, after), get(table.start, follower)):
            slot = follower
        follower -= 1
    return slot


@step
def _make_room(table: Timetable, slot: int, last: int) -> None:
    while last >= slot:
        put(table.start, last + 1, get(table.start, last))
        table.operation[last + 1] = table.operation[last]
        last -= 1
