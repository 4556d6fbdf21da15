"""The fuzzy Gantt chart.

A machine's lane has three tracks, one for each part of a fuzzy time: earliest on top, most likely in the middle,
latest below. An operation is a bar on each, from that part of its start to that part of its end, and a ribbon
joins the three. The more a ribbon leans, the less certain the operation's time.
"""

import textwrap
from itertools import pairwise
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fjsp.analysis.plots.style import INK, PART_COLOURS, figure_of, plain_text
from fjsp.inputs.errors import InputError
from fjsp.inputs.files import check_output_path
from fjsp.model.result import Result, takes_result
from fjsp.model.schedule import ScheduledOperation
from fjsp.model.tfn import ZERO, plain

FORMATS = (".png", ".svg", ".pdf")
# The top and bottom of the three tracks, from the middle of a lane.
_TRACKS = ((-0.42, -0.33), (-0.15, 0.15), (0.33, 0.42))
_MOST_VECTOR_OPERATIONS = 600
_LABEL_POINTS = 8.0
_MARKS = {
    "maintenance": "Hatched: maintenance",
    "set-ups": "Grey: set-up",
    "transport": "Line with a dot: the job's transport to this machine",
}
_Colour = tuple[float, float, float]


def check_chart_path(path: Path) -> None:
    check_output_path(path, "chart", FORMATS)


def save_gantt(result: Result, path: Path) -> None:
    check_chart_path(path)
    try:
        plot_gantt(result).savefig(path, dpi=130)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


@takes_result
def plot_gantt(result: Result, ax: Axes | None = None) -> Figure:
    """Draw a schedule's fuzzy Gantt chart.

    Each machine's lane has three tracks: the earliest times on top, the most likely ones, and the latest below.

    Args:
        result: A result of `solve`, `evaluate` or `Results.best`.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: `result` is no `Result`.
    """
    lanes = {machine: lane for lane, machine in enumerate(sorted({row.machine for row in result.schedule}))}
    if ax is None:
        busiest = max(row.position for row in result.schedule)
        size = (min(max(9, 0.95 * busiest), 40), min(1.7 + 0.72 * len(lanes), 40))
        ax = Figure(figsize=size, layout="constrained").add_subplot()
    _draw_frame(ax, result, lanes)
    _draw_operations(ax, result, lanes)
    _draw_setups(ax, result, lanes)
    _draw_transport(ax, result, lanes)
    _draw_windows(ax, result, lanes)
    _draw_makespan(ax, result, len(lanes))
    _label_operations(ax, result, lanes)
    for shapes in ax.collections:
        shapes.set_rasterized(len(result.schedule) > _MOST_VECTOR_OPERATIONS)
    return figure_of(ax)


def _is_crisp(result: Result) -> bool:
    return all(row.end.low == row.end.high for row in result.schedule)


