"""A chart's legend: beside the axes where that costs little of their width, and otherwise in columns below them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import BboxBase

from fjsp.analysis.plots.fitting.room import Room
from fjsp.analysis.plots.fitting.texts import SMALLEST_SIZE, restore, show_fitted_lines

_SHARE_BESIDE = 0.22
_SHARE_BELOW, _HEIGHT_OF_A_CHART = 0.36, 160
# In multiples of the font's size.
_HANDLE, _SHORT_HANDLE, _HANDLE_GAP, _COLUMN_GAP, _ROW_GAP, _ROW = 2.6, 1.7, 0.4, 0.9, 0.25, 1.3


class LegendLabel(str):
    """A label that `Axes.legend` does not pass over if it begins with an underscore."""

    def __str__(self) -> str:
        return self

    def startswith(self, prefix: Any, *span: Any) -> bool:
        return prefix != "_" and super().startswith(prefix, *span)


class _Arrangement(NamedTuple):
    loc: str
    columns: int
    size: float
    handle: float = _HANDLE


class FittedLegend:
    """Makes a chart's legend, and arranges it for the room, until the user moves, removes or replaces it."""

    def __init__(self, ax: Axes, handles: Sequence[Artist], size: float, may_stand_beside: bool) -> None:
        self._handles, self._size, self._may_stand_beside = handles, size, may_stand_beside
        self._make(ax, [LegendLabel(each.get_label()) for each in handles], _Arrangement("upper left", 1, size))

    def __call__(self, room: Room) -> None:
        old = self.legend
        is_users = room.ax.get_legend() is not old or old.get_bbox_to_anchor() is not self._anchor
        if is_users or not (old.texts and old.get_visible()):
            return
        restore(*old.texts)
        if (size := float(old.texts[0].get_fontsize())) != self._arrangement.size:
            self._size = size
        arrangement, longest = self._arrange(room)
        if arrangement != self._arrangement:
            self._make(room.ax, [LegendLabel(text.get_text()) for text in old.texts], arrangement)
            self.legend.set_title(old.get_title().get_text(), old.get_title().get_fontproperties())
            for text, before in zip(self.legend.texts, old.texts, strict=True):
                text.set(fontfamily=before.get_fontfamily(), color=before.get_color())
        if longest:
            room.texts.force(self.legend.texts, longest)
            show_fitted_lines(self.legend)
        if arrangement.loc == "upper center":
            self.legend.set_bbox_to_anchor(*room.put_below(self.legend))
            self._anchor: BboxBase = self.legend.get_bbox_to_anchor()

    def _make(self, ax: Axes, labels: Sequence[str], arrangement: _Arrangement) -> None:
        is_inside = arrangement.loc == "best"
        self.legend: Legend = ax.legend(  # type: ignore[call-overload]
            self._handles,
            labels,
            loc=arrangement.loc,
            bbox_to_anchor=None if is_inside else (1.01, 1),
            ncols=arrangement.columns,
            fontsize=arrangement.size,
            frameon=is_inside,
            handlelength=arrangement.handle,
            handletextpad=_HANDLE_GAP,
            columnspacing=_COLUMN_GAP,
            labelspacing=_ROW_GAP,
            borderpad=0.3 * is_inside,
            borderaxespad=0.3 * is_inside,
        )
        self._arrangement, self._anchor = arrangement, self.legend.get_bbox_to_anchor()

    def _arrange(self, room: Room) -> tuple[_Arrangement, float | None]:
        """Return the best arrangement, and the width to which it needs the names cut, if it does."""
        count, small = len(self._handles), min(self._size, SMALLEST_SIZE)
        if not room.can_move:
            return _Arrangement("best", 1, small, _SHORT_HANDLE), room.box.width - 4 * small
        beside = _Arrangement("upper left", 1, self._size)
        has_room = self._may_stand_beside and count * _ROW * self._size < room.height - 30
        if has_room and not room.is_narrow and self._width(room, beside) <= _SHARE_BESIDE * room.width:
            return beside, None
        left, right = room.span
        width, height = min(right - left, room.width), max(_SHARE_BELOW * room.height, room.height - _HEIGHT_OF_A_CHART)
        # A narrow chart needs its height more than the larger letters.
        looks = [(self._size, _HANDLE), (self._size, _SHORT_HANDLE), (small, _SHORT_HANDLE)]
        row_counts = range(1, max(int(height / (_ROW * small)), 1) + 1)
        choices = [(rows, look) for rows in row_counts for look in looks]
        for rows, (size, handle) in choices if room.is_narrow else sorted(choices, key=lambda each: -each[1][0]):
            below = _Arrangement("upper center", math.ceil(count / rows), size, handle)
            if rows * _ROW * size <= height and self._width(room, below) <= width:
                return below, None
        below = _Arrangement("upper center", columns := math.ceil(count / row_counts[-1]), small, _SHORT_HANDLE)
        return below, (width + _COLUMN_GAP * small) / columns - (_SHORT_HANDLE + _HANDLE_GAP + _COLUMN_GAP) * small

    def _width(self, room: Room, arrangement: _Arrangement) -> float:
        _, columns, size, handle = arrangement
        names = np.array_split([room.texts.width(text, size) for text in self.legend.texts], columns)
        return float(sum(map(max, names)) + size * (columns * (handle + _HANDLE_GAP + _COLUMN_GAP) - _COLUMN_GAP))
