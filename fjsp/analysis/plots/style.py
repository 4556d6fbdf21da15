"""What all charts share: colours, users' names as plain text, and files that repeat byte for byte."""

import io
import warnings
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.analysis.plots.fonts import add_fallback_fonts, has_only_truetype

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
_LONGEST_NAME = 56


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
    # A few digits of a hash keep apart names that differ only in what is cut.
    cut = f"{name[: most // 3]}…{zlib.crc32(name.encode(errors='replace')) % 4096:03x}…{name[most // 3 - most + 5 :]}"
    short = name if len(name) <= most else cut
    return short.replace("$", r"\$")


def axes(ax: Axes | None, title: str, width: float = 6.4, height: float = 3.7) -> Axes:
    ax = ax or Figure(figsize=(width, height), layout="constrained").add_subplot()
    ax.set_title(plain_text(title, 96), loc="left", fontsize=10)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=8.5)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_fontsize(9)
    ax.set_axisbelow(True)
    return ax


def room_for_legend(names: list[str]) -> dict[str, float]:
    """The size of a figure whose legend stands beside the axes."""
    longest = min(max(map(len, names)), _LONGEST_NAME)
    return {"width": 5.8 + 0.066 * longest, "height": max(3.7, 0.7 + 0.175 * len(names))}


def legend(ax: Axes, entries: Mapping[str, Artist]) -> None:
    names = list(map(plain_text, entries))
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    ax.legend(list(entries.values()), names, frameon=False, fontsize=8, handlelength=2.8, **place)


def best_of(shown: int, count: int) -> str:
    """Return the end of a title that says that only some algorithms are shown, if that is so."""
    return f" (the best {shown} of {count:,})" * (shown < count)


def figure_of(ax: Axes) -> Figure:
    """Return the finished figure, with fonts for all the names in it."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    add_fallback_fonts(figure)
    return figure


def rendered(figure: Figure, kind: str) -> bytes:
    """Render a figure as `svg` or `pdf`, with text that stays text. Journals refuse Matplotlib's Type 3 fonts."""
    file, undated = io.BytesIO(), {"Date" if kind == "svg" else "CreationDate": None}
    font_type = 42 if kind == "svg" or has_only_truetype(figure) else 3
    with (
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "fjsp", "pdf.fonttype": font_type}),
        warnings.catch_warnings(),
    ):
        # Only the advice on fonts is of use to a reader of the report.
        warnings.filterwarnings("ignore", module=f"(?!{add_fallback_fonts.__module__})")
        figure.savefig(file, format=kind, metadata=undated, dpi=150)
    return file.getvalue()
