"""The chart of a design's main effects."""

from typing import get_args

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.fitting.labels import fit_column_names
from fjsp.analysis.plots.fonts import font_size
from fjsp.analysis.plots.style import GREY, LineStyle, axes, figure_of, plain_text
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.tables.main_effects import EffectOf, MainEffects, main_effects
from fjsp.analysis.tables.wording import counted
from fjsp.inputs.errors import InputError, unknown, warn

_LONGEST_NAME = 32


@takes_results
def plot_main_effects(
    results: Results, *, of: EffectOf = "mean", design: str | None = None, ax: Axes | None = None
) -> Figure:
    """Draw the response at each level of each factor of an orthogonal array or a full grid, on one scale.

    Args:
        results: What `load` returns, or a part of it from `only`.
        of: `mean` for the mean response, or `sn_ratio` for Taguchi's signal-to-noise ratio.
        design: The design, as `main_effects_table` names it after its method. It may be left out if there is only one.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The results have no such design, no instance has a finished run of each of its rows, `of` is
            unknown, or the results had different objectives or rules.
    """
    if of not in get_args(EffectOf):
        raise unknown("value of 'of':", of, get_args(EffectOf))
    found = {each.design.name: each for each in main_effects(results.comparison())}
    if not found:
        raise InputError("main effects need a method with a grid of two or more settings, or all rows of its design")
    if design is None and len(found) > 1:
        raise InputError(f"these results have several designs: {', '.join(found)}; choose, as in design={min(found)!r}")
    if design is not None and design not in found:
        raise unknown("design", design, found)
    effects = found[design or min(found)]
    if not effects.instances:
        raise InputError(f"{effects.design.name}: {effects.caveats}")
    if effects.caveats:
        warn(f"{effects.design.name}: {effects.caveats}")
    return draw_main_effects(effects, of, ax)


def draw_main_effects(effects: MainEffects, of: EffectOf = "mean", ax: Axes | None = None) -> Figure:
    factors, responses, instances = effects.design.factors, effects.responses, effects.instances
    edges = np.cumsum([0, *(len(factor.levels) + 0.5 for factor in factors)])
    places = [edge + 0.75 + np.arange(len(factor.levels)) for edge, factor in zip(edges, factors, strict=False)]
    where = instances[0].instance if len(instances) == 1 else counted(len(instances), "instance")
    ax = axes(ax, f"{effects.design.name} on {where}", width=min(max(6.4, 0.3 * edges[-1]), 18))
    colour = LineStyle.of(0).colour
    for xs, effect in zip(places, effects.of(of), strict=True):
        ax.plot(xs, effect.figures, color=colour, linewidth=1.3, marker="o", markersize=4.5, markerfacecolor="white")
        best = [level for level in range(len(xs)) if effect.is_best(level)]
        ax.scatter(xs[best], effect.figures[best], s=22, color=colour, zorder=3)
    ax.axhline(
        (responses.means if of == "mean" else responses.sn_ratios).mean(), color=GREY, linewidth=0.8, dashes=(4, 3)
    )
    for edge in edges[1:-1]:
        ax.axvline(edge, color="#cccccc", linewidth=0.6)
    what = f"mean {responses.name}" if of == "mean" else "S/N ratio, dB"
    better = "lower" if of == "mean" and not responses.is_maximised else "higher"
    ax.set(xlim=(0, edges[-1]), ylabel=f"{plain_text(what)}\n({better} is better)")
    ax.ticklabel_format(axis="y", useOffset=False)
    levels = [plain_text(name, _LONGEST_NAME) for factor in factors for name in factor.level_names]
    ax.set_xticks(np.concatenate(places), levels)
    top = ax.secondary_xaxis("top")
    top.set_xticks((edges[:-1] + edges[1:]) / 2, [plain_text(factor.name, _LONGEST_NAME) for factor in factors])
    top.tick_params(length=0, labelsize=font_size("xtick.labelsize"))
    top.spines[:].set_visible(False)
    fit_column_names(ax)
    fit_column_names(ax, top.xaxis)
    return figure_of(ax)
