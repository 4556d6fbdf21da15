"""Reads an instance from a CSV file or a workbook: chooses the sheet of its operations, and then reads the others."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import filterfalse

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.sheets import MOST_TITLE_ROWS, Sheet, delimited_sheet
from fjsp.inputs.spreadsheets import workbook_file
from fjsp.inputs.tables import Roles, Table
from fjsp.inputs.text import name_of
from fjsp.inputs.workbooks import is_workbook, read_sheets
from fjsp.instances.layouts.layout import FileLayout, InstanceFile, Readers, Writer
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.options import note_roles
from fjsp.instances.layouts.table.building import read_tables
from fjsp.instances.layouts.table.further_sheets.reading import FurtherSheetReader, is_remark
from fjsp.instances.layouts.table.headers.delimiters import delimiter_in, is_table
from fjsp.instances.layouts.table.headers.finding import from_header, roles_on
from fjsp.instances.layouts.table.headers.optional_columns import assign_columns, unread_columns
from fjsp.instances.layouts.table.headers.roles import COLUMNS, ROLES, TIMES
from fjsp.instances.layouts.table.headers.vocabulary import WORKED_OUT, bare_header
from fjsp.instances.layouts.table.operation_sheets import choose_operations
from fjsp.instances.layouts.table.values.units import MINUTES_AND_SECONDS
from fjsp.instances.layouts.table.writing import delimited_file, workbook_sheets
from fjsp.model.instance import Instance


def _is_table(file: InstanceFile) -> bool:
    if is_workbook(file.path):
        return True
    return file.pick is None and not file.text.lstrip().startswith("{") and is_table(file.text)


def _readers(file: InstanceFile, mark: str | None = None) -> Readers:
    """`mark` is the decimal mark, if the user has said which it is."""
    if is_workbook(file.path):
        return {(file.pick or "").lower(): partial(_read_workbook, file, mark)}
    text = file.text
    return {"": lambda: _read([delimited_sheet(text, delimiter_in(text, file.roles))], file, mark)}


def _read_workbook(file: InstanceFile, mark: str | None) -> Instance:
    chosen = {*map(bare_header, file.roles.values())}
    notes = {bare_header(header) for role, header in file.roles.items() if role.startswith("note")}

    def is_unread(header: str) -> bool:
        return (name := bare_header(header)) in notes or bool(name not in chosen and WORKED_OUT.fullmatch(name))

    sheets, pick = read_sheets(file.path, is_unread), file.pick
    if pick is not None and pick.lower() not in (sheet.title.lower() for sheet in sheets):
        raise InputError(f"no sheet is named {pick!r}; there are {brief(', '.join(sheet.title for sheet in sheets))}")
    return _read(sheets, file, mark)


def _read(sheets: list[Sheet], file: InstanceFile, mark: str | None) -> Instance:
    name, numbers = name_of(file.path) + f"-{file.pick}" * bool(file.pick), NumberReader(str(file.path))
    remarks = [" ".join(row.cells) for sheet in filter(is_remark, sheets) for row in sheet.rows[:MOST_TITLE_ROWS]]
    found = (from_header(sheet, file.roles) for sheet in sheets)
    headed = [sheet._replace(captions=(*sheet.captions, *remarks)) for sheet in found if sheet]
    roles = _checked_roles(headed, file.roles)
    table, titles, other_shops = choose_operations(headed, file, roles, numbers)
    _heed_clock_format(table, (text for sheet in headed if sheet.title in titles for text in sheet.captions))
    unread = list(assign_columns(table, roles, COLUMNS))
    others = [sheet for sheet in sheets if sheet.title not in (*titles, *other_shops)]
    further = FurtherSheetReader(table, roles, numbers).read(others, other_shops)
    for message in (*table.doubts, *unread, *unread_columns(table, roles)):
        numbers.warn_always(message)
    instance = read_tables(table, further, name, numbers, mark)
    if table.notes:
        numbers.warn_always("; ".join(table.notes))
    return instance


def _heed_clock_format(table: Table, captions: Iterable[str]) -> None:
    """Let a title such as `Times in mm:ss` hold for each column of clock times whose header names no format."""
    if any(map(MINUTES_AND_SECONDS.search, captions)):
        for role in table.header.cells.keys() & {*TIMES}:
            if ":" not in table.header.cells[role] and any(":" in row.cells.get(role, "") for row in table.rows):
                table.header.cells[role] += " (mm:ss)"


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


_table = partial(FileLayout, readers=_readers, has_columns=True)
LAYOUTS = (
    _table("table", is_marked=_is_table),
    _table("table-point", readers=partial(_readers, mark=".")),
    _table("table-comma", readers=partial(_readers, mark=",")),
    _table("csv", writer=Writer(partial(delimited_file, ".csv"))),
    _table("tsv", writer=Writer(partial(delimited_file, ".tsv"))),
    _table("xlsx", writer=Writer(lambda shop: workbook_file(workbook_sheets(shop)))),
)
