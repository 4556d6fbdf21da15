"""The heat map of a grid of settings."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text

from fjsp.analysis.comparison import Comparison, OverallComparison, has_one_number
from fjsp.analysis.plots.fitting.labels import fit_column_names, fit_row_names
from fjsp.analysis.plots.fitting.room import Room, add_fit
from fjsp.analysis.plots.fitting.texts import adjust, restore
from fjsp.analysis.plots.fonts import font_size
from fjsp.analysis.plots.style import axes, colour_bar, figure_of, plain_text
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.statistics.relative import differ_in_scale, relative_deviations, relative_name
from fjsp.analysis.statistics.verdicts import Values
from fjsp.analysis.tables.grids import grid_of
from fjsp.analysis.tables.wording import counted, decimals_for, number
from fjsp.model.metrics import MAXIMISED

_MOST_WRITTEN = 300


@takes_results
def plot_heat_map(results: Results, *, across: str | None = None, ax: Axes | None = None) -> Figure:
    """Draw the mean result for each combination of one method's settings. Brighter is better.

    It is over the instances that all have run. If those differ in scale it is the mean of a relative measure, so that
    the largest does not decide; agreement indices stay plain means. Under goals or a target, it is the mean rank.

    Args:
        results: What `load` returns, or a part of it from `only`.
        across: The setting whose values are the columns. By default, it is the one with the most values.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: No method has several variants, `across` is not a setting that varies, or the results had different
            objectives or rules.
    """
    comparison = results.comparison()
    return draw_heat_map(comparison, comparison.by_family[0], across, ax)


def mean_figures(comparison: Comparison, overall: OverallComparison) -> tuple[Values, str, str, bool]:
    """Each algorithm's figure, its name in the title and on the scale, and whether higher is better."""
    goal, overall = comparison.goal, overall.checked
    if not has_one_number(comparison.objective):
        # Under a list of goals, the first one's mean does not tell which is best.
        return overall.ranks, "mean rank", "mean rank by all goals", False
    if goal.measure in MAXIMISED or not differ_in_scale(overall.values):
        return overall.values.mean(axis=0), "mean result", comparison.axis.replace(" (", "\n("), goal.maximised
    name = relative_name(goal.measure)
    is_rpd = goal.measure == "makespan"
    meaning = "% behind the best on each instance" if is_rpd else "0 is each instance's best, 100 its worst"
    figures = relative_deviations(overall.values, goal.measure, goal.maximised)
    return figures, f"mean {name}", f"{comparison.measure}:\n{meaning}", False


def draw_heat_map(
    comparison: Comparison, overall: OverallComparison, across: str | None = None, ax: Axes | None = None
) -> Figure:
    grid = grid_of(overall, across)
    rows, columns = grid.rows, grid.columns
    figures, what, legend, is_maximised = mean_figures(comparison, overall)
    means = np.full((len(rows), len(columns)), np.nan)
    for (row, column), place in grid.places.items():
        means[rows.index(row), columns.index(column)] = figures[place]
    instances = [on_instance.instance for on_instance in overall.by_instance]
    where = instances[0] if len(instances) == 1 else counted(len(instances), "instance")
    row_names, column_names = ([plain_text(name, 40) for name in names] for names in (rows, columns))
    has_long_names = max(map(len, column_names)) > 8 or len(columns) > 20
    width = min(max(5.5, 2.2 + 0.75 * len(columns) + 0.07 * max(map(len, row_names))), 18)
    height = min(max(2.6, 1.4 + 0.4 * len(rows)) + 0.04 * max(map(len, column_names)) * has_long_names, 18)
    ax = axes(ax, f"{grid.method} on {where}: {what}", width, height)
    mesh = ax.pcolormesh(means, cmap="viridis" if is_maximised else "viridis_r")
    colour_bar(ax, mesh, legend)
    best = (np.nanmax if is_maximised else np.nanmin)(means)
    decimals = decimals_for(means[~np.isnan(means)].tolist())
    numbers, size = [], font_size("legend.fontsize")
    for (y, x), mean in np.ndenumerate(means):
        if mean == best:
            ax.add_patch(Rectangle((x, y), 1, 1, fill=False, edgecolor="black", linewidth=2, clip_on=False, zorder=3))
        if means.size <= _MOST_WRITTEN and not np.isnan(mean):
            ink = "white" if mesh.to_rgba(np.array(mean))[1] < 0.6 else "black"
            text = ax.text(x + 0.5, y + 0.5, number(mean, decimals), ha="center", va="center", fontsize=size, color=ink)
            text.set_in_layout(False)
            numbers.append(text)
    ax.set_xticks(np.arange(len(columns)) + 0.5, column_names)
    ax.set_yticks(np.arange(len(rows)) + 0.5, row_names)
    ax.set(xlabel=plain_text(grid.across), ylabel=plain_text(", ".join(grid.down)), ylim=(len(rows), 0))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    fit_row_names(ax, share=0.25)
    fit_column_names(ax)
    add_fit(ax, partial(_fit_numbers, numbers=numbers))
    return figure_of(ax)


def _fit_numbers(room: Room, numbers: list[Text]) -> None:
    """Shrink the numbers to their cells. If that is not enough, the colours alone tell them."""
    restore(*numbers)
    width, height = room.box.size / np.abs(room.ax.viewLim.size)
    if not room.texts.fit(numbers, width - 2) or any(float(text.get_fontsize()) + 1 > height for text in numbers):
        for text in numbers:
            adjust(text, visible=False)
