"""The units of time in a table's headers, such as `Duration (min)` and `due_h`."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.tables import column_name

_SPELLINGS = {
    "milliseconds": "ms|msecs?|milliseconds?|毫秒",
    "seconds": "s|secs?|seconds?|sek|sekunden|segundos|secondes|秒|с|сек",  # noqa: RUF001
    "minutes": "m|mn|mins?|minutes?|minuten|minutos|minuti|分钟?|분|мин",
    "hours": "h|hrs?|hours?|std|stunden|horas|heures|ore|小?时|時間|시간|ч|час",
    "shifts": "shifts?|班",
    "days": "d|(work(ing)?_?)?days?|tage?|d[ií]as|jours|天|日|일|дни|дн",
    "weeks": "wks?|weeks?|wochen|semanas|semaines|周",
    "months": "months?|monate|meses|mois|月",
}
# The longer units are missing: a day may be 8 hours of work or 24.
_MILLISECONDS = {"milliseconds": 1, "seconds": 1000, "minutes": 60_000, "hours": 3_600_000}
_UNIT = f"_(in_)?(?P<unit>{'|'.join(_SPELLINGS.values())})"
_SUFFIX, _FIRST_WORD = re.compile(f"{_UNIT}$"), re.compile(f"{_UNIT}(_|$)")
_WITH_UNIT = re.compile(r"([0-9][0-9.,]*) ?([^\W\d]+)\.?")
MINUTES_AND_SECONDS = re.compile(
    r"(?<![a-z:])m(m|ins?|inut[a-z]+)? ?: ?s(s|e[ckg]([ou]nd[a-z]*|s)?)?(?![a-z])|\bmmss\b|分 ?[:：] ?秒",  # noqa: RUF001
    re.IGNORECASE,
)
_Key = TypeVar("_Key")


class TimeColumn(NamedTuple):
    """The header of a column of times, and its unit as `unit_of` gives it."""

    header: str
    unit: str


def _unit_named(word: str) -> str:
    return next((unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, word)), "")


def is_unit(cell: str) -> bool:
    """Whether a cell is a unit of time and nothing else."""
    word = cell.strip("()[]. ").casefold().removeprefix("in ")
    return bool(_unit_named(word) or re.fullmatch("hh?:mm(:ss)?|mm?:ss|min:sec", word))


def split_unit(text: str) -> tuple[str, str]:
    """Split a cell such as `90 min`. Any other has no unit."""
    unit = _unit_named(found[2].casefold()) if (found := _WITH_UNIT.fullmatch(text)) else ""
    return (found[1], unit) if found and unit else (text, "")


def without_unit(header: str, neighbours: Iterable[str]) -> str:
    """A column's name without a unit at its end. Beside `due_max`, the end of `due_min` is no unit."""
    name = column_name(header)
    is_least = name.endswith("_min") and sum(column_name(each).startswith(name[:-3]) for each in neighbours) > 1
    return name if is_least else _SUFFIX.sub("", name)


def unit_of(header: str) -> str:
    """The unit's name; or else what stands in the brackets, which may be a unit that is not known; or nothing."""
    remark = re.search(r"[(\[](.*)", unicodedata.normalize("NFKC", header))
    words = f"_{column_name(remark[1] if remark else re.sub('(?<=[a-z])(?=[A-Z])', ' ', header))}"
    in_name = _SUFFIX.search(words) or (_FIRST_WORD.match(words) if words.find("_", 1) > 4 else None)
    if not (found := _FIRST_WORD.match(words) if remark else in_name):
        return words[1:] if remark else ""
    return _unit_named(found["unit"])


def known_unit(header: str) -> str:
    return unit if (unit := unit_of(header)) in _SPELLINGS else ""


def unit_factors(columns: Mapping[_Key, TimeColumn], warn: Callable[[str], None]) -> dict[_Key, int]:
    """For each column of times, the factor to the finest of their units, which keeps every number exact.

    The first column has the durations, and one that names no unit is taken to have theirs.
    """
    named = [column for column in columns.values() if column.unit]
    known = {column.unit for column in named if column.unit in _SPELLINGS}
    listing = ", ".join(brief(column.header) for column in named)
    durations = next(iter(columns.values()), TimeColumn("", ""))
    if len(known) < 2:
        if len({column.unit for column in named}) > 1 or (known and not durations.unit):
            listing = ", ".join(brief(column.header) for column in dict.fromkeys([durations, *named]))
            warn(f"the times under {listing} are all taken to be in one unit; if they are not, convert them")
        return dict.fromkeys(columns, 1)
    if vague := next((column.unit for column in named if column.unit not in _MILLISECONDS), None):
        raise InputError(f"{listing} are in different units, and {vague} have no one length of work; use one unit")
    if bare := next((column.header for column in columns.values() if not column.unit), None):
        raise InputError(f"{listing} are in different units, and {brief(bare)} names none; add its unit to it")
    finest = min(known, key=_MILLISECONDS.__getitem__)
    if finest != durations.unit:
        warn(f"{listing} are in different units, so all times and results are in {finest}")
    return {key: _MILLISECONDS[column.unit] // _MILLISECONDS[finest] for key, column in columns.items()}
