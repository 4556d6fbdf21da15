"""Where each algorithm's runs end."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.progress import MOST_RUNS
from fjsp.analysis.plots.style import (
    GREY,
    INK,
    MOST_ALGORITHMS,
    LineStyle,
    axes,
    best_of,
    figure_of,
    legend,
    plain_text,
)
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.tables.wording import number


@takes_results
def plot_distributions(results: Results, instance: str | None = None, *, ax: Axes | None = None) -> Figure:
    """A box from quartile to quartile, whiskers to the best and the worst, and a dot a run. The best is on top."""
    comparison, on_instance = results.on_instance(instance)
    run_sets = [on_instance.run_sets[place] for place in on_instance.best_first[:MOST_ALGORITHMS]]
    names = [plain_text(run_set.algorithm) for run_set in run_sets]
    title = f"{on_instance.instance}: each run's result{best_of(len(run_sets), len(on_instance.run_sets))}"
    ax = axes(ax, title, 6.2 + 0.07 * max(map(len, names)), max(2.2, 1.1 + 0.3 * len(run_sets)))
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
        heights = row + np.random.default_rng(0).uniform(-0.2, 0.2, len(values)) * (len(values) > 1)
        ax.plot(values, heights, look.marker, color=look.colour, markersize=3.8, alpha=0.75, markeredgewidth=0)
        (marks["mean"],) = ax.plot(run_set.values.mean(), row, "D", color="white", markeredgecolor=INK, markersize=5)
        if (published := run_set.summary.published_mean) is not None:
            name, mark = (
                ("paper's mean", "x") if run_set.summary.published_setup else ("paper's mean, other set-up", "+")
            )
            (marks[name],) = ax.plot(published, row, mark, color=INK, markersize=7, markeredgewidth=1.5)
    left, right = ax.get_xlim()
    # A bound that is far off would squeeze the runs into a corner.
    if (bound := run_sets[0].summary.bound) is not None and left - bound < right - left:
        marks[f"bound {number(bound)}"] = ax.axvline(bound, color=INK, linestyle=":", linewidth=1)
    ax.set_yticks(range(len(run_sets)), names)
    ax.set(xlabel=comparison.axis, ylim=(len(run_sets) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=6)
    ax.grid(axis="x", color="#ececec", linewidth=0.6)
    legend(ax, marks)
    return figure_of(ax)