def _draw_frame(ax: Axes, result: Result, lanes: dict[int, int]) -> None:
    problem = result.problem
    title = f"{problem.instance.name}, {result.algorithm}: makespan "
    is_crisp, expected = _is_crisp(result), plain(result.makespan.expected)
    title += str(expected) if is_crisp else f"{result.makespan}, expected {expected} (max: {problem.rule})"
    if problem.objective.goals[0].measure != "makespan":
        title += f", {problem.objective.goals[0].measure} {result.value:.4g}"
    # Matplotlib's own wrapping would read a name with dollar signs as mathematics.
    characters = int(13 * ax.get_window_extent().width / ax.figure.dpi)
    ax.set_title(textwrap.fill(title, max(characters, 20)), loc="left", fontsize=11, parse_math=False)
    ax.set_xlim(0, 1.01 * float(max(row.end.high for row in result.schedule)) or 1)
    ticks = {lane: plain_text(problem.instance.machine_label(machine), 24) for machine, lane in lanes.items()} | (
        {} if is_crisp else {len(lanes) - 0.2: "Makespan"}
    )
    ax.set_yticks(list(ticks), list(ticks.values()))
    ax.set_ylim(len(lanes) + (-0.5 if is_crisp else 0.05), -0.5)
    ax.tick_params(axis="y", length=0)
    ax.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10]))
    note = "Bars: earliest (top), most likely (middle, with the job's number) and latest (bottom) start and end"
    note = "A bar is an operation, with its job's number" if is_crisp else note
    note = note.replace("number", "name") if not all(map(str.isdigit, problem.instance.job_names)) else note
    marks = [meaning for feature, meaning in _MARKS.items() if feature in problem.instance.features]
    note += f"\n{'. '.join(marks)}" * bool(marks)
    ax.set_xlabel(f"Time\n{note}", fontsize=9)
    ax.grid(axis="x", color="#e8e8e8", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    for lane in lanes.values():
        ax.axhline(lane + 0.5, color="#999999", linewidth=0.6)


def _job_colour(job: int) -> _Colour:
    # Where colours repeat, the numbers on the bars settle any doubt.
    return to_rgb(PART_COLOURS[(job - 1) % len(PART_COLOURS)])


def _outline(row: ScheduledOperation, lane: int, tracks: range) -> list[tuple[float, float]]:
    """Return a ribbon's corners: down the starts of these tracks, and up their ends."""
    starts, ends = (
        [(float(list(time)[k]), lane + y) for k in tracks for y in _TRACKS[k]] for time in (row.start, row.end)
    )
    return starts + ends[::-1]


def _draw_operations(ax: Axes, result: Result, lanes: dict[int, int]) -> None:
    colours = [_job_colour(row.job) for row in result.schedule]
    ribbons = [_outline(row, lanes[row.machine], range(3)) for row in result.schedule]
    if _is_crisp(result):
        ax.add_collection(PolyCollection(ribbons, facecolors=colours, edgecolors=INK, linewidths=0.4))
        return
    ax.add_collection(PolyCollection(ribbons, facecolors=colours, edgecolors="none", alpha=0.35))
    for track in range(3):
        bars = [_outline(row, lanes[row.machine], range(track, track + 1)) for row in result.schedule]
        ax.add_collection(PolyCollection(bars, facecolors=colours, edgecolors=INK, linewidths=0.4))


def _draw_setups(ax: Axes, result: Result, lanes: dict[int, int]) -> None:
    """Draw each set-up from the moment at which its machine comes free. It needs no job, so it need not wait."""
    instance, tracks = result.problem.instance, [(-0.42, 0.42)] if _is_crisp(result) else _TRACKS
    at, bars = {(row.machine, row.position): row for row in result.schedule}, []
    for row in result.schedule if instance.setups else ():
        before = at.get((row.machine, row.position - 1))
        setup = instance.setup(
            row.machine, (before.job, before.operation) if before else None, (row.job, row.operation)
        )
        for start, length, (top, bottom) in zip(before.end if before else ZERO, setup, tracks, strict=False):
            left, right, lane, inset = float(start), float(start + length), lanes[row.machine], (bottom - top) / 5
            top, bottom = lane + top + inset, lane + bottom - inset
            bars += [[(left, top), (right, top), (right, bottom), (left, bottom)]] * (length > 0)
    if bars:
        ax.add_collection(PolyCollection(bars, facecolors="#bdbdbd", edgecolors="#777777", linewidths=0.3))


def _draw_transport(ax: Axes, result: Result, lanes: dict[int, int]) -> None:
    """Draw the most likely time of each transport, at the top of the lane in which the job arrives."""
    transport = result.problem.instance.transport
    trips = [
        (lanes[row.machine] - 0.46, float(left.end.mode), float(left.end.mode + time.mode), _job_colour(row.job))
        for left, row in pairwise(sorted(result.schedule, key=lambda row: (row.job, row.operation)))
        if left.job == row.job and (time := transport.get((left.machine, row.machine), ZERO)).mode
    ]
    if trips:
        heights, departures, arrivals, colours = zip(*trips, strict=True)
        ax.hlines(heights, departures, arrivals, colors=colours, linewidth=1.2)
        ax.scatter(arrivals, heights, s=7, c=colours, zorder=3)


def _draw_windows(ax: Axes, result: Result, lanes: dict[int, int]) -> None:
    right = ax.get_xlim()[1]
    for machine, windows in result.problem.instance.windows.items():
        if machine in lanes:
            spans = [(float(start), float(end - start)) for start, end in windows if start < right]
            band = (lanes[machine] - 0.5, 1)
            ax.broken_barh(spans, band, facecolor="none", edgecolor="#555555", hatch="////", linewidth=0.5)


def _draw_makespan(ax: Axes, result: Result, lane: int) -> None:
    corners = [float(part) for part in result.makespan]
    ax.fill(corners, [lane + 0.05, lane - 0.42, lane + 0.05], facecolor="#cccccc", edgecolor=INK, linewidth=0.8)
    ax.axvline(corners[1], color=INK, linewidth=0.7, linestyle=":")


def _label_operations(ax: Axes, result: Result, lanes: dict[int, int]) -> None:
    points_per_unit = ax.get_window_extent().width * 72 / ax.figure.dpi / ax.get_xlim()[1]
    for row in result.schedule:
        label = plain_text(result.problem.instance.job_label(row.job), 16)
        size = min(_LABEL_POINTS, float(row.end.mode - row.start.mode) * points_per_unit / (0.6 * len(label)))
        if size >= 4:
            red, green, blue = _job_colour(row.job)
            colour = "white" if 0.3 * red + 0.59 * green + 0.11 * blue < 0.52 else "black"
            middle = float(row.start.mode + row.end.mode) / 2
            ax.text(
                middle, lanes[row.machine], label, size=size, color=colour, ha="center", va="center_baseline"
            ).set_in_layout(False)
