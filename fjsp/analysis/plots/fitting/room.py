"""The room that one chart has in its figure, and the list of what is fitted to it whenever the figure is drawn."""

from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.transforms import Bbox, BboxBase, ScaledTranslation, Transform

from fjsp.analysis.plots.fitting.texts import TextFitter

_MARGIN = 3.0
_WIDEST_COLUMN = 340


class Room:
    """Where a chart's axes stand at the moment, and how far its texts may reach. All lengths are in points."""

    def __init__(self, ax: Axes, texts: TextFitter, can_move: bool) -> None:
        self.ax, self.texts = ax, texts
        self.can_move = can_move
        """Whether a layout engine will make way for what stands outside the axes."""
        self.box, self._figure = self.in_points(ax.bbox), self.in_points(ax.figure.bbox)
        others = [self.in_points(each.bbox) for each in ax.figure.axes if each.get_label() != "<colorbar>"]
        self._row = [box for box in others if _is_in_line(box, self.box, "y")]
        column = [box for box in others if _is_in_line(box, self.box, "x")]
        across, down = _shares_of_grid(ax)
        row_width = sum(width for _, width in {(round(box.x0), box.width) for box in self._row})
        column_height = sum(height for _, height in {(round(box.y0), box.height) for box in column})
        self.width = self._figure.width * min(across, self.box.width / (self.box.width + row_width))
        """The chart's part of the figure's width, with its labels and its legend."""
        self.height = self._figure.height * min(down, self.box.height / (self.box.height + column_height))
        self.below: list[Artist] = []
        """What has been put under the axis and its label."""
        self.depth = 0.0
        """How far that reaches under the axes."""

    def in_points(self, pixels: BboxBase) -> Bbox:
        return Bbox(pixels.get_points() * self.texts.points_per_pixel)

    def extent(self, artist: Artist) -> Bbox:
        return self.in_points(artist.get_window_extent(self.texts.renderer))

    def is_cut_at_a_side(self, artist: Artist) -> bool:
        box = self.extent(artist)
        return bool(box.x0 < self._figure.x0 or box.x1 > self._figure.x1)

    @property
    def is_narrow(self) -> bool:
        """Whether the chart is about as wide as one column of a journal's page, or less."""
        return self.width < _WIDEST_COLUMN

    @property
    def span(self) -> tuple[float, float]:
        """From where to where a text above or below the axes may reach, without meeting another panel's."""
        left, right = self._figure.x0 + _MARGIN, self._figure.x1 - _MARGIN
        if any(box.x0 < self.box.x0 for box in self._row):
            labels = self.ax.yaxis.get_tightbbox(self.texts.renderer)
            left = min(self.box.x0, self.in_points(labels).x0) if labels else self.box.x0
        return left, self.box.x1 if any(box.x0 > self.box.x0 for box in self._row) else right

    def put_below(self, artist: Artist) -> tuple[tuple[float, float], Transform]:
        """Reserve room under all that is there, and return the place for the middle of the artist's top."""
        if not self.below and (labels := self.ax.xaxis.get_tightbbox(self.texts.renderer)):
            self.depth = max(self.box.y0 - self.in_points(labels).y0, 0)
        (left, right), (width, height) = self.span, self.extent(artist).size
        middle = max(min(self.box.x0 + self.box.width / 2, right - width / 2), left + width / 2)
        down = ScaledTranslation(0, -(self.depth + _MARGIN) / 72, self.ax.figure.dpi_scale_trans)
        self.below.append(artist)
        self.depth += _MARGIN + height
        return ((middle - self.box.x0) / self.box.width, 0), self.ax.transAxes + down


def _is_in_line(one: Bbox, other: Bbox, along: str) -> bool:
    """Whether two boxes overlap in this direction only, as the panels of a row do in `y`."""
    overlaps = np.minimum(one.max, other.max) > np.maximum(one.min, other.min) + 1
    return list(overlaps) == [along == "x", along == "y"]


def _shares_of_grid(ax: Axes) -> tuple[float, float]:
    if (spec := ax.get_subplotspec()) is None:
        return 1, 1
    spec = spec.get_topmost_subplotspec()
    grid = spec.get_gridspec()
    widths, heights = np.array(grid.get_width_ratios()), np.array(grid.get_height_ratios())
    return widths[spec.colspan].sum() / widths.sum(), heights[spec.rowspan].sum() / heights.sum()


Fit = Callable[[Room], None]
"""Adapts a part of a chart to its room. It is called again and again, and is pickled with the figure."""


class ChartFits(Artist):
    """The fits of one chart. As an artist, it tells the layout engine how much room they take under the axes."""

    def __init__(self) -> None:
        super().__init__()
        self.fits: list[Fit] = []
        self.depth = 0.0
        self.set_clip_on(False)

    @classmethod
    def of(cls, ax: Axes) -> "ChartFits":
        if not (found := [each for each in ax.artists if isinstance(each, cls)]):
            ax.add_artist(new := cls())
            return new
        return found[0]

    def apply(self, ax: Axes, texts: TextFitter, moves: bool) -> Room:
        room = Room(ax, texts, can_move=moves and ax.get_subplotspec() is not None and ax.get_in_layout())
        for fit in self.fits:
            fit(room)
        self.depth = room.depth
        return room

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox:
        assert self.axes is not None
        box, pixels = self.axes.bbox, self.depth * self.axes.figure.dpi / 72
        return Bbox.from_extents(box.x0, box.y0 - pixels, box.x1, box.y0)


def add_fit(ax: Axes, fit: Fit, first: bool = False) -> None:
    """Have `fit` called whenever the figure is laid out: after the chart's other fits, or before them."""
    fits = ChartFits.of(ax).fits
    fits.insert(0 if first else len(fits), fit)
