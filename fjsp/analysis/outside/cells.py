"""The cells of a table of results, as papers print them: `945*`, `945,2 ± 3,1`, `(20, 28, 37)` or a dash."""

import re
from fractions import Fraction
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.instances.layouts.numbers import LARGEST, NUMBER, NumberReader
from fjsp.instances.layouts.table.values.cells import narrow, parts_in
from fjsp.instances.layouts.table.values.decimal_marks import read_number
from fjsp.model.tfn import duration

_PLUS_MINUS = re.compile(r"\$?\\pm\b\$?|\$?\\pm(?=[0-9])|\+/?-(?=[\s0-9.])|\+/?\N{MINUS SIGN}")
_EMPHASIS = re.compile(r"\\(?:textbf|mathbf|textit|emph|underline|bm)\{([^{}]*)\}|\*\*(.+?)\*\*")
_FOOTNOTE_MARK = re.compile(r"\^\{[^{}]*\}|\^\S|[*†‡§$ᵃᵇᶜᵈ¹²³]|\\bf(series)?\b|[{}]")
_BLANK = re.compile(r"[-\N{EN DASH}\N{EM DASH}/?.]*|#?n[./]?a\.?|nan|none|null", re.IGNORECASE)
_IN_BRACKETS_AFTER = re.compile(r"(.*[0-9)\]]) ?[(\[] ?±? ?([^()\[\]]+?) ?[)\]]")
_TRIPLE_OR_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([, ][0-9]{3}){2}([.,][0-9]+)?")


class Figure(NamedTuple):
    """A number as it was printed."""

    value: float
    rounding: float
    """Half a unit of its last digit."""
    is_fuzzy: bool


class _UnroundedNumbers(NumberReader):
    """Keeps all decimals, since a mean has more of them than a duration may."""

    def time(self, text: str) -> Fraction:
        if len(text) > 100 or not NUMBER.fullmatch(text) or abs(Fraction(text)) > LARGEST:
            raise InputError(f"expected a number, got {brief(text)}; leave the cell empty if there is no result")
        return Fraction(text)


def without_emphasis(text: str) -> str:
    """Remove the bold and italics of LaTeX and Markdown, and write each plus-minus sign alike."""
    plain = _EMPHASIS.sub(lambda found: "".join(filter(None, found.groups())), narrow(text))
    return _PLUS_MINUS.sub("±", plain).strip()


def figures_in(cell: str, has_two: bool = False) -> list[str]:
    """Split a cell into its figures: none, one or two. `has_two` is whether its header names two."""
    text = _FOOTNOTE_MARK.sub("", without_emphasis(cell)).replace("\N{MINUS SIGN}", "-").strip()
    if bracketed := _IN_BRACKETS_AFTER.fullmatch(text):
        parts = list(bracketed.groups())
    else:
        parts = [part.strip() for part in re.split("[±/]" if has_two else "±", text, maxsplit=1)]
    return [] if _BLANK.fullmatch(text) else parts[:1] if _BLANK.fullmatch(parts[-1]) else parts


def numbers_in(figure: str) -> list[str]:
    """Split a fuzzy number into its three parts. Any other figure is its only part."""
    parts = parts_in(figure)
    return parts if len(parts) == 3 and not _TRIPLE_OR_THOUSANDS.fullmatch(figure) else [figure]


def has_figure(cell: str) -> bool:
    return any(re.fullmatch(r"[-+(\[<]? ?\.?[0-9][-+0-9eE.,;/' ]*[)\]>]?", each) for each in figures_in(cell)[:1])


def is_word(cell: str) -> bool:
    """Whether a cell is neither empty, nor a dash or the like, nor a figure."""
    return bool(figures_in(cell)) and not has_figure(cell)


def read_figure(text: str, mark: str) -> Figure:
    """Read a number, or a triangular fuzzy number as its expected value. `mark` is the decimal mark."""
    if _TRIPLE_OR_THOUSANDS.fullmatch(text) and text[:3].isdigit() and text[:3] <= text[4:7] <= text[8:11]:
        raise InputError(
            f"{text} may be one number or three; put a fuzzy one in brackets, and write no thousands marks"
        )
    parts = numbers_in(text)
    values = [read_number(part, mark, _UnroundedNumbers("")) for part in parts]
    value = duration(*values).expected if values[1:] else values[0]
    return Figure(float(value), max(_rounding(part, mark) for part in parts), len(set(values)) > 1)


def _rounding(number: str, mark: str) -> float:
    digits, _, exponent = number.lower().partition("e")
    return 0.5 * 10.0 ** min(int(exponent or 0) - len(digits.partition(mark)[2]), 15)
