"""Sheets of set-ups and of transport times: a list with the columns `from` and `to`, or a matrix."""

import re
import unicodedata
from collections.abc import Iterator

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import Sheet, SheetRow
from fjsp.inputs.tables import Roles, Table, TableRow, table_of
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import main_columns, roles_on
from fjsp.instances.layouts.table.headers.roles import DURATIONS
from fjsp.instances.layouts.table.headers.vocabulary import HEADERS, bare, bare_header, is_nothing
from fjsp.instances.layouts.table.shapes import matrices
from fjsp.instances.layouts.table.values.cells import looks_like_time
from fjsp.instances.layouts.table.values.labels import LabelFinder
from fjsp.instances.layouts.table.values.units import is_unit, known_unit

_TITLE_WORDS = re.compile(
    "|".join(
        [*(each.pattern for each in words.TITLES.values()), words.TITLE_FILLER.pattern, "sequence|dependent|from|to"]
    )
)


class SheetNotUnderstood(InputError):
    """A further sheet has no shape that is known, so it gets a warning and the rest of the workbook is read."""


def list_columns(sheet: Sheet, roles: Roles, own_role: str) -> dict[int, str]:
    """Find the columns of a list. `own_role` is what its times may be headed besides `duration`."""
    if matrices.is_square(sheet) or matrices.is_square(sheet, 1):
        return {}
    chosen = roles_on(sheet, roles)
    with located(sheet.rows[0].place):
        columns = main_columns(sheet, chosen, ("release", "due"))
    for index, text in enumerate(sheet.rows[0].cells):
        role = words.role_of(bare_header(text))
        is_free = role not in (*columns.values(), *chosen) and columns.get(index) not in chosen
        if role in ("from", "to", "kind", own_role) and is_free:
            columns[index] = role
    if "to" in columns.values() and "from" not in columns.values():
        # As in "Job, Next job, Set-up".
        columns = {n: "from" if role in ("job", "kind") else role for n, role in columns.items()}
    if own_role in columns.values():
        columns = {n: "duration" if role == own_role else role for n, role in columns.items() if role not in DURATIONS}
    if {"from", "to"} <= {*columns.values()} and {*DURATIONS}.isdisjoint(columns.values()):
        spare = [index for index in range(len(sheet.rows[0].cells)) if index not in columns]
        if len(spare) == 1 and not words.COSTS.search(bare(sheet.rows[0].cells[spare[0]])):
            columns[spare[0]] = "duration"
    return columns


def is_list(columns: dict[int, str]) -> bool:
    return any(index and role in DURATIONS for index, role in columns.items())


def list_table(sheet: Sheet, columns: dict[int, str]) -> Table:
    table = table_of(sheet, columns)
    for role in {*DURATIONS} & table.header.cells.keys():
        if not known_unit(table.header.cells[role]) and matrices.without_own_unit(sheet.title) != sheet.title:
            table.header.cells[role] = sheet.title
    for row in table.rows:
        if row.cells.get("from") != row.cells.get("to"):
            _refuse_ban(row.place, row.cells.get("duration", ""))
    table.rows = [row for row in table.rows if not all(is_nothing(row.cells.get(role, "")) for role in DURATIONS)]
    return table


def _refuse_ban(place: str, cell: str) -> None:
    """Among durations such a cell is a gap, but here a gap would take no time."""
    if cell.casefold() in ("inf", "infinity", "∞", "x", "×", "✗", "不可"):  # noqa: RUF001
        raise InputError(
            f"{place}: {brief(cell)} seems to forbid this change, which fjsp cannot do; give a long time, or 0"
        )


