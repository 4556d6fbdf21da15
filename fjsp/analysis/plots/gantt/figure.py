"""The fuzzy Gantt chart, as Matplotlib draws it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from fjsp.analysis.plots.fitting.labels import fit_row_names
from fjsp.analysis.plots.gantt.content import TRANSPORT_HEIGHT, GanttContent, LaneRectangle, job_colour
from fjsp.analysis.plots.gantt.labels import JobLabels
from fjsp.analysis.plots.gantt.selection import GanttSelection, NumbersOrNames, TimeWindow
from fjsp.analysis.plots.style import INK, PART_COLOURS, axes, figure_of, note, plain_text
from fjsp.model.result import Result, takes_result

_MOST_VECTOR_OPERATIONS = 600
_RIBBON_OPACITY, _FADED_OPACITY = 0.35, 0.15


@takes_result
def plot_gantt(
    result: Result,
    ax: Axes | None = None,
    *,
    time_window: TimeWindow | None = None,
    machines: NumbersOrNames | None = None,
    jobs: NumbersOrNames | None = None,
) -> Figure:
    """Draw a schedule's fuzzy Gantt chart.

    Each machine's lane has three tracks: the earliest times on top, the most likely ones, and the latest below.

    Args:
        result: A result of `solve`, `evaluate` or `Results.best`.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.
        time_window: The first and the last time to show, such as `(20, 60)`. None leaves a side open.
        machines: The machines to show, from top to bottom, by number or name. By default, all that have work.
        jobs: The jobs to pick out, by number or name. The others are faded.

    Returns:
        The figure.

    Raises:
        InputError: `result` is no `Result`, a machine or job is unknown, or the time window is empty or begins after
            the schedule's end.
    """
    content = GanttContent(result, GanttSelection.of(result.problem.instance, time_window, machines, jobs))
    ax = _framed_axes(ax, content)
    _draw_operations(ax, content)
    _draw_setups(ax, content)
    _draw_transports(ax, content)
    _draw_maintenance(ax, content)
    _draw_makespan(ax, content)
    _offer_jobs_to_legend(ax, content)
    for shapes in ax.collections:
        shapes.set_rasterized(len(content.in_time_window) > _MOST_VECTOR_OPERATIONS)
    ax.add_artist(JobLabels(ax, content))
    return figure_of(ax)


def _framed_axes(ax: Axes | None, content: GanttContent) -> Axes:
    count = len(content.lanes)
    busiest = max(np.bincount([content.lanes[row.machine] for row in content.in_time_window], minlength=1))
    ax = axes(ax, "", width=min(max(9, 0.95 * busiest), 40), height=min(1.7 + 0.72 * count, 40))
    # Only the names are cut short, never the figures.
    ax.title.set_text(f"{plain_text(content.subject)}: {content.figures}")
    ax.set_xlim(*content.time_window)
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    ax.set_xlabel("Time")
    note(ax, content.note)
    ax.grid(axis="x", color="#e8e8e8", linewidth=0.6)
    names = [plain_text(content.shop.machine_label(machine)) for machine in content.lanes]
    names += ["Makespan"] * _has_makespan_lane(content)
    ax.set_yticks(range(len(names)), names)
    fit_row_names(ax, share=0.25)
    ax.set_ylim(count + (0.25 if _has_makespan_lane(content) else -0.5), -0.5)
    ax.tick_params(axis="y", length=0)
    for lane in range(count):
        ax.axhline(lane + 0.5, color="#999999", linewidth=0.6)
    return ax


def _has_makespan_lane(content: GanttContent) -> bool:
    return not content.is_crisp and content.result.makespan.low < content.time_window[1]


def _colours(content: GanttContent, jobs: Sequence[int]) -> NDArray[np.float64]:
    opacities = [_FADED_OPACITY if content.is_faded(job) else 1 for job in jobs]
    return to_rgba_array(list(map(job_colour, jobs)), np.array(opacities))


def _draw_operations(ax: Axes, content: GanttContent) -> None:
    rows, tracks = content.in_time_window, np.array(content.tracks)
    if not rows:
        return
    times = np.array([(*row.start, *row.end) for row in rows], float).reshape(-1, 2, 3)
    lanes = np.array([content.lanes[row.machine] for row in rows])
    colours = _colours(content, [row.job for row in rows])

    def outlines(parts: list[int]) -> list[NDArray[np.float64]]:
        """Return each operation's corners: down the starts of these tracks, and up their ends."""
        corners, heights = np.repeat(parts, 2), tracks[parts].ravel()
        x = np.hstack([times[:, 0, corners], times[:, 1, corners[::-1]]])
        return list(np.dstack([x, lanes[:, None] + np.hstack([heights, heights[::-1]])]))

    if not content.is_crisp:
        faint = colours * (1, 1, 1, _RIBBON_OPACITY)
        ax.add_collection(PolyCollection(outlines([0, 1, 2]), facecolors=faint, edgecolors="none"))
    edges = to_rgba_array([INK] * len(rows), colours[:, 3])
    for part in range(len(tracks)):
        ax.add_collection(PolyCollection(outlines([part]), facecolors=colours, edgecolors=edges, linewidths=0.4))


