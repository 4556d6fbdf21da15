"""Reads an instance from a CSV file or a workbook: chooses the sheet of its operations, and then reads the others."""

from collections.abc import Sequence
from pathlib import Path

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.sheets import Sheet, delimited_sheet
from fjsp.inputs.tables import Roles
from fjsp.inputs.workbooks import read_sheets
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.choosing import SeveralShops, choose_operations
from fjsp.instances.layouts.table.columns import assign_columns, unread_columns
from fjsp.instances.layouts.table.detection import delimiter_in
from fjsp.instances.layouts.table.further_sheets import FurtherSheetReader
from fjsp.instances.layouts.table.headers import from_header, roles_on
from fjsp.instances.layouts.table.layout import read_tables
from fjsp.instances.layouts.table.roles import COLUMNS, ROLES
from fjsp.model.instance import Instance


def read_delimited(text: str, name: str, numbers: NumberReader, mark: str | None, roles: Roles) -> Instance:
    """Read a CSV file. `mark` is the decimal mark, if the user has said which it is."""
    return _read([delimited_sheet(text, delimiter_in(text, roles))], None, name, numbers, mark, roles)


def read_workbook(
    path: Path, pick: str | None, name: str, numbers: NumberReader, mark: str | None, roles: Roles
) -> Instance:
    """Read a workbook. `pick` names the sheet of the operations."""
    sheets = read_sheets(path)
    if pick is not None and pick.lower() not in (sheet.title.lower() for sheet in sheets):
        raise InputError(f"no sheet is named {pick!r}; there are {brief(', '.join(sheet.title for sheet in sheets))}")
    try:
        return _read(sheets, pick, name, numbers, mark, roles)
    except SeveralShops as several:
        raise InputError(
            f"{len(several.args)} sheets have such a table; pick one, as in {path.name}:{several.args[0]}"
        ) from None


def _read(
    sheets: list[Sheet], pick: str | None, name: str, numbers: NumberReader, mark: str | None, roles: Roles
) -> Instance:
    headed = [each for sheet in sheets if (each := from_header(sheet, roles))]
    _check_roles(headed, roles)
    table, titles, other_shops = choose_operations(headed, pick, roles, numbers)
    unread = list(assign_columns(table, roles, COLUMNS))
    others = [sheet for sheet in sheets if sheet.title not in (*titles, *other_shops)]
    further = FurtherSheetReader(table, roles, numbers).read(others, other_shops)
    for message in (*table.doubts, *unread, *unread_columns(table, roles)):
        numbers.warn_always(message)
    instance = read_tables(table, further, name, numbers, mark)
    if table.notes:
        numbers.warn_always("; ".join(table.notes))
    return instance


def _check_roles(sheets: Sequence[Sheet], roles: Roles) -> None:
    for role, header in roles.items():
        if role not in ROLES:
            raise unknown("role of a column", role, ROLES)
        if sheets and not any(role in roles_on(sheet, {role: header}) for sheet in sheets):
            with located(sheets[0].rows[0].place):
                raise unknown(
                    "column", header, dict.fromkeys(cell for each in sheets for cell in each.rows[0].cells if cell)
                )
