"""What a fuzzy Gantt chart shows, whether Matplotlib or a browser draws it.

A machine's lane has three tracks, one for each part of a fuzzy time: earliest on top, most likely in the middle,
latest below. An operation is a bar on each, from that part of its start to that part of its end, and a ribbon
joins the three. The more a ribbon leans, the less certain the operation's time.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from matplotlib.colors import to_rgb

from fjsp.analysis.plots.gantt.selection import GanttSelection
from fjsp.analysis.plots.style import PART_COLOURS
from fjsp.inputs.errors import InputError
from fjsp.model.result import Result
from fjsp.model.schedule import ScheduledOperation
from fjsp.model.short_tables import cell_text
from fjsp.model.tfn import ZERO, plain

TRANSPORT_HEIGHT = -0.46
"""Heights are in lanes, downward from the middle of a lane."""
_FUZZY_TRACKS = ((-0.42, -0.34), (-0.2, 0.2), (0.34, 0.42))
_CRISP_TRACKS = ((-0.42, 0.42),)
_MARKS = {
    "maintenance": "Hatched: maintenance",
    "set-ups": "Grey: set-up",
    "transport": "Line with a dot: the job's transport to this machine",
}


class LaneRectangle(NamedTuple):
    """A span of time on a lane, between two heights."""

    lane: int
    start: float
    end: float
    top: float
    bottom: float


class Transport(NamedTuple):
    """The most likely time of a job's transport, on the lane in which it arrives."""

    lane: int
    start: float
    end: float
    job: int


class GanttContent:
    """The lanes, shapes and words of one chart.

    Attributes:
        lanes: Each machine's lane, counted from 0 at the top.
        operations: The operations on those machines.
        tracks: The top and bottom of each track. A crisp schedule has one.
        horizon: The end of the whole chart's time axis.
        time_window: The first and the last time that is shown.
        picked_jobs: The jobs that stand out, if any do.
    """

    def __init__(self, result: Result, selection: GanttSelection) -> None:
        self.result, self.shop, self.picked_jobs = result, result.problem.instance, selection.jobs
        machines = selection.machines or sorted({row.machine for row in result.schedule})
        self.lanes = {machine: lane for lane, machine in enumerate(machines)}
        self.operations = [row for row in result.schedule if row.machine in self.lanes]
        self.is_crisp = all(row.end.low == row.end.high for row in result.schedule)
        self.tracks = _CRISP_TRACKS if self.is_crisp else _FUZZY_TRACKS
        end, (first, last) = max(row.end.high for row in result.schedule), selection.time_window
        if first and first >= end:
            raise InputError(f"the time window begins at {first:.12g}, but the schedule is over by {plain(end)}")
        self.horizon = 1.01 * float(end) or 1
        self.time_window = first or 0, self.horizon if last is None else last

    @cached_property
    def in_time_window(self) -> list[ScheduledOperation]:
        first, last = self.time_window
        return [row for row in self.operations if float(row.end.high) >= first and float(row.start.low) <= last]

    @property
    def subject(self) -> str:
        """The first half of the title: whose schedule this is."""
        return f"{self.shop.name}, {self.result.algorithm}"

    @property
    def figures(self) -> str:
        """The second half of the title: the makespan, and what else the schedule was judged by."""
        result, problem = self.result, self.result.problem
        expected, goals = plain(result.makespan.expected), problem.objective.goals
        makespan = expected if self.is_crisp else f"{result.makespan}, expected {expected} (max: {problem.rule})"
        measures = [goal.measure for goal in (goals if problem.objective.is_front else goals[:1])]
        others = (f", {name} {cell_text(float(result.exact.values[name]))}" for name in measures if name != "makespan")
        return f"makespan {makespan}{''.join(others)}"

    @property
    def note(self) -> str:
        """How to read the chart."""
        label = "number" if all(map(str.isdigit, self.shop.job_names)) else "name"
        bars = (
            f"A bar is an operation, with its job's {label}"
            if self.is_crisp
            else f"Bars: earliest (top), most likely (middle, with the job's {label}) and latest (bottom) start and end"
        )
        return ". ".join([bars, *(meaning for feature, meaning in _MARKS.items() if feature in self.shop.features)])

    def setups(self) -> Iterator[LaneRectangle]:
        """Yield each set-up's bars, from the moment at which its machine comes free. It need not wait for its job."""
        if not self.shop.setups:
            return
        at = {(row.machine, row.position): row for row in self.operations}
        for row in self.operations:
            before, lane = at.get((row.machine, row.position - 1)), self.lanes[row.machine]
            after = (row.job, row.operation)
            setup = self.shop.setup(row.machine, (before.job, before.operation) if before else None, after)
            for start, length, (top, bottom) in zip(before.end if before else ZERO, setup, self.tracks, strict=False):
                if length:
                    inset = (bottom - top) / 5
                    yield LaneRectangle(lane, float(start), float(start + length), top + inset, bottom - inset)

    def transports(self) -> Iterator[Transport]:
        if not self.shop.transport:
            return
        for left, row in pairwise(sorted(self.result.schedule, key=lambda row: (row.job, row.operation))):
            time = self.shop.transport.get((left.machine, row.machine), ZERO).mode
            if left.job == row.job and time and row.machine in self.lanes:
                yield Transport(self.lanes[row.machine], float(left.end.mode), float(left.end.mode + time), row.job)

    def maintenance(self, machine: int) -> list[LaneRectangle]:
        last = max(self.horizon, self.time_window[1])
        return [
            LaneRectangle(self.lanes[machine], float(start), float(end), -0.5, 0.5)
            for start, end in self.shop.windows.get(machine, ())
            if start < last
        ]

    def is_faded(self, job: int) -> bool:
        return bool(self.picked_jobs) and job not in self.picked_jobs


def job_colour(job: int) -> str:
    # Where colours repeat, the numbers on the bars settle any doubt.
    return PART_COLOURS[(job - 1) % len(PART_COLOURS)]


def text_colour_on(colour: str) -> str:
    red, green, blue = to_rgb(colour)
    return "white" if 0.3 * red + 0.59 * green + 0.11 * blue < 0.52 else "black"
