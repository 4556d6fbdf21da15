"""The fronts of several algorithms in two measures, and their attainment surfaces."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.front_data import FrontData, front_data
from fjsp.analysis.plots.one_front import label_measures
from fjsp.analysis.plots.style import INK, MARKERS, LineStyle, axes_with_legend, figure_of, legend
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.statistics.indicators import attainment_surface, non_dominated, signs_of
from fjsp.analysis.statistics.verdicts import Values
from fjsp.inputs.errors import InputError, brief

SOLUTION_MARKERS = "x+*1PX2<>p"
_MOST_BANDS, _MOST_VECTOR_POINTS = 5, 1000


@takes_results
def plot_fronts(
    results: Results, instance: str | None = None, *, measures: Sequence[str] | None = None, ax: Axes | None = None
) -> Figure:
    """Draw the best points over all of each algorithm's runs, with the runs' other points faint behind them.

    The solutions of runs without a front are drawn too, if they are on the same instance and under the same rules.

    Args:
        results: What `load` returns, or a part of it from `only`.
        instance: The instance's name. It may be left out if there is only one.
        measures: The two measures on the axes. By default, they are the front's first two.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance is unknown or has no front, or its fronts had different blocks, measures or rules, or
            `measures` are not two of theirs.
    """
    data = front_data(results, instance)
    pair = _places_of(measures, data)
    goals, entries = [data.scale.goals[place] for place in pair], dict[str, Artist]()
    ax = axes_with_legend(ax, f"{data.instance}: the fronts of all runs{data.shown}", data.names)
    for place, (name, fronts) in enumerate(data.fronts.items()):
        style, points = results.styles[name], np.unique(np.concatenate(fronts)[:, pair], axis=0)
        look = LineStyle.of(style)
        faint = {"alpha": 0.25, "linewidths": 0, "rasterized": len(points) > _MOST_VECTOR_POINTS}
        ax.scatter(points[:, 0], points[:, 1], 9, look.colour, **faint)  # type: ignore[arg-type]
        # Open markers of different shapes stay visible where algorithms find the same point.
        marks = {"marker": MARKERS[style % len(MARKERS)], "markersize": 5, "fillstyle": "none", "linewidth": 1}
        best = non_dominated(points, goals)
        (entries[name],) = ax.plot(*best.T, drawstyle="steps-post", **look.line | marks, zorder=3 - place / 100)
    label_measures(ax, goals)
    legend(ax, entries | _draw_solutions(ax, data, pair))
    return figure_of(ax)


@takes_results
def plot_attainment(
    results: Results, instance: str | None = None, *, measures: Sequence[str] | None = None, ax: Axes | None = None
) -> Figure:
    """Draw each algorithm's median attainment surface: the edge of what at least half of its runs reach.

    For the best five, a band goes from what a quarter of the runs reach to what three quarters do. Solutions of runs
    without a front are drawn as in `plot_fronts`.

    Args:
        results: What `load` returns, or a part of it from `only`.
        instance: The instance's name. It may be left out if there is only one.
        measures: The two measures on the axes. By default, they are the front's first two.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance is unknown or has no front, or its fronts had different blocks, measures or rules, or
            `measures` are not two of theirs.
    """
    data = front_data(results, instance)
    pair = _places_of(measures, data)
    goals, entries = [data.scale.goals[place] for place in pair], dict[str, Artist]()
    ax = axes_with_legend(ax, f"{data.instance}: median attainment surfaces{data.shown}", data.names)
    surfaces = {
        name: [attainment_surface([front[:, pair] for front in fronts], goals, percent) for percent in (25, 50, 75)]
        for name, fronts in data.fronts.items()
    }
    drawn = [corners for each in surfaces.values() for corners in each]
    losses = np.concatenate([*drawn, *(points[:, pair] for points in data.solutions.values())]) * signs_of(goals)
    edge = (losses.max(axis=0) + 0.05 * np.ptp(losses, axis=0)) * signs_of(goals)
    for place, (name, each) in enumerate(surfaces.items()):
        look, (best, median, worst) = LineStyle.of(results.styles[name]), (_staircase(one, edge) for one in each)
        corners = {"marker": look.marker, "markersize": 3, "markevery": slice(1, None, 2)}
        (entries[name],) = ax.plot(*median.T, **look.line | corners, zorder=3 - place / 100)
        if place < _MOST_BANDS:
            ax.fill(*np.concatenate([best, worst[::-1]]).T, color=look.colour, alpha=0.16, linewidth=0)
    label_measures(ax, goals)
    legend(ax, entries | _draw_solutions(ax, data, pair))
    return figure_of(ax)


def _places_of(measures: Sequence[str] | None, data: FrontData) -> list[int]:
    names = [goal.measure for goal in data.scale.goals]
    chosen = names[:2] if measures is None else list(measures)
    if len(chosen) != 2 or chosen[0] == chosen[1] or not all(name in names for name in chosen):
        raise InputError(f"measures: expected two of {', '.join(names)}, got {brief(measures)}")
    return [names.index(name) for name in chosen]


def _staircase(corners: Values, edge: Values) -> Values:
    """Return the outline of all that the corners dominate, as far as the edge."""
    across, up = np.append(np.repeat(corners[:, 0], 2), edge[0]), np.append(edge[1], np.repeat(corners[:, 1], 2))
    return np.column_stack([across, up])


def _draw_solutions(ax: Axes, data: FrontData, pair: list[int]) -> dict[str, Artist]:
    return {
        name: ax.plot(*points[:, pair].T, marker, color=INK, fillstyle="none", markeredgewidth=0.9, zorder=4)[0]
        for marker, (name, points) in zip(SOLUTION_MARKERS, data.solutions.items(), strict=False)
    }
