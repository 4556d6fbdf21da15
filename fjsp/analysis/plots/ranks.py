"""The critical-difference diagram."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.ticker import MaxNLocator

from fjsp.analysis.comparison import OverallComparison
from fjsp.analysis.plots.fitting.legends import FittedLegend
from fjsp.analysis.plots.fitting.room import Room, add_fit
from fjsp.analysis.plots.fitting.texts import LINE_HEIGHT, SMALLEST_SIZE, adjust, restore
from fjsp.analysis.plots.fonts import font_size
from fjsp.analysis.plots.style import (
    GREY,
    INK,
    MOST_ALGORITHMS,
    LineStyle,
    axes,
    best_of,
    figure_of,
    legend,
    note,
    plain_text,
)
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.statistics.many_instances import critical_difference
from fjsp.analysis.statistics.verdicts import signs_needed
from fjsp.analysis.summary import UNCHECKED_NOTE
from fjsp.analysis.tables.caveats import evaluations_caveat, leader_and_rest, leaders_time_caveat
from fjsp.analysis.tables.significance import over, why_untested
from fjsp.inputs.errors import InputError

_SHARE_OF_NAMES = 0.22
"""Of the chart's width, at each side."""
_LONGEST_ON_ONE_LINE = 18
_HEIGHT_OF_TEXTS = 75
"""The points that the title, the axis and the note take."""


class _Pointer(NamedTuple):
    """The line from an algorithm's rank on the axis to its name."""

    rank: float
    line: Line2D
    name: Annotation


@takes_results
def plot_critical_difference(results: Results, *, ax: Axes | None = None) -> Figure:
    """Draw the algorithms' mean ranks over the instances.

    A bar joins algorithms that Wilcoxon's test, with Holm's correction, does not tell apart. Nemenyi's critical
    difference is drawn as a ruler. Where names at the sides would squeeze the axis, they are in a legend below it.

    Args:
        results: What `load` returns, or a part of it from `only`.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: There are fewer than two algorithms or instances, or the results had different objectives or rules.
    """
    return draw_ranks(results.comparison().by_family[0], results.styles, ax)


def draw_ranks(overall: OverallComparison, styles: Mapping[str, int], ax: Axes | None = None) -> Figure:
    if not overall.can_be_tested:
        raise InputError(why_untested(overall))
    order, count = overall.best_first[:MOST_ALGORITHMS], len(overall.algorithms)
    names, ranks = [plain_text(overall.shown_names[place]) for place in order], overall.ranks[order]
    bars, half = undivided_spans(overall, order), (len(order) + 1) // 2
    top, remarks = 0.8 + 0.45 * len(bars), _remarks(overall)
    title = f"{over(overall)}: mean rank, 1 is best{best_of(len(order), count)}"
    row_height = 0.23 if max(map(len, names)) <= _LONGEST_ON_ONE_LINE else 0.34
    ax = axes(ax, title, 7.2, 1.2 + row_height * (top + half) + 0.15 * len(remarks))
    last = count if len(order) == count else float(ranks[-1]) + 1
    left, right = 1 - 0.03 * (last - 1), last + 0.03 * (last - 1)
    pointers, entries = [], {}
    for index, (place, name, rank) in enumerate(zip(order, names, ranks, strict=True)):
        look, is_left = LineStyle.of(styles[overall.algorithms[place]]), index < half
        edge, depth = (left, top + index) if is_left else (right, top + len(order) - 1 - index)
        marks = {"linewidth": 1.2, "marker": look.marker, "markersize": 4.5, "markevery": [0], "clip_on": False}
        (line,) = ax.plot([rank, rank, edge], [0, depth, depth], **look.line | marks, zorder=3)
        label, side, gap = (f"{name} ({rank:.2f})", "right", -3) if is_left else (f"({rank:.2f}) {name}", "left", 3)
        text = ax.annotate(label, (edge, depth), (gap, 0), textcoords="offset points", annotation_clip=False)
        text.set(ha=side, va="center", fontsize=font_size("ytick.labelsize"))
        pointers.append(_Pointer(rank, line, text))
        entries[f"{rank:.2f} {overall.shown_names[place]}"] = line
    for level, (first, final) in enumerate(bars):
        heights = [0.55 + 0.45 * level] * 2
        ax.plot(ranks[[first, final]], heights, color=INK, linewidth=3.2, solid_capstyle="round", zorder=4)
    distance = critical_difference(count, len(overall.units))
    if fits := distance <= last - 1:
        at_foot = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot([1, 1 + distance], [0, 0], "|-", color=GREY, linewidth=1, **at_foot)  # type: ignore[arg-type]
    ax.set(xlim=(left, right), ylim=(top + half, 0), yticks=[])
    ax.xaxis.tick_top()
    ax.set_xticks(
        sorted(tick for tick in {1, *MaxNLocator(12, integer=True).tick_values(1, last)} if 1 <= tick <= last)
    )
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set_visible(True)
    key = legend(ax, entries, may_stand_beside=False)
    add_fit(ax, partial(_fit_names, pointers=pointers, key=key, top=top), first=True)
    ruler = f"Nemenyi's critical difference: {distance:.2f}" + ", more than the axis" * (not fits)
    note(ax, "\n".join([ruler, *remarks]))
    return figure_of(ax)