def _corners(rectangle: LaneRectangle) -> list[tuple[float, float]]:
    lane, start, end, top, bottom = rectangle
    return [(start, lane + top), (end, lane + top), (end, lane + bottom), (start, lane + bottom)]


def _draw_setups(ax: Axes, content: GanttContent) -> None:
    if bars := list(map(_corners, content.setups())):
        ax.add_collection(PolyCollection(bars, facecolor="#bdbdbd", edgecolor="#777777", linewidth=0.3, label="Set-up"))


def _draw_transports(ax: Axes, content: GanttContent) -> None:
    if transports := list(content.transports()):
        lanes, departures, arrivals, jobs = zip(*transports, strict=True)
        heights = np.add(lanes, TRANSPORT_HEIGHT)
        colours = _colours(content, jobs)
        ax.hlines(heights, departures, arrivals, colors=list(colours), linewidth=1.2, label="Transport")
        ax.scatter(arrivals, heights, s=7, color=colours, linewidth=0, zorder=3)


def _draw_maintenance(ax: Axes, content: GanttContent) -> None:
    for number, windows in enumerate(filter(None, map(content.maintenance, content.lanes))):
        shapes = PolyCollection(list(map(_corners, windows)), facecolor="none", edgecolor="#555555", linewidth=0.5)
        shapes.set(hatch="////", label=None if number else "Maintenance")
        ax.add_collection(shapes)


def _draw_makespan(ax: Axes, content: GanttContent) -> None:
    corners, lane = [float(part) for part in content.result.makespan], len(content.lanes)
    if _has_makespan_lane(content):
        heights = [lane + 0.25, lane - 0.4, lane + 0.25]
        ax.fill(corners, heights, facecolor="#cccccc", edgecolor=INK, linewidth=0.8, label="Makespan")
    label = "Makespan" if content.is_crisp else "Most likely makespan"
    if content.time_window[0] <= corners[1] <= content.time_window[1]:
        ax.axvline(corners[1], color=INK, linewidth=0.7, linestyle=":", label=label)


def _offer_jobs_to_legend(ax: Axes, content: GanttContent) -> None:
    """Give `ax.legend()` an entry for each job that is picked out, or else for all if their colours differ."""
    count = len(content.shop.jobs)
    for job in content.picked_jobs or range(1, count + 1 if count <= len(PART_COLOURS) else 0):
        label = f"Job {plain_text(content.shop.job_label(job), 24)}"
        swatch = Rectangle((np.nan, np.nan), 0, 0, facecolor=job_colour(job), edgecolor=INK, linewidth=0.4, label=label)
        ax.add_artist(swatch).set_in_layout(False)
