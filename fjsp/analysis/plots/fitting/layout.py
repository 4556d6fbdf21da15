"""Has Matplotlib's layout engines fit the charts' texts and legends to the figure's size, whenever it is drawn."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure, SubplotParams
from matplotlib.layout_engine import ConstrainedLayoutEngine, LayoutEngine, TightLayoutEngine
from matplotlib.offsetbox import DrawingArea
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from fjsp.analysis.plots.fitting.room import ChartFits, Room
from fjsp.analysis.plots.fitting.texts import TextFitter, shown_text
from fjsp.analysis.plots.fonts import add_fallback_fonts

_MOST_ROUNDS = 5
_TIGHT_PAD = 0.35


class _RendererProbe(DrawingArea):
    """An empty box that keeps the renderer which measures it. Matplotlib hands none to a layout engine."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(0, 0)
        self.set_figure(figure)
        self.get_window_extent()

    def get_bbox(self, renderer: RendererBase) -> Bbox:
        self.renderer = renderer
        return Bbox.unit()


class _FittingLayout:
    """Stands in for an engine's `execute`: fits texts to axes and axes to texts in turn, until neither changes."""

    def __init__(self, engine: LayoutEngine, margins: SubplotParams) -> None:
        self._engine, self._margins = engine, dict(vars(margins))

    def __call__(self, figure: Figure) -> None:
        add_fallback_fonts(figure)
        texts, moves = TextFitter(_RendererProbe(figure).renderer, figure.dpi), self._may_move_axes(figure)
        charts = [(ax, fits) for ax in figure.findobj(Axes) for fits in ax.artists if isinstance(fits, ChartFits)]
        laid_out = None
        for _ in range(_MOST_ROUNDS):
            rooms = [fits.apply(ax, texts, moves) for ax, fits in charts if ax.get_visible()]
            if not moves or laid_out == (fitted := _what_takes_room(figure, rooms)):
                return
            # `ChartFits` stands for these, whose width must not push the axes aside.
            below = [artist for room in rooms for artist in room.below if artist.get_in_layout()]
            for artist in below:
                artist.set_in_layout(False)
            type(self._engine).execute(self._engine, figure)
            for artist in below:
                artist.set_in_layout(True)
            laid_out, self._margins = fitted, dict(vars(figure.subplotpars))

    def _may_move_axes(self, figure: Figure) -> bool:
        """A tight layout leaves the axes alone once the user has placed them."""
        grids = [
            spec and spec.get_topmost_subplotspec().get_gridspec() for spec in map(Axes.get_subplotspec, figure.axes)
        ]
        return isinstance(self._engine, ConstrainedLayoutEngine) or (
            self._margins == vars(figure.subplotpars)
            and all(grid and not grid.locally_modified_subplot_params() for grid in grids)  # type: ignore[attr-defined]
        )


def _what_takes_room(figure: Figure, rooms: list[Room]) -> object:
    """Return something that changes when the axes need other margins."""
    texts = (text for text in figure.findobj(Text) if text.get_visible() and text.get_text())
    looks = [(shown_text(text), text.get_fontsize(), text.get_rotation()) for text in texts]
    return looks, [round(room.depth) for room in rooms]


def fit_when_drawn(figure: Figure) -> None:
    """Have the figure's layout engine fit its charts. A figure without one gets one."""
    engine = figure.get_layout_engine()
    vars(figure)["tight_layout"] = partial(_tight_layout, figure)
    if isinstance(engine, TightLayoutEngine | ConstrainedLayoutEngine):
        _use(figure, engine, figure.subplotpars)
    elif engine is None and figure.subfigs and not any(ax.get_label() == "<colorbar>" for ax in figure.axes):
        _use(figure, ConstrainedLayoutEngine(), figure.subplotpars)
    elif engine is None or engine.adjust_compatible:
        _use(figure, TightLayoutEngine(pad=_TIGHT_PAD, w_pad=1, h_pad=1), SubplotParams())


def _use(figure: Figure, engine: LayoutEngine, margins: SubplotParams) -> None:
    vars(engine).setdefault("execute", _FittingLayout(engine, margins))
    figure.set_layout_engine(engine)


def _tight_layout(figure: Figure, **padding: Any) -> None:
    """Stand in for `Figure.tight_layout`, which would make room for texts that are not fitted yet."""
    if (engine := figure.get_layout_engine()) is None or engine.adjust_compatible:
        _use(figure, TightLayoutEngine(**padding), figure.subplotpars)
    figure.draw_without_rendering()
