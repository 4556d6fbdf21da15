"""Keeps Type 3 fonts, which journals refuse, out of PDF and PostScript files, however a figure is saved."""

from functools import partial
from pathlib import Path
from typing import Any

from matplotlib import rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from fjsp.analysis.plots.fitting.layout import fit_when_drawn
from fjsp.analysis.plots.fonts import format_of, is_truetype

_TRUETYPE = 42


def avoid_type_3_fonts(figure: Figure) -> None:
    if "savefig" not in vars(figure):
        # Matplotlib has only a global setting for this, and the figure may be the user's own, of any class.
        vars(figure)["savefig"] = partial(_save, figure)
    if not any(isinstance(each, _TextOutliner) for each in figure.artists):
        figure.add_artist(_TextOutliner())


def _save(figure: Figure, fname: Any, **options: Any) -> None:
    fit_when_drawn(figure)  # The user may have set another layout engine.
    save = partial(type(figure).savefig, figure, fname, **options)
    suffix = Path(fname).suffix[1:] if isinstance(fname, str | Path) else ""
    kind = (options.get("format") or suffix or rcParams["savefig.format"]).lower()
    # `PdfPages` writes the fonts of all its pages when it is closed, by the setting of that moment.
    if kind not in ("pdf", "ps", "eps") or hasattr(fname, "get_pagecount"):
        return save()
    with rc_context({"pdf.fonttype": _TRUETYPE, "ps.fonttype": _TRUETYPE}):
        return save()


class _TextOutliner(Artist):
    """Is drawn first, and has the texts that cannot be embedded as TrueType drawn as outlines, which need no font."""

    zorder = float("-inf")

    def __init__(self) -> None:
        super().__init__()
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        kind = format_of(self)
        if kind in ("pdf", "ps") and not rcParams["pdf.use14corefonts" if kind == "pdf" else "ps.useafm"]:
            embeds = rcParams["pdf.fonttype" if kind == "pdf" else "ps.fonttype"] == _TRUETYPE
            as_text = renderer.draw_text

            def draw_text(gc: Any, x: float, y: float, s: str, prop: FontProperties, *rest: Any, **named: Any) -> None:
                draw = as_text if embeds and is_truetype(prop) else partial(RendererBase.draw_text, renderer)
                draw(gc, x, y, s, prop, *rest, **named)

            vars(renderer)["draw_text"] = draw_text
