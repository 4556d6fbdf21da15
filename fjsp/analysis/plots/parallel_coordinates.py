"""Fronts in parallel coordinates, which show three measures at once."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fjsp.analysis.plots.front_data import front_data
from fjsp.analysis.plots.fronts import SOLUTION_MARKERS
from fjsp.analysis.plots.style import GREY, INK, LineStyle, axes, figure_of, legend, plain_text, room_for_legend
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
    drawn, places = (
        FrontScale(goals, np.concatenate([*fronts.values(), *data.solutions.values()]), {}),
        range(len(goals)),
    )
    ax = axes(ax, f"{data.instance}: the fronts in all measures{data.shown}", **room_for_legend(data.names))
    for rank, (name, points) in enumerate(fronts.items()):
        look, opacity = LineStyle.of(results.styles[name]), float(np.clip(3 / np.sqrt(len(points)), 0.15, 0.9))
        lines = [np.column_stack([places, heights]) for heights in drawn.scaled(points)]
        bundle = LineCollection(lines, **look.line | {"linewidth": 0.9}, alpha=opacity, zorder=3 - rank / 100)
        ax.add_collection(bundle).set_rasterized(len(lines) > _MOST_VECTOR_LINES)
        (entries[name],) = ax.plot([], [], **look.line)
    for marker, (name, points) in zip(SOLUTION_MARKERS, data.solutions.items(), strict=False):
        heights = drawn.scaled(np.unique(points, axis=0)).T
        entries[name] = ax.plot(places, heights, marker + ":", color=INK, fillstyle="none", linewidth=0.6, zorder=4)[0]
    for place, best, worst in zip(places, drawn.ideal, drawn.nadir, strict=True):
        decimals = decimals_for([best, worst])
        ax.plot([place, place], [0, 1], color=GREY, linewidth=0.8, zorder=1)
        ax.text(place, -0.035, number(best, decimals), ha="center", va="top", fontsize=8.5)
        ax.text(place, 1.03, number(worst, decimals) * bool(worst != best), ha="center", va="bottom", fontsize=8.5)
    ax.set_xticks(places, [plain_text(title_of(goal.measure), 28) for goal in goals])
    ax.set_yticks([0, 1], ["best", "worst"])
    ax.set(xlim=(-0.2, len(goals) - 0.8), ylim=(-0.1, 1.1))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    legend(ax, entries)
    return figure_of(ax)
