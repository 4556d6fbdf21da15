"""Fits a chart's title, the labels of its axes and ticks, and its notes."""

from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Annotation, Text
from matplotlib.ticker import MaxNLocator

from fjsp.analysis.plots.fitting.room import Room, add_fit
from fjsp.analysis.plots.fitting.texts import LINE_HEIGHT, SMALLEST_SIZE, adjust, restore
from fjsp.analysis.plots.fonts import FONT_SIZES, font_size

_GAP = 3.0
_UPRIGHT_SHARE, _LEAST_UPRIGHT = 0.25, 32
"""The room for upright names: as a share of the chart's height, and at least in points."""


def fit_frame(room: Room) -> None:
    """Fit the title and the axes' labels, and thin out the ticks' labels."""
    ax, (left, right) = room.ax, room.span
    middle = room.box.x0 + room.box.width / 2
    width = 2 * min(middle - left, right - middle)
    for title in ax.get_children():
        # Only the middle one of the three titles has a public name.
        if isinstance(title, Text) and title.get_transform() == ax.title.get_transform():
            _fit_label(room, title, width if title is ax.title else room.box.width, "axes.titlesize")
    _fit_label(room, ax.xaxis.label, width)
    fit_vertical_axis(room, ax.yaxis)
    _thin_out(room, ax.xaxis)


def fit_vertical_axis(room: Room, axis: Axis) -> None:
    """Fit the label and the ticks of the chart's vertical axis, or of its colour bar."""
    if axis.label.get_rotation() % 180 == 90:
        _fit_label(room, axis.label, room.box.height + 2 * _GAP)
    _thin_out(room, axis)


def _fit_label(room: Room, label: Text, length: float, setting: str = "axes.labelsize") -> None:
    """Shrink a label, and wrap it if that is not enough. One whose size the user has chosen is wrapped first."""
    restore(label)
    lines, size = label.get_text().count("\n") + 1, float(label.get_fontsize())
    if size == FONT_SIZES[setting] == font_size(setting):
        adjust(label, fontsize=size - 1 if room.is_narrow else size)
        if room.texts.fit([label], length, lines, max(0.75 * size, SMALLEST_SIZE)):
            return
        adjust(label, fontsize=0.85 * size)
    if not room.texts.fit([label], length, max(lines, 2)):
        room.texts.force([label], length, lines + 2)


def _thin_out(room: Room, axis: Axis) -> None:
    """Show only every second label, or every third and so on, where they would collide."""
    is_across, (low, high) = axis is axis.axes.xaxis, sorted(axis.get_view_interval())
    for minor in (False, True):
        ticks = axis.get_minor_ticks() if minor else axis.get_major_ticks()
        for label in (label for tick in ticks for label in (tick.label1, tick.label2)):
            restore(label, only="visible")
    labels = [*axis.get_majorticklabels(), *axis.get_minorticklabels()]
    places = {each: each.get_position()[not is_across] for each in labels if each.get_text()}
    labels = sorted((each for each, place in places.items() if low <= place <= high), key=places.__getitem__)
    if not labels or labels[0].get_rotation() % 90:
        return
    boxes = map(room.extent, labels)
    ends = [
        box.intervalx + np.array([0, 0 if labels[0].get_rotation() else _GAP]) if is_across else box.intervaly
        for box in boxes
    ]
    step = 1
    while any(min(one[1], other[1]) > max(one[0], other[0]) for one, other in pairwise(ends[::step])):
        step += 1
    for label in (each for place, each in enumerate(labels) if place % step):
        adjust(label, visible=False)
    # No margin fits a last tick that comes with wider axes, and goes when they make room for its label.
    if is_across and isinstance(axis.get_major_locator(), MaxNLocator) and room.is_cut_at_a_side(labels[-1]):
        adjust(labels[-1], visible=False)


def fit_row_names(ax: Axes, share: float = 0.4) -> None:
    """Keep the names at the vertical axis within this share of the chart's width."""
    add_fit(ax, partial(_fit_row_names, share=share), first=True)


def _fit_row_names(room: Room, share: float) -> None:
    names, pitch = _names_and_pitch(room, room.ax.yaxis)
    width = share * room.width
    for size in np.arange(float(names[0].get_fontsize()), SMALLEST_SIZE, -0.5) if names else ():
        if (lines := int(pitch / (LINE_HEIGHT * size + 0.5))) and room.texts.fit(names, width, min(lines, 3), size):
            for name in names:
                adjust(name, fontsize=size)
            return
    _force_small(room, names, width, pitch)


def fit_column_names(ax: Axes, axis: Axis | None = None) -> None:
    """Wrap the names at a horizontal axis, or else turn them upright."""
    add_fit(ax, partial(_fit_column_names, axis=axis or ax.xaxis), first=True)


def _fit_column_names(room: Room, axis: Axis) -> None:
    names, pitch = _names_and_pitch(room, axis)
    is_turned_by_user = any(name.get_rotation() for name in names)
    if not is_turned_by_user and not room.texts.fit(names, pitch - _GAP - 1, 3):
        for name in names:
            adjust(name, rotation=90)
        _force_small(room, names, max(_UPRIGHT_SHARE * room.height, _LEAST_UPRIGHT), pitch)
    if axis is not room.ax.xaxis:
        _thin_out(room, axis)


def _force_small(room: Room, names: list[Text], length: float, pitch: float) -> None:
    for name in names:
        adjust(name, fontsize=min(SMALLEST_SIZE, float(name.get_fontsize())))
    room.texts.force(names, length, int(np.clip(pitch / (LINE_HEIGHT * SMALLEST_SIZE + 0.5), 1, 3)))


def _names_and_pitch(room: Room, axis: Axis) -> tuple[list[Text], float]:
    """Return the ticks' labels as they were given, and the least distance between two of them."""
    restore(*(label for tick in axis.get_major_ticks() for label in (tick.label1, tick.label2)))
    is_across = axis is axis.axes.xaxis
    length, view = (room.box.width, room.ax.get_xlim()) if is_across else (room.box.height, room.ax.get_ylim())
    steps = np.diff(np.sort(axis.get_majorticklocs())) / np.ptp(view)
    return axis.get_majorticklabels(), length * steps.min(initial=1)


def fit_note(room: Room, note: Annotation) -> None:
    """Wrap a note, and put it under the rest of the chart."""
    if note.axes and note.get_visible():
        restore(note)
        left, right = room.span
        if not room.texts.fit([note], right - left, note.get_text().count("\n") + 1):
            adjust(note, fontsize=min(SMALLEST_SIZE, float(note.get_fontsize())))
            room.texts.force([note], right - left, 10)
        note.xyann, note.anncoords = room.put_below(note)
