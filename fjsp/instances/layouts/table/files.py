"""Reads an instance from a CSV file or a workbook: chooses the sheet of its operations, and then reads the others."""

from collections.abc import Sequence
from pathlib import Path

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.sheets import Sheet, delimited_sheet
from fjsp.inputs.tables import KEYS, Roles, Table, column_name, count_keys
from fjsp.inputs.workbooks import read_sheets
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.columns import assign_columns, unread_columns
from fjsp.instances.layouts.table.detection import delimiter_in
from fjsp.instances.layouts.table.further_sheets import FurtherSheetReader, is_remark, topic_in
from fjsp.instances.layouts.table.headers import from_header, known_headers, roles_on
from fjsp.instances.layouts.table.layout import read_tables
from fjsp.instances.layouts.table.roles import COLUMNS, ROLES
from fjsp.instances.layouts.table.routes import routes_and_times
from fjsp.instances.layouts.table.shapes import operations_table
from fjsp.instances.layouts.table.steps import number_steps
from fjsp.instances.layouts.table.vocabulary import bare_header, role_of
from fjsp.model.instance import Instance

_NO_TABLE = "no header near the top, such as job, operation, machine and duration"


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
    except _SeveralShops as several:
        raise InputError(
            f"{len(several.args)} sheets have such a table; pick one, as in {path.name}:{several.args[0]}"
        ) from None


class _SeveralShops(Exception):
    """Its arguments are the titles of sheets that each have a shop's operations."""


def _read(
    sheets: list[Sheet], pick: str | None, name: str, numbers: NumberReader, mark: str | None, roles: Roles
) -> Instance:
    headed = [each for sheet in sheets if (each := from_header(sheet, roles))]
    _check_roles(headed, roles)
    table, titles, other_shops = _operations(headed, pick, roles, numbers)
    unread = list(assign_columns(table, roles, COLUMNS))
    others = [sheet for sheet in sheets if sheet.title not in (*titles, *other_shops)]
    further = FurtherSheetReader(table, roles, numbers).read(others, other_shops)
    for message in (*unread, *unread_columns(table, roles)):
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


def _operations(
    sheets: list[Sheet], pick: str | None, roles: Roles, numbers: NumberReader
) -> tuple[Table, list[str], list[str]]:
    """Return the table of operations, the titles of the sheets that it comes from, and those of other shops."""
    tables: dict[str, Table] = {}
    faults: dict[str, InputError] = {}
    for sheet in sheets:
        try:
            tables[sheet.title] = operations_table(sheet, roles_on(sheet, roles, (*COLUMNS, "note")))
        except InputError as error:
            faults[sheet.title] = error
    ranks = {sheet.title: _rank(sheet, roles, sheet.title in tables) for sheet in sheets}
    picked = next((sheet.title for sheet in sheets if pick and sheet.title.lower() == pick.lower()), None)
    if pick and picked is None:
        raise InputError(f"the sheet {pick!r} has {_NO_TABLE}")
    best = ranks[picked] if picked is not None else max(ranks.values(), default=None)
    if best is None:
        raise InputError(f"there is {_NO_TABLE}")
    plain = [sheet for sheet in sheets if not (is_remark(sheet) or topic_in(sheet.title))]
    pair = (
        routes_and_times(plain, roles, numbers)
        if (plain[1:] and best[:2] != (True, len(KEYS))) or (plain[1:] and not best[2])
        else None
    )
    if pair and picked in (None, pair[0].title, pair[1]):
        return pair[0], [pair[0].title, pair[1]], []
    rivals = [title for title, rank in ranks.items() if rank == best]
    title = rivals[0] if picked is None else picked
    if title in faults:
        raise faults[title]
    if picked is None and rivals[1:]:
        raise _SeveralShops(*rivals)
    if picked is None and topic_in(title) and not best[0]:
        raise InputError(f"the sheet {title!r} is about {topic_in(title)}, and no sheet has the operations")
    number_steps(tables[title], numbers)
    return tables[title], [title], [each for each in rivals if each != title and each in tables]


def _rank(sheet: Sheet, roles: Roles, is_readable: bool) -> tuple[bool, int, bool]:
    """How surely a sheet has the operations: by its title, by its headers, and by whether it can be read as them."""
    headers = sheet.rows[0].cells
    names = {*map(column_name, headers)}
    has_keys = count_keys(headers, roles) == len(KEYS)
    is_plain = not (is_remark(sheet) or topic_in(sheet.title)) or (
        has_keys and not names.isdisjoint(("duration", "mode"))
    )
    found = {role_of(bare_header(text)) for text in headers} | {*roles_on(sheet, roles)}
    is_long = {"operation", "machine"} <= found or (
        is_readable and known_headers(headers, roles) > 1 and not found.isdisjoint(KEYS[1:])
    )
    return is_plain, len(KEYS) if has_keys else int(is_long), is_readable