def _remarks(overall: OverallComparison) -> list[str]:
    needed = f"; any takes {signs_needed(overall.pairs[0].family)} {overall.unit_name}s that differ"
    remarks = ["A bar: no difference shown (Wilcoxon, Holm)" + needed * overall.has_too_few]
    if evaluations_caveat(overall, *leader_and_rest(overall)):
        remarks.append("At equal evaluations, which are not equal work in these algorithms")
    if leaders_time_caveat(overall):
        remarks.append("The first took longer than another, so its lead may come from more time")
    return remarks + [UNCHECKED_NOTE] * bool(overall.outside)


def _fit_names(room: Room, pointers: list[_Pointer], key: FittedLegend, top: float) -> None:
    """Write the names at the sides if they fit there. Otherwise the lines end in markers, which the legend names."""
    names, floor = [pointer.name for pointer in pointers], top + (len(pointers) + 1) // 2
    restore(*names)
    pitch = (room.height - _HEIGHT_OF_TEXTS) / floor
    lines = min(int(pitch / (LINE_HEIGHT * SMALLEST_SIZE + 2)), 2)
    at_sides = room.texts.fit(names, _SHARE_OF_NAMES * room.width, 1) and lines > 0
    if not at_sides and lines > 1:
        for name in names:
            adjust(name, fontsize=min(float(name.get_fontsize()), pitch / 2 / LINE_HEIGHT - 1))
        at_sides = room.texts.fit(names, _SHARE_OF_NAMES * room.width, lines)
    for index, (rank, line, name) in enumerate(pointers):
        edge, depth = name.xy
        if at_sides:
            line.set(data=([rank, rank, edge], [0, depth, depth]), markevery=[0])
        else:
            # Steps keep apart the markers of equal ranks.
            line.set(data=([rank, rank], [0, top + 2 * index / len(pointers)]), markevery=[1])
            adjust(name, visible=False)
    key.legend.set_visible(not at_sides)
    room.ax.set_ylim(floor if at_sides else top + 2.8, 0)


def undivided_spans(overall: OverallComparison, order: list[int]) -> list[tuple[int, int]]:
    """The longest stretches of `order` in which no pair differs, by their first and last place."""
    alike = {frozenset((pair.first, pair.second)) for pair in overall.pairs if pair.verdict != "different"}
    spans: list[tuple[int, int]] = []
    for first in range(len(order)):
        last = first
        while last + 1 < len(order) and all(
            frozenset((each, order[last + 1])) in alike for each in order[first : last + 1]
        ):
            last += 1
        if last > first and (not spans or last > spans[-1][1]):
            spans.append((first, last))
    return spans
