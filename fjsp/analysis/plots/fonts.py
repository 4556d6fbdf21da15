"""The charts' fonts: their sizes, and further fonts for letters that Matplotlib's own lacks, such as Chinese ones."""

import unicodedata
from contextlib import suppress
from functools import cache

from matplotlib import font_manager, rcParams, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from fjsp.inputs.errors import warn

FONT_SIZES = {
    "axes.titlesize": 10,
    "axes.labelsize": 9,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "legend.fontsize": 8,
}
_PLACEHOLDERS = "Last Resort"
"""Matplotlib's font of boxes. If a text names it, Matplotlib does not warn of each letter."""
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH", "BOPOMOFO")
_REGULAR = 400
_advised: set[str] = set()


class _FontAdvice(Artist):
    """Names a font to install when the figure is drawn, unless it is an SVG whose viewer draws the text."""

    def __init__(self, letters: set[str]) -> None:
        super().__init__()
        self._letter = min(letters)
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        script = unicodedata.name(self._letter, "").partition(" ")[0]
        is_cjk = script in _EAST_ASIAN
        font, package = ("Noto Sans CJK", "fonts-noto-cjk") if is_cjk else ("one of the Noto fonts", "fonts-noto-core")
        if package not in _advised and not (format_of(self) == "svg" and rcParams["svg.fonttype"] == "none"):
            _advised.add(package)
            warn(
                f"no font on this machine has letters such as {self._letter!r}, so charts show boxes for them; install"
                f" {font} (on Debian and Ubuntu: apt install {package}) and draw them again"
            )


def font_size(setting: str) -> float:
    """Return the size in points for one of Matplotlib's settings: the user's if there is one, or else ours."""
    if all(rcParams[key] == rcParamsDefault[key] for key in (setting, "font.size")):  # type: ignore[index]
        return FONT_SIZES[setting]
    return FontProperties(size=rcParams[setting]).get_size_in_points()  # type: ignore[index]


def add_fallback_fonts(figure: Figure) -> None:
    """Give each text that its font cannot show the further fonts that it needs."""
    lacking = {text: letters for text in figure.findobj(Text) if (letters := _lacking_letters(text))}
    if not lacking:
        return
    # One choice for the whole figure, so that its names look alike.
    families, missing = _families_for(set().union(*lacking.values()))
    if missing:
        families += [family for family in font_manager.get_font_names() if family.startswith(_PLACEHOLDERS)]
        if not any(isinstance(each, _FontAdvice) for each in figure.artists):
            figure.add_artist(_FontAdvice(missing))
    for text in lacking:
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))


def format_of(artist: Artist) -> str:
    """Return what an artist is being drawn as: `pdf`, `ps`, `svg`, `agg` and so on."""
    assert artist.figure is not None
    return type(artist.figure.canvas).__name__.lower().removeprefix("figurecanvas")


def is_truetype(font: FontProperties) -> bool:
    """Whether a font and its fallbacks can be embedded as TrueType. Noto Sans CJK, for one, cannot."""
    choices = [font.copy() for _ in font.get_family()]
    for choice, family in zip(choices, font.get_family(), strict=True):
        choice.set_family(family)
    return all(_has_truetype_outlines(font_manager.findfont(choice)) for choice in choices)


@cache
def _has_truetype_outlines(file: str) -> bool:
    profile = FT2Font(file).get_sfnt_table("maxp")
    # Only TrueType outlines have a count of points.
    return bool(profile and profile["maxPoints"])


def _lacking_letters(text: Text) -> set[str]:
    letters = {letter for letter in text.get_text() if not letter.isascii() and letter.isprintable()}
    return letters and letters - _letters_of(font_manager.findfont(text.get_fontproperties()))


def _families_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """Return few families that have these letters, and the letters that none has."""
    fonts, chosen = _installed_fonts(), []
    while fonts and letters:
        family = max(fonts, key=lambda family: len(letters & _letters_of(fonts[family])))
        if letters.isdisjoint(_letters_of(fonts[family])):
            break
        chosen.append(family)
        letters = letters - _letters_of(fonts[family])
    return chosen, letters


@cache
def _installed_fonts() -> dict[str, str]:
    """Return the file of each family's regular font, with the sans-serif and the simplified Chinese ones first."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, and so does not know those that were installed later.
    for file in sorted(set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(file)
    entries = sorted(
        (entry for entry in manager.ttflist if entry.style == "normal" and not entry.name.startswith(_PLACEHOLDERS)),
        key=lambda entry: (
            "Sans" not in entry.name,
            "Mono" in entry.name,
            not entry.name.endswith(" SC"),
            entry.name,
            entry.weight != _REGULAR,
            entry.fname,
        ),
    )
    fonts: dict[str, str] = {}
    for entry in entries:
        fonts.setdefault(entry.name, entry.fname)
    return fonts


@cache
def _letters_of(file: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, FT2Font(file).get_charmap()))
    except (OSError, RuntimeError, ValueError):  # It was removed or damaged after Matplotlib listed it.
        return frozenset()
