"""Wraps, shrinks and shortens texts for the room that they have. `get_text` still gives the whole text."""

import re
import zlib
from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

SMALLEST_SIZE = 7.0
LINE_HEIGHT = 1.2
"""In multiples of the font's size."""
_FEWEST_LETTERS = 4
_CLAUSES = re.compile(r"(?<=:) | (?=\()")
_BREAKS = re.compile(r"(?<=[ _/…])|(?<=[a-z][.-])(?=[a-z])")


def adjust(text: Text, **properties: Any) -> None:
    """Change a text's properties until it is restored."""
    changes = vars(text).setdefault("fitted_properties", {})
    for name, value in properties.items():
        changes[name] = changes.get(name, [getattr(text, f"get_{name}")()])[0], value
        getattr(text, f"set_{name}")(value)


def restore(*texts: Text, only: str | None = None) -> None:
    """Undo the fitting, or `only` what it did to one property, but keep what the user has set since."""
    for text in texts:
        if not only:
            vars(text).pop("fitted_lines", None)
        changes = vars(text).get("fitted_properties", {})
        for name in [name for name in changes if only in (None, name)]:
            before, after = changes.pop(name)
            if getattr(text, f"get_{name}")() == after:
                getattr(text, f"set_{name}")(before)


def shown_text(text: Text) -> str:
    """Return the lines that are drawn."""
    return str(vars(text).get("fitted_lines", {}).get(text.get_text(), text.get_text()))


def show_fitted_lines(artist: Artist) -> None:
    """Give a text, or those of a legend, the fitted lines just while it is drawn or measured.

    Matplotlib's own wrapping knows only the figure's edge, and not that of a panel.
    """
    for method in ("draw", "get_window_extent", "get_tightbbox"):
        vars(artist)[method] = partial(_with_fitted_lines, artist, method)


def _with_fitted_lines(artist: Artist, method: str, *arguments: Any, **options: Any) -> Any:
    whole = {text: text.get_text() for text in artist.findobj(Text)}
    try:
        for text in whole:
            text.set_text(shown_text(text))
        return getattr(type(artist), method)(artist, *arguments, **options)
    finally:
        for text, letters in whole.items():
            text.set_text(letters)


def escaped(name: str) -> str:
    """Escape dollar signs, which Matplotlib would read as mathematics."""
    return name.replace("$", r"\$")


def cut_with_hash(name: str, most: int) -> str:
    """Shorten a name. A few digits of a hash keep apart names that differ only in what is cut."""
    cut = f"{name[: most // 3]}…{zlib.crc32(name.encode(errors='replace')) % 4096:03x}…{name[most // 3 - most + 5 :]}"
    return name if len(name) <= most else cut


def _shortened(names: list[str], most: int) -> list[str]:
    """Cut the names to so many letters, at a place where they still differ afterwards."""
    for head in sorted(range(most), key=lambda head: abs(head - 0.4 * most)):
        cut = [name if len(name) <= most else f"{name[:head]}…{name[len(name) - most + head + 1 :]}" for name in names]
        if len(set(cut)) == len(set(names)):
            return cut
    return [cut_with_hash(name, max(most, 9)) for name in names]


def _is_typeset(text: Text) -> bool:
    """Whether the user has given mathematics or LaTeX, which a cut would break."""
    return text.get_usetex() or (text.get_parse_math() and len(re.findall(r"(?<!\\)\$", text.get_text())) > 1)


def _letters_of(text: Text) -> str:
    return text.get_text().replace(r"\$", "$") if text.get_parse_math() else text.get_text()


class TextFitter:
    """Measures and fits texts as one renderer draws them. All lengths are in points."""

    def __init__(self, renderer: RendererBase, dpi: float) -> None:
        self.renderer, self.points_per_pixel = renderer, 72 / dpi
        self._widths: dict[tuple[str, FontProperties], float] = {}

    def width(self, text: Text, size: float, line: str | None = None) -> float:
        """Return the width of a line, or of the whole text, in the text's font at this size."""
        if line is None:
            return max(self.width(text, size, each) for each in _letters_of(text).split("\n"))
        (font := text.get_fontproperties().copy()).set_size(size)
        if (line, font) not in self._widths:
            pixels = self.renderer.get_text_width_height_descent(line, font, False)[0] if line else 0
            self._widths[line, font] = pixels * self.points_per_pixel
        return self._widths[line, font]

    def fit(self, texts: Sequence[Text], width: float, lines: int = 1, smallest: float = SMALLEST_SIZE) -> bool:
        """Wrap the texts between words, at the largest size at which all fit. Return whether there is one."""
        texts = [text for text in texts if text.get_text() and not _is_typeset(text)]
        size, names = max((float(text.get_fontsize()) for text in texts), default=0), list(map(_letters_of, texts))
        while not (wrapped := self._wrap_all(texts, names, size, width, lines)) and size > smallest:
            size = max(size - 0.5, smallest)
        self._show(texts, wrapped, size)
        return len(wrapped) == len(texts)

    def force(self, texts: Sequence[Text], width: float, lines: int = 1) -> None:
        """Fit the texts, if need be by breaking words and by leaving out their middle."""
        if self.fit(texts, width, lines):
            return
        texts = [text for text in texts if text.get_text() and not _is_typeset(text)]
        size, names = min(SMALLEST_SIZE, float(texts[0].get_fontsize())), list(map(_letters_of, texts))

        def wrapped(most: int) -> list[str]:
            cut = _shortened([name.replace("\n", " ") for name in names], most)
            return self._wrap_all(texts, cut, size, width, lines, break_words=True)

        lengths = range(max(_FEWEST_LETTERS, *map(len, names)), _FEWEST_LETTERS - 1, -1)
        most = lengths[min(bisect_left(lengths, True, key=lambda most: bool(wrapped(most))), len(lengths) - 1)]
        self._show(texts, wrapped(most) or _shortened(names, most), size)

    def _show(self, texts: Sequence[Text], shown: list[str], size: float) -> None:
        for text, lines in zip(texts, shown, strict=False):
            vars(text)["fitted_lines"] = {text.get_text(): escaped(lines) if text.get_parse_math() else lines}
            show_fitted_lines(text)
            adjust(text, fontsize=size)

    def _wrap_all(
        self, texts: Sequence[Text], names: list[str], size: float, width: float, most: int, break_words: bool = False
    ) -> list[str]:
        """Return the names in at most so many lines each, or nothing if one does not fit."""
        wrapped = []
        for text, name in zip(texts, names, strict=True):
            lines = [line for part in name.split("\n") for line in self._wrap(text, part, size, width, break_words)]
            if len(lines) > most or any(self.width(text, size, line) > width for line in lines):
                return []
            wrapped.append("\n".join(lines))
        return wrapped

    def _wrap(self, text: Text, line: str, size: float, width: float, break_words: bool) -> list[str]:
        if self.width(text, size, line) <= width:
            return [line]
        halves = _CLAUSES.split(line, 1)
        if all(self.width(text, size, each) <= width for each in halves):
            return halves
        lines = [""]
        for word in _BREAKS.split(line):
            for piece in word if break_words and self.width(text, size, word.rstrip()) > width else [word]:
                if lines[-1] and self.width(text, size, (lines[-1] + piece).rstrip()) > width:
                    lines.append("")
                lines[-1] += piece
        return [each.strip() for each in lines if each.strip()]