def rest_of_title(text: str) -> str:
    """Return what a title such as `Set-up times (Press)` has besides the words of its topic."""
    text = unicodedata.normalize("NFKC", re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:200])).casefold()
    text = re.sub("(set|change)[-_ ](up|over)", r"\1\2", text)
    kept = []
    for word in map(bare, re.findall(r"[^\W\d_]+|[0-9]+", text)):
        rest = _TITLE_WORDS.sub("", word)
        if rest not in ("", "s") and not (len(word) > 1 and is_unit(word)):
            kept.append(word if word.isascii() else rest)
    return " ".join(kept) if kept not in (["h"], ["s"]) else ""


def matrix_table(whole: Sheet, sheet: Sheet, rows_first: bool | None, machines: LabelFinder | None = None) -> Table:
    """Turn a matrix into a list. `whole` is the sheet with the rows above the header, and `rows_first` is which way
    its remarks say that it goes.

    With `machines`, the matrix may have a column of those, or blocks that each begin with a machine's name.
    """
    header, labels = sheet.rows[0], matrices.labels_of(sheet)
    if not (labels.has_header and labels.has_row_labels):
        raise SheetNotUnderstood("a matrix needs labels on its rows and its columns")
    has_column = bool(machines and HEADERS["machine"].fullmatch(bare(header.cells[0])))
    has_column = has_column and (
        not header.cell(1) or matrices.names_rows(header.cell(1)) or _is_corner(header.cell(1))
    )
    if not any(
        looks_like_time(row.cell(1 + has_column)) or is_nothing(row.cell(1 + has_column)) for row in sheet.rows[1:]
    ):
        raise SheetNotUnderstood("a list has the columns from, to and duration; --column ROLE=HEADER names them")
    corner = matrices.corner_words(header.cell(has_column))
    if corner[1:] and (role := words.role_of(corner[0])) in ("from", "to"):
        if rows_first == (role == "to"):
            raise SheetNotUnderstood(f"{brief(header.cell(has_column))} and a remark disagree on what the rows are")
        rows_first = role == "from"
    ends, axes = (("to", "from"), "columns") if rows_first is False else (("from", "to"), "rows")
    rows = matrices.capped(_cells(whole, header, has_column, ends, machines))
    names = {"from": "from", "to": "to", "duration": matrices.header_of_cells(sheet, header.cells[1:])}
    return Table(TableRow(header.place, names), rows, title=sheet.title, notes=[f"its {axes} are what comes before"])


def _is_corner(text: str) -> bool:
    return words.role_of(matrices.corner_words(text)[0]) in ("from", "to", "kind")


def _cells(
    whole: Sheet, header: SheetRow, has_column: bool, ends: tuple[str, ...], machines: LabelFinder | None
) -> Iterator[TableRow]:
    start = next(n for n, row in enumerate(whole.rows) if row.place == header.place)
    rows = [*whole.rows[:start], *whole._replace(rows=whole.rows[start:]).without_margin().rows]
    labels, machine, has_begun = header.cells[1 + has_column :], "", False
    for row in rows:
        cells = row.cells
        label, times = (cells[has_column:] or [""])[0], cells[1 + has_column :]
        has_begun |= row.place == header.place
        is_header = row.place == header.place or (sorted(times) == sorted(labels) and not "".join(labels).isdigit())
        is_header |= times == labels and label == header.cell(has_column)
        if is_header and row.place != header.place:
            labels = times
        if is_header or not has_begun or not times:
            named = machines and not has_column and machines.find(rest_of_title(next(filter(None, cells))))
            machine = named if named and (cells[0] or not is_header) else machine
            continue
        if len(times) > len(labels):
            raise InputError(f"{row.place}: {brief(times[-1])} stands in a column that has no label")
        machine = cells[0] or machine if has_column else machine
        for column, time in zip(labels, times, strict=False):
            if label != column:
                _refuse_ban(row.place, time)
            if not is_nothing(time):
                pair = dict(zip(ends, (label, matrices.without_own_unit(column)), strict=True))
                if not (label and column):
                    raise InputError(f"{row.place}: {brief(time)} stands in a row or a column that has no label")
                yield TableRow(row.place, pair | {"duration": time} | ({"machine": machine} if machine else {}))
