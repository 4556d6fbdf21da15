"""What all charts share: colours, users' names as plain text, and files that repeat byte for byte."""

import io
import math
import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from fjsp.analysis.plots.fitting.labels import fit_frame, fit_note, fit_vertical_axis
from fjsp.analysis.plots.fitting.layout import fit_when_drawn
from fjsp.analysis.plots.fitting.legends import FittedLegend, LegendLabel
from fjsp.analysis.plots.fitting.room import ChartFits, add_fit
from fjsp.analysis.plots.fitting.texts import cut_with_hash, escaped
from fjsp.analysis.plots.fonts import add_fallback_fonts, font_size
from fjsp.analysis.plots.saving import avoid_type_3_fonts

INK, GREY = "#222222", "#777777"
MOST_ALGORITHMS = 30
# Okabe and Ito's colours, without the yellow that is lost on white.
_ALGORITHM_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
MARKERS = "os^Dv"
# Paul Tol's muted scheme and then his light one, for jobs and islands.
PART_COLOURS = (
    *("#332288", "#DDCC77", "#117733", "#CC6677", "#88CCEE", "#882255", "#44AA99", "#999933", "#AA4499"),
    *("#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00", "#DDDDDD"),
)
_LONGEST_NAME, _LONGEST_BESIDE = 56, 14


class LineStyle(NamedTuple):
    """The colour, dashes and marker of one algorithm."""

    colour: str
    dashes: Any
    marker: str

    @classmethod
    def of(cls, style: int) -> "LineStyle":
        """Return the style with this number.

        Once the colours are used up, they come again with other dashes and markers.
        """
        turn, colour = divmod(style, len(_ALGORITHM_COLOURS))
        return cls(_ALGORITHM_COLOURS[colour], _DASHES[turn % len(_DASHES)], MARKERS[turn % len(MARKERS)])

    @property
    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": self.dashes, "linewidth": 1.5}

    @property
    def line_with_end(self) -> dict[str, Any]:
        return self.line | {"marker": self.marker, "markevery": [-1], "markersize": 4}


def plain_text(name: str, most: int = _LONGEST_NAME) -> str:
    """Shorten a name and escape its dollar signs, which Matplotlib would read as mathematics.

    The names in a grid of settings differ at their end, so the end stays.
    """
    return escaped(cut_with_hash(name, most))


def axes(ax: Axes | None, title: str, width: float = 6.4, height: float = 3.7) -> Axes:
    """Set up a chart on these axes or on a new figure. Its title, labels and ticks are fitted whenever it is drawn."""
    ax = ax or Figure(figsize=(width, height), layout="constrained").add_subplot()
    ax.set_title(plain_text(title, 96), fontsize=font_size("axes.titlesize"))
    ax.spines[["top", "right"]].set_visible(False)
    _set_font_sizes(ax)
    ax.set_axisbelow(True)
    ChartFits.of(ax).fits = [fit_frame]
    return ax


def _set_font_sizes(ax: Axes) -> None:
    for axis, setting in ((ax.xaxis, "xtick.labelsize"), (ax.yaxis, "ytick.labelsize")):
        axis.set_tick_params(which="both", labelsize=font_size(setting))
        axis.get_offset_text().set_fontsize(font_size(setting))
        axis.label.set_fontsize(font_size("axes.labelsize"))


def axes_with_legend(ax: Axes | None, title: str, names: list[str]) -> Axes:
    """Set up a chart, with room for a legend beside a new figure's axes, or below them if the names are long."""
    longest = min(max(map(len, names)), _LONGEST_NAME)
    if longest <= _LONGEST_BESIDE:
        return axes(ax, title, 6.8, max(3.7, 0.7 + 0.15 * len(names)))
    return axes(ax, title, 6.8, 3.7 + 0.15 * math.ceil(len(names) / (100 // (longest + 6))))


def legend(ax: Axes, entries: Mapping[str, Artist], may_stand_beside: bool = True) -> FittedLegend:
    """Add a legend of these artists, which must be on the axes. `ax.legend()` finds them by their labels."""
    for name, artist in entries.items():
        artist.set_label(LegendLabel(plain_text(name)))
    fitted = FittedLegend(ax, list(entries.values()), font_size("legend.fontsize"), may_stand_beside)
    add_fit(ax, fitted)
    return fitted


def note(ax: Axes, text: str) -> None:
    """Add a remark in grey under the chart, and under its legend if that was added before."""
    remark = ax.annotate(text, (0.5, 0), (0.5, 0), "axes fraction", "axes fraction", annotation_clip=False)
    remark.set(ha="center", va="top", color=GREY, fontsize=font_size("legend.fontsize"))
    add_fit(ax, partial(fit_note, note=remark))


def colour_bar(ax: Axes, colours: ScalarMappable, label: str) -> None:
    scale = ax.figure.colorbar(colours, ax=ax, label=label, fraction=0.05, pad=0.02, aspect=25)
    _set_font_sizes(scale.ax)
    add_fit(ax, partial(fit_vertical_axis, axis=scale.ax.yaxis))


def best_of(shown: int, count: int) -> str:
    """Return the end of a title that says that only some algorithms are shown, if that is so."""
    return f" (the best {shown} of {count:,})" * (shown < count)


def figure_of(ax: Axes) -> Figure:
    """Return the finished figure, which fits its charts when it is drawn and has fonts for all their names."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    add_fallback_fonts(figure)
    fit_when_drawn(figure)
    avoid_type_3_fonts(figure)
    return figure


def rendered(figure: Figure, kind: str) -> bytes:
    """Render a figure as `svg` or `pdf`, with text that stays text."""
    file, undated = io.BytesIO(), {"Date" if kind == "svg" else "CreationDate": None}
    with (
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "fjsp"}),
        warnings.catch_warnings(),
    ):
        # Only the advice on fonts is of use to a reader of the report.
        warnings.filterwarnings("ignore", module=f"(?!{add_fallback_fonts.__module__})")
        figure.savefig(file, format=kind, metadata=undated, dpi=150)
    return file.getvalue()
