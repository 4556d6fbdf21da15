"""Workbooks that have the routes on one sheet and the times on another."""

import re
from collections.abc import Sequence
from contextlib import suppress

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import KEYS, REMARK, Roles, Table, TableRow
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.further_sheets.joining import join, matrix_table
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import main_columns, roles_on
from fjsp.instances.layouts.table.headers.roles import DURATIONS
from fjsp.instances.layouts.table.headers.vocabulary import are_numbered, bare
from fjsp.instances.layouts.table.shapes import matrices
from fjsp.instances.layouts.table.shapes.long_tables import keyed_table
from fjsp.instances.layouts.table.shapes.steps import number_steps
from fjsp.instances.layouts.table.values.cells import looks_like_time
from fjsp.instances.layouts.table.values.labels import LabelFinder, label_key

_Columns = dict[int, str]


def routes_and_times(
    sheets: Sequence[Sheet], picked: str | None, roles: Roles, numbers: NumberReader
) -> tuple[Table, str] | None:
    """Return the operations and the title of the sheet of times, if two of the sheets are such a pair."""
    columns = {sheet.title: _columns(sheet, roles) for sheet in sheets}
    if not (pair := _pair(sheets, columns, picked)):
        return None
    route_sheet, time_sheet = pair
    listed = bool(columns[route_sheet.title])
    if listed:
        table = keyed_table(route_sheet, columns[route_sheet.title], roles)
    else:
        table = _matrix_of_routes(_labelled(route_sheet, time_sheet))
    number_steps(table, numbers)
    if columns[time_sheet.title]:
        lookup = keyed_table(time_sheet, columns[time_sheet.title], roles)
        how = "by " + " and ".join(key for key in ("job", "operation", "machine") if key in lookup.header.cells)
    else:
        time_sheet = _labelled(time_sheet, time_sheet)
        key = column_key(time_sheet, table, [] if listed else _labelled(*pair).rows[0].cells)
        lookup, how = matrix_table(time_sheet, key, "duration"), f"with a column for each {key}"
    spare = join(table, lookup, {role: role for role in DURATIONS if role in lookup.header.cells}, is_required=True)
    if row := next((row for row in spare if not re.fullmatch("[0.,]+", row.cells.get("duration", ""))), None):
        raise InputError(
            f"{row.place}: job {row.cells['job']} has a time here for which {table.title!r} has no machine"
        )
    table.notes.insert(
        0, f"the sheet {table.title!r} is read as the routes, and {lookup.title!r} as their times, {how}"
    )
    for text in lookup.other_headers.values():
        numbers.warn_always(f"the column {brief(text)} on the sheet {lookup.title!r} is not read")
    return table, lookup.title


def _pair(sheets: Sequence[Sheet], columns: dict[str, _Columns], picked: str | None) -> tuple[Sheet, Sheet] | None:
    """Find the one sheet of routes, by its columns, its title or its cells, and the one sheet that has their times."""
    lists, grids, timed = [], [], []
    for sheet in sheets:
        found = {*columns[sheet.title].values()}
        if _is_matrix(sheet, columns[sheet.title]):
            grids.append(sheet)
        elif found.isdisjoint(DURATIONS) and found.issuperset(KEYS):
            lists.append(sheet)
        elif "job" in found and not found.isdisjoint(DURATIONS) and not found.issuperset(KEYS):
            timed.append(sheet)
    titled = [sheet for sheet in grids if _says(sheet, words.ROUTE)]
    titled = titled or [sheet for sheet in grids if _says(sheet, words.MACHINE) and _has_twin(sheet, grids)]
    unnamed = (sheet for sheet in grids if not _is_about_times(sheet) and _has_twin(sheet, grids))
    routes = lists or titled or [sheet for sheet in unnamed if matrices.looks_like_routes(_labelled(sheet, sheet))]
    others = [sheet for sheet in (*grids, *timed) if all(sheet is not each for each in routes)]
    times = [sheet for sheet in others if sheet.title == picked] or [*filter(_is_about_times, others)] or others
    routes = [sheet for sheet in routes if sheet.title == picked] or routes
    if len(routes) == len(times) == 1 and picked in (None, routes[0].title, times[0].title):
        return routes[0], times[0]
    return None


