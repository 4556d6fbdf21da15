"""Times an operation around its machine's maintenance windows."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.schedule.shop import MaintenanceCalendar
from fjsp.kernels.schedule.times import Time, from_parts, parts, plus


@step
def around_windows(calendar: MaintenanceCalendar, machine: int, earliest: Time, duration: Time) -> tuple[Time, Time]:
    """Return the start and end of work that may begin at `earliest`."""
    low, mode, high = parts(earliest)
    shortest, likeliest, longest = parts(duration)
    window, stop = _first_ending_after(calendar, machine, low), calendar.first_window[machine + 1]
    if calendar.resumable:
        low, end_low = _paused(calendar, window, stop, low, shortest)
        mode, end_mode = _paused(calendar, window, stop, mode, likeliest)
        high, end_high = _paused(calendar, window, stop, high, longest)
        return from_parts(earliest, low, mode, high), from_parts(earliest, end_low, end_mode, end_high)
    while window < stop and high + longest > calendar.down[window]:
        low = calendar.up[window]
        mode, high = max(mode, low), max(high, low)
        window += 1
    start = from_parts(earliest, low, mode, high)
    return start, plus(start, duration)


@step
def _first_ending_after(calendar: MaintenanceCalendar, machine: int, time: int) -> int:
    first, stop = calendar.first_window[machine] + 0, calendar.first_window[machine + 1] + 0
    while first < stop:
        middle = (first + stop) >> 1
        first, stop = (first, middle) if calendar.up[middle] > time else (middle + 1, stop)
    return int(first)


@step
def _paused(calendar: MaintenanceCalendar, window: int, stop: int, start: int, length: int) -> tuple[int, int]:
    while window < stop and calendar.down[window] <= start:
        start = max(start, calendar.up[window])
        window += 1
    end = start + length
    while window < stop and calendar.down[window] < end:
        end += calendar.up[window] - calendar.down[window]
        window += 1
    return start, end
