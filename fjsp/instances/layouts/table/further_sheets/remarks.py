"""The text around the numbers on a sheet of set-ups, transport times or powers, which may change what they mean."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from fjsp.inputs.errors import brief
from fjsp.inputs.sheets import Sheet, SheetRow
from fjsp.inputs.tables import REMARK, Table
from fjsp.instances.layouts.table.further_sheets.from_to import SheetNotUnderstood, is_list, rest_of_title
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.roles import DURATIONS
from fjsp.instances.layouts.table.headers.vocabulary import bare, is_nothing
from fjsp.instances.layouts.table.shapes.matrices import without_own_unit
from fjsp.instances.layouts.table.values.cells import looks_like_time
from fjsp.instances.layouts.table.values.labels import LabelFinder
from fjsp.instances.layouts.table.values.units import MINUTES_AND_SECONDS, is_unit, known_unit

_LONGEST = 500
_MONEY = re.compile(r"[€$£¥₹]|[万千]?元|\b(eur|euros?|usd|dollars?|gbp|chf|cny|rmb|yuan|jpy|inr)\b")
_LENGTH = re.compile(
    r"\b([kcm]m(?! ?:)|(kilo|centi|milli)?met(er|re)s?|ft|feet|yards?|miles?|dist|entfernung)\b|米|公里"
)
_BEFORE_UNIT = re.compile(
    r"(?:^(?=\w+\W*$)|[(\[:=]|\b(?:in|en|em|are|units?|is)\b|单位|單位) ?(?=([^\W\d]+)\b(?! ?[0-9]))"
)
_NO_UNITS = ("second", "shift", "day", "week", "month")
"""As in "in second shift"."""
_AXIS = re.compile(
    r"\b(row|col)(?:umn)?s? ?(?:[:=]|are|is|shows?|gives?) ?(?:the )?"
    r"(?:(next|following|successor|to|target|destination)|previous|preceding|predecessor|from|source|origin)\b"
)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().replace("_", " ")


def text_of(row: SheetRow) -> str:
    return " ".join(filter(None, row.cells)).replace("\n", " ")


def with_whole_remarks(sheet: Sheet) -> Sheet:
    """Put into one cell each remark that has two, such as `Unit:` and `hours`, lest it be taken for the header."""

    def joined(row: SheetRow) -> SheetRow:
        if len(filled := [cell for cell in row.cells if cell]) != 2 or looks_like_time(filled[1]):
            return row
        names_unit = bare(filled[0]) in ("unit", "units", "单位") and (is_unit(filled[1]) or _other_measure(filled[1]))
        is_remark = names_unit or filled[0].endswith(":") or REMARK.fullmatch(bare(filled[0]))
        return row._replace(cells=[f"{filled[0].rstrip(':')}: {filled[1]}"]) if is_remark else row

    return sheet._replace(rows=list(map(joined, sheet.rows)))


def remark_rows(whole: Sheet, header: SheetRow, jobs: LabelFinder) -> list[SheetRow]:
    """Return the rows above the header, and those below it that have one text and are no empty row of a matrix."""
    start = next(n for n, row in enumerate(whole.rows) if row.place == header.place)
    labels = {*header.cells[1:]}
    lone = (row for row in whole.rows[start + 1 :] if sum(map(bool, row.cells)) == 1)
    texts = (row for row in lone if not (looks_like_time(text := text_of(row)) or is_nothing(text) or text in labels))
    return [*whole.rows[:start], *(row for row in texts if not jobs.find(text_of(row)))]


def remarks_beside(sheet: Sheet) -> list[str]:
    """Return the texts to the right of a table: headers with nothing under them, and cells with no header."""
    header, *rows = sheet.rows
    width = max((len(row.cells) for row in rows), default=0)
    firsts = {cell for row in rows for cell in row.cells[:2]}
    texts = [cell for cell in header.cells[width:] if cell not in firsts and " " in cell]
    texts += (cell for row in rows for cell in row.cells[len(header.cells) :])
    return [text for text in texts if text and not looks_like_time(text) and not words.role_of(bare(text))]


def _units_in(text: str) -> set[str]:
    """Return the units that a remark gives, as `in hours` and `Set-up minutes` do, and `two hours ago` does not."""
    if MINUTES_AND_SECONDS.search(plain := _plain(text)):
        return {"mm:ss"}
    found = _BEFORE_UNIT.findall(plain) if rest_of_title(text) else re.findall(r"(?<!per )\b\w+", plain)
    return {known_unit(f"({word})") for word in found if word not in _NO_UNITS} - {""}


def _other_measure(text: str) -> str | None:
    plain = _plain(text)
    if _LENGTH.search(plain) or re.search("distance|距离", plain):
        return "distances"
    return "costs" if _MONEY.search(plain) or words.COSTS.search(plain) else None


def _may_be_metres(text: str) -> bool:
    plain = _plain(text)
    return bool(re.search(r"(^|[(\[:=]|[a-z] |[0-9]) ?m\.?($|[)\]])", plain)) and not words.TIME_TITLE.search(plain)


def check_powers(remarks: Sequence[str], has_watts: bool) -> None:
    if not has_watts and (text := next((text for text in remarks if _other_measure(text) == "costs"), None)):
        raise SheetNotUnderstood(f"{brief(text)} suggests costs; if these are powers, add (kW) to their headers")


def _unit_of_times(headers: Sequence[str], remarks: Sequence[str], is_transport: bool) -> str:
    """Return the unit that only the remarks name, if any. A sheet whose numbers may be no times is not understood.

    The `headers` are the sheet's name and whatever stands over its numbers.
    """
    vague = [text for text in (*headers, *remarks) if is_transport and _may_be_metres(text)]
    named = {known_unit(text): text for text in headers if known_unit(text) and text not in vague}
    said = {unit: text for text in remarks if text not in vague for unit in _units_in(text)}
    if said and len(named | said) > 1:
        listing = " and ".join(map(brief, dict.fromkeys((named | said).values())))
        raise SheetNotUnderstood(f"it names different units, in {listing}; keep one")
    if named or said:
        return "" if named else next(iter(said))
    for text in (*headers, *remarks):
        if measure := _other_measure(text):
            raise SheetNotUnderstood(
                f"{brief(text)} suggests {measure}; give times, and add their unit to the sheet's name, as in (min)"
            )
    if vague:
        raise SheetNotUnderstood(f"the m in {brief(vague[0])} may be metres or minutes; give times, and write min")
    return ""


def check_lengths(cells: Iterable[str]) -> None:
    """Take no cell such as `50 m` for a transport time."""
    for cell in dict.fromkeys(cells):
        if _may_be_metres(cell) or _LENGTH.search(_plain(cell).lstrip("0123456789., ")):
            raise SheetNotUnderstood(f"{brief(cell)} may be a distance; give times, and write min for minutes")


def _check_brackets(header: str, shop_title: str) -> None:
    """Take no header such as `Transport (steps)` for one of times."""
    inside = re.search(r"[(\[](.*)", plain := _plain(header))
    if inside and not known_unit(header) and not words.TIME_TITLE.search(plain):
        is_title = any(map(str.isalpha, inside[1])) and rest_of_title(inside[1]) in ("", rest_of_title(shop_title))
        if not is_title:
            raise SheetNotUnderstood(
                f"the brackets in {brief(header)} have no unit of time; if these are times, name one, as in (min)"
            )


def rows_come_first(remarks: Sequence[str]) -> bool | None:
    """Tell which way a matrix goes, if a remark such as `rows: next job` says so."""
    found = {(axis == "row") != bool(is_next) for text in remarks for axis, is_next in _AXIS.findall(_plain(text))}
    if len(found) > 1:
        raise SheetNotUnderstood(
            "its remarks disagree on what the rows are; write From \\ To in its first cell instead"
        )
    return next(iter(found), None)


def checked_unit(
    sheet: Sheet, columns: dict[int, str], remarks: Sequence[str], shop_title: str, is_transport: bool = False
) -> str:
    """Check that a sheet has times, and return the unit that only its remarks name."""
    header, title = sheet.rows[0], sheet.title
    if listed := is_list(columns):
        headers = [header.cells[index] for index, role in columns.items() if role in DURATIONS]
    else:
        headers = [header.cells[0], *(text for text in header.cells if without_own_unit(text) != text)]
    unit = _unit_of_times([title, *headers], remarks, is_transport)
    if not unit and not any(map(known_unit, (title, *headers))):
        for text in [title] * is_transport + headers * (listed and len(headers) == 1):
            _check_brackets(text, shop_title)
    return unit


def in_unit(table: Table, unit: str) -> Table:
    if unit:
        header = f"{table.title.partition('(')[0].strip()} ({unit})"
        table.header.cells.update(dict.fromkeys(table.header.cells.keys() & {*DURATIONS, "setup"}, header))
        table.notes.append(f"a remark says that they are in {unit}")
    return table
