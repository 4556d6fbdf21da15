"""Where each algorithm's runs end."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.fitting.labels import fit_row_names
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
from fjsp.analysis.run_sets import OutsideRunSet
from fjsp.analysis.statistics.traces import MOST_RUNS
from fjsp.analysis.summary import UNCHECKED_NOTE
from fjsp.analysis.tables.wording import number


@takes_results
def plot_distributions(results: Results, instance: str | None = None, *, ax: Axes | None = None) -> Figure:
    """Draw where each algorithm's runs end on one instance, with the best algorithm on top.

    A box goes from quartile to quartile, its whiskers reach the best and the worst run, and each run is a dot.
    The best 30 algorithms are drawn, with up to 500 dots each. Results from elsewhere that have no runs show as
    just the figures that are given.

    Args:
        results: What `load` returns, or a part of it from `only`.
        instance: The instance's name. It may be left out if there is only one.
        ax: The Matplotlib axes to draw on. By default, a new figure is made.

    Returns:
        The figure.

    Raises:
        InputError: The instance is unknown or has no finished run, or its runs had different objectives or rules.
    """
    comparison, on_instance = results.on_instance(instance)
    losses = on_instance.mean_losses
    shown = [*on_instance.run_sets, *on_instance.outside]
    run_sets = sorted(shown, key=lambda run_set: losses.get(run_set.algorithm, np.inf))[:MOST_ALGORITHMS]
    names = [plain_text(run_set.shown_name) for run_set in run_sets]
    title = f"{on_instance.instance}: each run's result{best_of(len(run_sets), len(shown))}"
    height = max(2.5, 1.4 + 0.3 * len(run_sets)) + 0.2 * bool(on_instance.outside)
    ax = axes(ax, title, 5.6 + 0.06 * max(map(len, names)), height)
    ax.boxplot(
        [run_set.values for run_set in run_sets],
        positions=range(len(run_sets)),
        orientation="horizontal",
        whis=(0, 100),
        widths=0.6,
        medianprops={"color": INK, "linewidth": 1.6},
        **{part: {"color": GREY} for part in ("boxprops", "whiskerprops", "capprops")},  # type: ignore[arg-type]
    )
    marks: dict[str, Artist] = {}
    for row, run_set in enumerate(run_sets):
        look, values = LineStyle.of(results.styles[run_set.algorithm]), run_set.values[:MOST_RUNS]
        if isinstance(run_set, OutsideRunSet) and run_set.statistics:
            marks |= _draw_reported(ax, row, run_set, look.colour)
            continue
        heights = row + np.random.default_rng(0).uniform(-0.2, 0.2, len(values)) * (len(values) > 1)
        ax.plot(values, heights, look.marker, color=look.colour, markersize=3.8, alpha=0.75, markeredgewidth=0)
        marks["mean"] = _draw_mean(ax, row, run_set.values.mean())
        if (published := run_set.summary.published_mean) is not None:
            is_same = run_set.summary.published_setup
            name, mark = ("paper's mean", "x") if is_same else ("paper's mean, other set-up", "+")
            (marks[name],) = ax.plot(published, row, mark, color=INK, markersize=7, markeredgewidth=1.5)
    left, right = ax.get_xlim()
    # A bound that is far off would squeeze the runs into a corner.
    if (bound := run_sets[0].summary.bound) is not None and left - bound < right - left:
        marks[f"bound {number(bound)}"] = ax.axvline(bound, color=INK, linestyle=":", linewidth=1)
    ax.set_yticks(range(len(run_sets)), names)
    ax.set(xlabel=comparison.axis, ylim=(len(run_sets) - 0.5, -0.5))
    fit_row_names(ax)
    ax.locator_params(axis="x", nbins=6)
    ax.grid(axis="x", color="#ececec", linewidth=0.6)
    legend(ax, marks, may_stand_beside=False)
    if on_instance.outside:
        note(ax, UNCHECKED_NOTE)
    return figure_of(ax)


def _draw_mean(ax: Axes, row: int, mean: float) -> Artist:
    return ax.plot(mean, row, "D", color="white", markeredgecolor=INK, markersize=5)[0]


def _draw_reported(ax: Axes, row: int, run_set: OutsideRunSet, colour: str) -> dict[str, Artist]:
    """Draw the figures that stand for runs which are not given, and return their entries for the legend."""
    given, marks = run_set.statistics, dict[str, Artist]()
    if "mean" in given and "std" in given:
        ends = [given["mean"] - given["std"], given["mean"] + given["std"]]
        ax.plot(ends, [row, row], color=colour, linestyle="--", linewidth=1.2)
        (marks["reported mean ± sd"],) = ax.plot([], [], color=GREY, linestyle="--", linewidth=1.2)
    for name, marker in (("best", "*"), ("median", "|"), ("worst", "1")):
        if name in given:
            (marks[f"reported {name}"],) = ax.plot(given[name], row, marker, color=INK, markersize=7)
    return marks | ({"mean": _draw_mean(ax, row, given["mean"])} if "mean" in given else {})
