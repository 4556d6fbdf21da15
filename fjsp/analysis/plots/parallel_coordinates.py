"""Fronts in parallel coordinates, which show three measures at once."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fjsp.analysis.plots.fitting.labels import fit_column_names
from fjsp.analysis.plots.fonts import font_size
from fjsp.analysis.plots.front_data import front_data
from fjsp.analysis.plots.fronts import SOLUTION_MARKERS
from fjsp.analysis.plots.style import GREY, INK, LineStyle, axes_with_legend, figure_of, legend, plain_text
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.statistics.indicators import FrontScale, non_dominated
from fjsp.analysis.tables.wording import decimals_for, number
from fjsp.model.metrics import title_of

_MOST_VECTOR_LINES = 500


@takes_results
def plot_parallel_coordinates(results: Results, instance: str | None = None, *, ax: Axes | None = None) -> Figure:
    """Draw an axis for each measure, and a line across them for each of the best points over an algorithm's runs.

    Every axis has its best value at the bottom. Solutions of runs without a front are drawn as in `plot_fronts`.

    Args:
        results: What `load` returns, or a part of it from `only`.
        instance: The instance's name. It may be left out if there is only one.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance is unknown or has no front, or its fronts had different blocks, measures or rules.
    """
    data = front_data(results, instance)
    goals, entries = data.scale.goals, dict[str, Artist]()
    fronts = {name: non_dominated(np.concatenate(each), goals) for name, each in data.fronts.items()}
    drawn = FrontScale(goals, np.concatenate([*fronts.values(), *data.solutions.values()]), {})
    places = range(len(goals))
    ax = axes_with_legend(ax, f"{data.instance}: the fronts in all measures{data.shown}", data.names)
    for rank, (name, points) in enumerate(fronts.items()):
        look, opacity = LineStyle.of(results.styles[name]), float(np.clip(3 / np.sqrt(len(points)), 0.15, 0.9))
        lines = [np.column_stack([places, heights]) for heights in drawn.scaled(points)]
        bundle = LineCollection(lines, **look.line | {"linewidth": 0.9}, alpha=opacity, zorder=3 - rank / 100)
        ax.add_collection(bundle).set_rasterized(len(lines) > _MOST_VECTOR_LINES)
        (entries[name],) = ax.plot([], [], **look.line)
    for marker, (name, points) in zip(SOLUTION_MARKERS, data.solutions.items(), strict=False):
        heights = drawn.scaled(np.unique(points, axis=0)).T
        entries[name] = ax.plot(places, heights, marker + ":", color=INK, fillstyle="none", linewidth=0.6, zorder=4)[0]
    size = font_size("ytick.labelsize")
    for place, best, worst in zip(places, drawn.ideal, drawn.nadir, strict=True):
        decimals = decimals_for([best, worst])
        ax.plot([place, place], [0, 1], color=GREY, linewidth=0.8, zorder=1)
        for value, height, side in [(best, 0, -1), (worst, 1, 1)][: 1 + bool(worst != best)]:
            text = ax.annotate(number(value, decimals), (place, height), (0, 4 * side), textcoords="offset points")
            text.set(ha="center", va="bottom" if height else "top", fontsize=size)
    ax.set_xticks(places, [plain_text(title_of(goal.measure), 28) for goal in goals])
    fit_column_names(ax)
    ax.set_yticks([0, 1], ["best", "worst"])
    ax.set(xlim=(-0.3, len(goals) - 0.7), ylim=(-0.03, 1.03))
    ax.tick_params(length=0)
    # The values at the ends of the axes stand between these and the data.
    ax.tick_params(axis="x", pad=size + 6)
    ax.set_title(ax.get_title(), fontsize=ax.title.get_fontsize(), pad=size + 10)
    ax.spines[:].set_visible(False)
    legend(ax, entries)
    return figure_of(ax)
