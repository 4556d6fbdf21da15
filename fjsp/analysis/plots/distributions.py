"""Where each algorithm's runs end."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.progress import MOST_RUNS
from fjsp.analysis.plots.style import GREY, INK, MOST_ALGORITHMS, Look, axes, best_of, figure_of, legend, plain_text
from fjsp.analysis.results import Results, takes_results
from fjsp.analysis.tables.wording import number


@takes_results
def plot_distributions(results: Results, instance: str | None = None, *, ax: Axes | None = None) -> Figure:
    """A box from quartile to quartile, whiskers to the best and the worst, and a dot a run. The best is on top."""
    comparison, contest = results.contest(instance)
    cells = [contest.cells[place] for place in contest.best_first[:MOST_ALGORITHMS]]
    names = [plain_text(cell.algorithm) for cell in cells]
    title = f"{contest.instance}: each run's result{best_of(len(cells), len(contest.cells))}"
    ax = axes(ax, title, 6.2 + 0.07 * max(map(len, names)), max(2.2, 1.1 + 0.3 * len(cells)))
    ax.boxplot(
        [cell.values for cell in cells],
        positions=range(len(cells)),
        orientation="horizontal",
        whis=(0, 100),
        widths=0.6,
        medianprops={"color": INK, "linewidth": 1.6},
        **{part: {"color": GREY} for part in ("boxprops", "whiskerprops", "capprops")},  # type: ignore[arg-type]
    )
    marks: dict[str, Artist] = {}
    for row, cell in enumerate(cells):
        look, values = Look.of(results.styles[cell.algorithm]), cell.values[:MOST_RUNS]
        heights = row + np.random.default_rng(0).uniform(-0.2, 0.2, len(values)) * (len(values) > 1)
        ax.plot(values, heights, look.marker, color=look.colour, markersize=3.8, alpha=0.75, markeredgewidth=0)
        (marks["mean"],) = ax.plot(cell.values.mean(), row, "D", color="white", markeredgecolor=INK, markersize=5)
        if (published := cell.summary.published_mean) is not None:
            name, mark = ("paper's mean", "x") if cell.summary.published_setup else ("paper's mean, other set-up", "+")
            (marks[name],) = ax.plot(published, row, mark, color=INK, markersize=7, markeredgewidth=1.5)
    left, right = ax.get_xlim()
    # A bound that is far off would squeeze the runs into a corner.
    if (bound := cells[0].summary.bound) is not None and left - bound < right - left:
        marks[f"bound {number(bound)}"] = ax.axvline(bound, color=INK, linestyle=":", linewidth=1)
    ax.set_yticks(range(len(cells)), names)
    ax.set(xlabel=comparison.axis, ylim=(len(cells) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=6)
    ax.grid(axis="x", color="#ececec", linewidth=0.6)
    legend(ax, marks)
    return figure_of(ax)
