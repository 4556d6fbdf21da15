"""Tells whether a table's numbers have decimal points or decimal commas. It never guesses where that would matter."""

import re
from collections.abc import Iterable

from fjsp.inputs.errors import InputError, brief
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.tfn import Exact

_OTHER = {".": ",", ",": "."}
_GROUPED = {
    mark: re.compile(rf"[1-9][0-9]{{0,2}}([{other} '][0-9]{{3}})+([{mark}][0-9]*)?") for mark, other in _OTHER.items()
}


def _fits(text: str, mark: str) -> bool:
    return (_OTHER[mark] not in text and text.count(mark) < 2) or bool(_GROUPED[mark].fullmatch(text))


def decimal_mark(numbers: Iterable[tuple[str, str]], delimiter: str) -> str:
    """Tell the mark from the place and the text of each number in a file."""
    cells = [cell for cell in numbers if re.fullmatch(r"[0-9]*[.,][0-9.,]*([eE][-+]?[0-9]+)?", cell[1])]
    against = {mark: next((cell for cell in cells if not _fits(cell[1], mark)), None) for mark in _OTHER}
    if against["."] and against[","]:
        (place, text), (other_place, other) = against["."], against[","]
        if not delimiter:
            raise InputError(f"{place}: {brief(text)} is text with a decimal comma, among numbers; make it a number")
        raise InputError(f"{place}: {brief(text)} and {brief(other)} ({other_place}) cannot have the same decimal mark")
    if against["."] or against[","]:
        return "," if against["."] else "."
    usual = "," if delimiter == ";" else "."
    for place, text in cells:
        if _OTHER[usual] in text:
            raise InputError(
                f"{place}: {text} can be read in two ways, with decimals or with thousands;"
                " say which mark is the decimal one, with --format table-point or --format table-comma"
            )
    return usual


def read_number(text: str, mark: str, numbers: NumberReader) -> Exact:
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{4}", text):
        raise InputError(f"expected a number, got the date {brief(text)}; count from time 0, in the durations' unit")
    if not _fits(text, mark):
        raise InputError(f"expected a number with {mark!r} as its decimal mark, got {brief(text)}")
    digits = re.sub(f"[{_OTHER[mark]} ']", "", text) if _GROUPED[mark].fullmatch(text) else text
    return numbers.time(digits.replace(",", "."))
