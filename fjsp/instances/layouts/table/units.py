"""The units of time in a table's headers, such as `Duration (min)` and `due_h`."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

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


def without_unit(header: str, neighbours: Iterable[str]) -> str:
    """A column's name without a unit at its end. Beside `due_max`, the end of `due_min` is no unit."""
    name = column_name(header)
    is_least = name.endswith("_min") and sum(column_name(each).startswith(name[:-3]) for each in neighbours) > 1
    return name if is_least else _SUFFIX.sub("", name)


def _unit_of(header: str) -> str:
    """The unit's name; or else what stands in the brackets, which may be a unit that is not known; or nothing."""
    remark = re.search(r"[(\[](.*)", unicodedata.normalize("NFKC", header))
    words = f"_{column_name(remark[1] if remark else re.sub('(?<=[a-z])(?=[A-Z])', ' ', header))}"
    in_name = _SUFFIX.search(words) or (_FIRST_WORD.match(words) if words.find("_", 1) > 4 else None)
    if not (found := _FIRST_WORD.match(words) if remark else in_name):
        return words[1:] if remark else ""
    return next(unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, found["unit"]))


def unit_factors(headers: Mapping[str, str], duration: str, warn: Callable[[str], None]) -> dict[str, int]:
    """For each column of times, the factor to the finest of their units, which keeps every number exact.

    A column that names no unit is taken to have that of the column `duration`.
    """
    named = {role: unit for role, header in headers.items() if (unit := _unit_of(header))}
    known = {role: unit for role, unit in named.items() if unit in _SPELLINGS}
    listing = ", ".join(brief(headers[role]) for role in named)
    if len(set(known.values())) < 2:
        if len(set(named.values())) > 1 or (known and duration not in named):
            listing = ", ".join(brief(headers[role]) for role in dict.fromkeys([duration, *named]))
            warn(f"the times under {listing} are all taken to be in one unit; if they are not, convert them")
        return dict.fromkeys(headers, 1)
    if vague := next((unit for unit in named.values() if unit not in _MILLISECONDS), None):
        raise InputError(f"{listing} are in different units, and {vague} have no one length of work; use one unit")
    if bare := next((header for role, header in headers.items() if role not in named), None):
        raise InputError(f"{listing} are in different units, and {brief(bare)} names none; add its unit to it")
    finest = min(known.values(), key=_MILLISECONDS.__getitem__)
    if finest != known[duration]:
        warn(f"{listing} are in different units, so all times and results are in {finest}")
    return {role: _MILLISECONDS[unit] // _MILLISECONDS[finest] for role, unit in known.items()}
