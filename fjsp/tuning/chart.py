"""The chart of a tuning: how the candidates did, against each of their settings."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from fjsp.analysis.plots.fitting.labels import fit_column_names
from fjsp.analysis.plots.fonts import font_size
from fjsp.analysis.plots.style import GREY, LineStyle, axes, figure_of, plain_text
from fjsp.tuning.findings import TunedAlgorithm
from fjsp.tuning.race import Race
from fjsp.tuning.space import Choices

_PANELS_IN_A_ROW = 3


def draw_candidates(race: Race, tuned: TunedAlgorithm) -> Figure:
    """Draw a panel for each setting, from the one that matters most."""
    keys = list(tuned.importance or race.space)
    rows = math.ceil(len(keys) / _PANELS_IN_A_ROW)
    columns = math.ceil(len(keys) / rows)
    figure = Figure(figsize=(min(3.4 * columns, 7.0), 0.6 + 2.0 * rows), layout="constrained")
    for place, key in enumerate(keys):
        title = f"importance {tuned.importance[key]:.0%}" if tuned.importance else ""
        ax = axes(figure.add_subplot(rows, columns, place + 1), title)
        _draw_panel(ax, race, key)
        ax.set(xlabel=plain_text(key, 32), ylim=(0, 1.03))
        ax.tick_params(labelleft=not place % columns)
    figure.supylabel("mean rank (0 is best)", fontsize=font_size("axes.labelsize"))
    figure.suptitle(
        f"Tuning {plain_text(tuned.algorithm, 32)}", x=0.01, ha="left", fontsize=font_size("axes.titlesize")
    )
    entries, size = ax.get_legend_handles_labels(), font_size("legend.fontsize")
    figure.legend(*entries, loc="outside lower center", ncols=2, frameon=False, fontsize=size, borderpad=0)
    return figure_of(ax)


def _draw_panel(ax: Axes, race: Race, key: str) -> None:
    values, losses = race.space[key], [loss for _, loss in race.rated]
    places = [point[key] for point, _ in race.rated]
    if isinstance(values, Choices):
        # Side by side, so that equal ranks do not hide each other.
        offsets = np.linspace(-0.2, 0.2, len(places))
        places = [values.values.index(value) + offset for value, offset in zip(places, offsets, strict=True)]
        names = [plain_text(str(value), 20) for value in values.values]
        ax.set_xticks(range(len(names)), names)
        fit_column_names(ax)
        ax.set_xlim(-0.5, len(names) - 0.5)
    elif values.is_logarithmic:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(ScalarFormatter() if values.high < 4 * values.low else NullFormatter())
    winner = race.ranking[0].number - 1
    ax.scatter(places, losses, s=10, color=GREY, linewidths=0, label="candidate")
    ax.scatter(places[winner], losses[winner], s=70, marker="*", color=LineStyle.of(1).colour, label="winner")
