"""The jobs' numbers or names on a Gantt chart. Which of them fit is decided each time that the figure is drawn."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from fjsp.analysis.plots.gantt.content import GanttContent, job_colour, text_colour_on
from fjsp.analysis.plots.style import GREY, plain_text

_LARGEST_POINTS, _SMALLEST_POINTS = 8.0, 4.5
# As shares of the font's size. The margin also covers what a screen's hinting adds to a text's width.
_DIGIT_WIDTH, _DIGIT_HEIGHT, _MARGIN = 0.64, 0.8, 0.3


class JobLabels(Artist):
    """Writes its job on each operation's most likely bar, if it fits there.

    A text is made only once it fits, since making thousands would take longer than all the rest of the chart.
    """

    zorder = Text.zorder - 0.01

    def __init__(self, ax: Axes, content: GanttContent) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._ax, self._content = ax, content
        rows = [(content.lanes[row.machine], row.start.mode, row.end.mode, row.job) for row in content.in_time_window]
        bars = np.array(rows, float).reshape(-1, 4)
        self._bars = bars[np.lexsort((bars[:, 1], bars[:, 0]))]
        self._texts: dict[int, Text] = {}
        self.letters = Text(text="".join(sorted({*"".join(content.shop.job_names)})), visible=False, parse_math=False)
        """Every letter of the names. It gets the figure's fallback fonts, and hands them on to later texts."""

    def get_children(self) -> list[Artist]:
        return [self.letters]

    def draw(self, renderer: RendererBase) -> None:
        for text in self._texts.values():
            text.set_visible(False)
        for index, time, size in self._fitting():
            if is_new := index not in self._texts:
                self._texts[index] = self._new_text(index)
            text = self._texts[index]
            text.set_x(time)
            text.set_fontsize(size)
            text.set_visible(True)
            # Next, the axes draw the texts that they had before.
            if is_new:
                text.draw(renderer)

    def _fitting(self) -> Iterator[tuple[int, float, float]]:
        """Yield the bar, the time and the font's size of each label that fits."""
        view, (width, height) = self._ax.viewLim, np.array(self._ax.bbox.size) * 72 / self._ax.figure.dpi
        time_points, lane_points = width / abs(view.width), height / abs(view.height)
        top, bottom = self._content.tracks[len(self._content.tracks) // 2]
        largest = min(_LARGEST_POINTS, lane_points * (bottom - top) / _DIGIT_HEIGHT)
        lanes, (starts, ends) = self._bars[:, 0], self._bars[:, 1:3].clip(view.xmin, view.xmax).T
        widths, width_of = (ends - starts) * time_points, cache(self._width_at_one_point)
        is_in_view = (lanes + top >= view.ymin) & (lanes + bottom <= view.ymax)
        taken = (-1.0, 0.0)
        for index in np.flatnonzero(is_in_view & (widths >= _SMALLEST_POINTS * _DIGIT_WIDTH)).tolist():
            needed, middle = width_of(self._job_text(index)), (starts[index] + ends[index]) / 2
            size = min(largest, math.floor(2 * widths[index] / needed) / 2)
            half = size * needed / time_points / 2
            # Under the ranking maximum, the bars of one track can overlap.
            if size >= _SMALLEST_POINTS and (lanes[index], middle - half + 1e-9 * half) >= taken:
                taken = (lanes[index], middle + half)
                yield index, middle, size

    def _job_text(self, index: int) -> str:
        return plain_text(self._content.shop.job_label(int(self._bars[index, 3])), 16)

    def _width_at_one_point(self, label: str) -> float:
        font = self.letters.get_fontproperties()
        width, _, _ = text_to_path.get_text_width_height_descent(label.replace(r"\$", "$"), font, ismath=False)
        return width / font.get_size_in_points() + _MARGIN

    def _new_text(self, index: int) -> Text:
        lane, job = self._bars[index, 0], int(self._bars[index, 3])
        colour = GREY if self._content.is_faded(job) else text_colour_on(job_colour(job))
        font = self.letters.get_fontproperties().copy()
        text = self._ax.text(0, lane, self._job_text(index), font=font, color=colour, ha="center", va="center_baseline")
        text.set_in_layout(False)
        return text
