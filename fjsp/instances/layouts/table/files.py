"""Reads an instance from a CSV file or a workbook: chooses the sheet of its operations, and then reads the others."""

import re
from collections.abc import Iterable, Sequence
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.sheets import MOST_TITLE_ROWS, Sheet, delimited_sheet
from fjsp.inputs.tables import Roles, Table
from fjsp.inputs.workbooks import read_sheets
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.options import Format, note_roles
from fjsp.instances.layouts.table.building import read_tables
from fjsp.instances.layouts.table.further_sheets.reading import FurtherSheetReader, is_remark
from fjsp.instances.layouts.table.headers.delimiters import delimiter_in
from fjsp.instances.layouts.table.headers.finding import from_header, roles_on
from fjsp.instances.layouts.table.headers.optional_columns import assign_columns, unread_columns
from fjsp.instances.layouts.table.headers.roles import COLUMNS, DURATIONS, ROLES
from fjsp.instances.layouts.table.operation_sheets import SeveralShops, choose_operations
from fjsp.instances.layouts.table.values.units import MINUTES_AND_SECONDS
from fjsp.model.instance import Instance


class TableOptions(NamedTuple):
    """What the user has said of a table: its columns' roles, its decimal mark, and what its matrix is."""

    roles: Roles
    mark: str | None
    format: Format


def read_delimited(text: str, name: str, numbers: NumberReader, how: TableOptions) -> Instance:
    return _read([delimited_sheet(text, delimiter_in(text, how.roles))], None, name, numbers, how)


def read_workbook(path: Path, pick: str | None, name: str, numbers: NumberReader, how: TableOptions) -> Instance:
    """Read a workbook. `pick` names the sheet of the operations."""
    sheets = read_sheets(path)
    if pick is not None and pick.lower() not in (sheet.title.lower() for sheet in sheets):
        raise InputError(f"no sheet is named {pick!r}; there are {brief(', '.join(sheet.title for sheet in sheets))}")
    try:
        return _read(sheets, pick, name, numbers, how)
    except SeveralShops as several:
        raise InputError(
            f"{len(several.args)} sheets have such a table; pick one, as in {path.name}:{several.args[0]}"
        ) from None


def _read(sheets: list[Sheet], pick: str | None, name: str, numbers: NumberReader, how: TableOptions) -> Instance:
    remarks = [" ".join(row.cells) for sheet in filter(is_remark, sheets) for row in sheet.rows[:MOST_TITLE_ROWS]]
    found = (from_header(sheet, how.roles) for sheet in sheets)
    headed = [sheet._replace(captions=(*sheet.captions, *remarks)) for sheet in found if sheet]
    roles = _checked_roles(headed, how.roles)
    table, titles, other_shops = choose_operations(headed, pick, roles, how.format, numbers)
    _heed_clock_format(table, (text for sheet in headed if sheet.title in titles for text in sheet.captions))
    unread = list(assign_columns(table, roles, COLUMNS))
    others = [sheet for sheet in sheets if sheet.title not in (*titles, *other_shops)]
    further = FurtherSheetReader(table, roles, numbers).read(others, other_shops)
    for message in (*table.doubts, *unread, *unread_columns(table, roles)):
        numbers.warn_always(message)
    instance = read_tables(table, further, name, numbers, how.mark)
    if table.notes:
        numbers.warn_always("; ".join(table.notes))
    return instance


def _heed_clock_format(table: Table, captions: Iterable[str]) -> None:
    """Let a title such as `Times in mm:ss` hold for the durations, unless their header names a format."""
    if any(map(MINUTES_AND_SECONDS.search, captions)):
        for role in table.header.cells.keys() & {*DURATIONS, "setup"}:
            table.header.cells[role] += " (mm:ss)" * (":" not in table.header.cells[role])


def _checked_roles(sheets: Sequence[Sheet], roles: Roles) -> Roles:
    """Check that the roles and their headers exist. A note that is no header may be several, with commas between."""

    def exists(header: str) -> bool:
        return not sheets or any(roles_on(sheet, {"note": header}) for sheet in sheets)

    notes = [header for role, header in roles.items() if re.fullmatch("note[0-9]*", role)]
    roles = {role: header for role, header in roles.items() if not re.fullmatch("note[0-9]*", role)}
    for role in roles:
        if role not in ROLES:
            raise unknown("role of a column", role, ROLES)
    roles |= note_roles([each.strip() for text in notes for each in ([text] if exists(text) else text.split(","))])
    for header in filterfalse(exists, roles.values()):
        with located(sheets[0].rows[0].place):
            raise unknown("column", header, dict.fromkeys(c for each in sheets for c in each.rows[0].cells if c))
    return roles
