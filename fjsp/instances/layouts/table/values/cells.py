"""Cells that hold more than a plain number: a triple, an interval, a clock time or a number with its unit."""

import re
from collections.abc import Sequence

PART_MARK = "~"
"""What stands between the parts of a fuzzy time, once it is known to be one."""
CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,6})?))?")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3010: 0x5B, 0x3011: 0x5D}
_NUMBER = r"[0-9]+(?:[.,:][0-9]+){0,2}"
_IN_BRACKETS = re.compile(r"[(\[{<]\s*([^()\[\]{}<>]*)[)\]}>]")
_RANGE = re.compile(r"\s?(?:[-\N{EN DASH}\N{EM DASH}~至到]|\.\.|to)\s?")
_DATE = re.compile(r"[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}|[0-9]{1,2}[-/][0-9]{1,2}[-/][0-9]{4}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([, ][0-9]{3})+([.,][0-9]+)?")
_TIME = re.compile(r"[(\[{<]? ?-?\.?[0-9][-0-9.,:;/|~ \N{EN DASH}()\[\]{}>eE+]*(?:[^\W\d]{1,7})?")


def narrow(text: str) -> str:
    """Replace the full-width digits and signs of East Asian keyboards."""
    return text if text.isascii() else text.translate(_NARROW)


def looks_like_time(text: str) -> bool:
    return bool(_TIME.fullmatch(narrow(text)))


def parts_in(text: str) -> list[str]:
    """Split a cell that could be an interval, a triple or a trapezoid. Any other is its only part."""
    if text.isdigit() or len(text) > 200 or _DATE.fullmatch(text):
        return [text]
    bracketed = _IN_BRACKETS.fullmatch(text)
    inside = bracketed[1].strip() if bracketed else text
    is_range = bool(_RANGE.search(inside))
    separator = next((each for each in (r" ?[;/|、] ?", r" ?, ", " ", ",") if re.search(each, inside)), ",")
    parts = _RANGE.split(inside) if is_range else re.split(separator, inside)
    if separator == " ?, " and not is_range and bracketed and len(parts) == 2:
        parts = re.split(" ?, ?", inside)
    # Without brackets, two numbers may be a fraction or have a decimal comma.
    fits = len(parts) in (3, 4) or (len(parts) == 2 and (bracketed or is_range))
    return parts if fits and all(re.fullmatch(_NUMBER, part) for part in parts) else [text]


def _rises(parts: Sequence[str]) -> bool:
    keys = [[n.zfill(20) for n in re.split("[.,]", part)[0].split(":")] for part in parts]
    return keys == sorted(keys)


def fuzzy_cells(cells: Sequence[tuple[str, int]]) -> dict[tuple[str, int], str]:
    """Find the fuzzy times among a column's cells, each given with the number of machines in its row.

    Returns them with `PART_MARK` between their parts. Three numbers beside three machines may be a time for each,
    and `100,200,300` may be one number: those count as fuzzy where the column has others that surely are.
    """
    found, sure, doubtful = {}, set(), {}
    for text, machines in cells:
        groups = re.findall(r"[(\[][^()\[\]]*[)\]]", text) if machines > 1 else []
        if len(groups) == machines and not re.sub(r"[(\[][^()\[\]]*[)\]]|[\[\];,/| ]", "", text):
            found[text, machines] = ";".join(PART_MARK.join(parts_in(group)) for group in groups)
        elif len(parts := parts_in(text)) > 1 and (machines < 2 or _rises(parts)):
            if _THOUSANDS.fullmatch(text) or (len(parts) == machines and not _RANGE.search(text)):
                doubtful[text, machines] = parts
            elif machines < 2 or len(parts) == 3 or _RANGE.search(text) or text.startswith("["):
                found[text, machines] = PART_MARK.join(parts)
                sure.add(len(parts))
    are_close = (_rises(parts) and len(parts[0]) > 1 and machines < 2 for (_, machines), parts in doubtful.items())
    if len(doubtful) == len(cells) and all(are_close):
        sure.add(3)
    return found | {key: PART_MARK.join(parts) for key, parts in doubtful.items() if len(parts) in sure}