def _has_twin(sheet: Sheet, grids: Sequence[Sheet]) -> bool:
    """Whether another matrix has about the same size."""
    sizes = [(len(each.rows), len(each.rows[0].cells)) for each in (sheet, *grids)]
    return sum(abs(rows - sizes[0][0]) < 2 and width == sizes[0][1] for rows, width in sizes[1:]) > 1


def _is_about_times(sheet: Sheet) -> bool:
    return any(words.TIME_TITLE.search(bare(text)) for text in (sheet.title, sheet.rows[0].cells[0]))


def _columns(sheet: Sheet, roles: Roles) -> _Columns:
    with suppress(InputError):
        columns = main_columns(sheet, roles_on(sheet, roles))
        # A matrix's first cell may say what its other cells are.
        return {} if [*columns] == [0] else columns
    return {}


def _is_matrix(sheet: Sheet, columns: _Columns) -> bool:
    names = (words.bare_header(text) for text in sheet.rows[0].cells[1:])
    return not columns and not any(words.role_of(name) or words.NO_MACHINE.fullmatch(name) for name in names)


def _says(sheet: Sheet, pattern: re.Pattern[str]) -> bool:
    """Whether a sheet's title or its first cell is such a word."""
    titles = (re.sub("(matrix|data|table|矩阵|表)$", "", bare(text)) for text in (sheet.title, sheet.rows[0].cells[0]))
    return any(map(pattern.fullmatch, titles))


def _labelled(sheet: Sheet, times: Sheet) -> Sheet:
    """Give a matrix its labels and a row for each job. The times tell if there are any, since a route may look like a
    header.
    """
    sheet, model = (matrices.with_labels(each, matrices.labels_of(times)) for each in (sheet, times))
    firsts = [row.cells[0] for row in sheet.rows[1:]]
    is_turned = are_numbered(model.rows[0].cells[1:3], words.JOB) or are_numbered(firsts, words.STEP)
    return sheet.transposed() if is_turned else sheet


def _matrix_of_routes(sheet: Sheet) -> Table:
    header = sheet.rows[0]
    table = matrix_table(sheet, "step", "machine")
    names = [text for text in header.cells[1:] if text and not REMARK.fullmatch(bare(text))]
    has_numbers = all(row.cells["machine"].isdigit() for row in table.rows)
    is_by_step = all(map(looks_like_time, names)) or not are_numbered(names, words.MACHINE)
    if has_numbers and re.search("position|place|rank", bare(sheet.title) + bare(header.cells[0])):
        table = matrix_table(sheet, "machine", "operation")
    elif has_numbers and not (is_by_step and all(words.word_of_numbered(name) is not None for name in names)):
        raise InputError(
            f"{header.place}: under headers such as {brief(names[0])}, a number may be a machine or that machine's"
            " place in the route; head the columns 'Step 1', 'Step 2' for the first, or name the sheet 'Positions'"
        )
    for row in table.rows:
        if re.fullmatch("#[A-Z/0]+[!?]?", row.cells["machine"]):
            raise InputError(f"{row.place}: {row.cells['machine']} is a formula's error, and no machine")
        row.cells.setdefault("operation", row.cells.pop("step", ""))
    if not table.rows:
        raise InputError(f"{header.place}: no rows follow the header")
    table.header = TableRow(header.place, {key: key for key in ("job", "operation", "machine")})
    return table


def column_key(matrix: Sheet, table: Table, route_headers: Sequence[str] = ()) -> str:
    """Tell whether a matrix about a table's operations has a column for each `machine` or for each `step`."""
    names = [
        matrices.without_own_unit(text)
        for text in matrix.rows[0].cells[1:]
        if not (words.TOTAL.fullmatch(bare(text)) or REMARK.fullmatch(bare(text)))
    ]
    finder = LabelFinder({label_key(row.cells.get("machine", "")) for row in table.rows}, words.MACHINE)
    if are_numbered(names, words.STEP) or (all(map(str.isdigit, names)) and route_headers):
        return "step"
    if all(map(str.isdigit, names)):
        raise InputError(
            f"{matrix.rows[0].place}: the columns may be machines or steps; head them 'M1', 'M2' or 'Step 1', 'Step 2'"
        )
    return "machine" if any(map(finder.find, names)) or are_numbered(names, words.MACHINE) else "step"
