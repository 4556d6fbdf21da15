"""The rows under a header, with their cells by the roles of their columns."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.inputs.sheets import Sheet, SheetRow, cell_text

_DELIMITERS = ",;\t|"
KEYS = ("job", "operation", "machine")
REMARK = re.compile(
    r"(\w*(notes?|remarks?|comments?|description)|desc|memo|readme|bemerkung(en)?|kommentar|beschreibung"
    r"|observaciones|commentaires?|备注|说明|描述|備考|비고|примечание)[0-9]*"
)
"""The name of a column or a sheet that plainly holds no data."""
TOTALS = (
    "(grand|sub)?_?totals?|sum|summe|gesamt|totale|suma|average|avg|mean"
    "|合计|合計|总计|總計|小计|总和|总时间|합계|итого|всего"
)
"""The labels of a row or a column of totals."""

Roles = Mapping[str, str]
"""The user's choice of a header for each role. An empty header means that no column has the role."""


class TableRow(NamedTuple):
    """A row's cells by their roles, its other cells, and its place in the file."""

    place: str
    cells: dict[str, str]
    """By column. Empty cells are left out."""
    other_cells: Mapping[int, str] = {}
    """Those of the columns that have no role, by their place."""

    def cell(self, column: str) -> str:
        if column not in self.cells:
            raise InputError(f"the cell under {column} is empty; fill it in every row")
        return self.cells[column]


@dataclass
class Table:
    """The header and the rows of a CSV file or a sheet."""

    header: TableRow
    """Its cells are the columns' names."""
    rows: list[TableRow]
    delimiter: str = ""
    """Empty for a workbook."""
    title: str = ""
    other_headers: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What its user should be told of how it was read."""
    doubts: list[str] = field(default_factory=list)
    """What may have been misread, and so gets a warning of its own."""
    has_implied_routes: bool = False
    """Whether no column numbers the operations, so that the order of a job's machines is taken for its route."""

    def move_to_role(self, index: int, role: str) -> None:
        """Read one of the other columns as `role`."""
        self.header.cells[role] = self.other_headers.pop(index)
        for row in self.rows:
            if index in row.other_cells:
                row.cells[role] = row.other_cells[index]

    def other_values(self, index: int) -> list[str]:
        return [row.other_cells[index] for row in self.rows if index in row.other_cells]


def column_name(cell: str) -> str:
    """Normalise a header, so that `Due latest (min)` is `due_latest`."""
    return "_".join(re.findall(r"[^\W_]+", re.split(r"[(\[]", unicodedata.normalize("NFKC", cell))[0].casefold()))


def count_keys(cells: Iterable[str], roles: Roles) -> int:
    """Count how many of the columns job, operation and machine a row names, in these words or as the user chose."""
    names = set(map(column_name, cells))
    return sum(not names.isdisjoint((key, column_name(roles.get(key) or key))) for key in KEYS)


def possible_delimiters(text: str) -> str:
    stated = re.fullmatch(r'"?sep=([^"\s]|\t)"?[\s,;]*', text[:1000].partition("\n")[0], re.IGNORECASE)
    return stated[1] if stated else _DELIMITERS


def named_columns(headers: Sequence[str], wanted: Collection[str], roles: Roles) -> dict[int, str]:
    """Return the role of each column that the user has chosen, or that is named after one of those `wanted`."""
    columns: dict[int, str] = {}
    for role, header in roles.items():
        if header and (place := place_of(header, headers)) is None:
            raise unknown("column", header, filter(None, headers))
        if header and place is not None and columns.setdefault(place, role) != role:
            raise InputError(f"the column {brief(header)} is given two roles")
    for index, name in enumerate(map(column_name, headers)):
        if name in wanted and name not in roles and index not in columns:
            if name in columns.values():
                raise InputError(f"two columns are named {name}")
            columns[index] = name
    return columns


def place_of(header: str, headers: Sequence[str]) -> int | None:
    for spelling in (str.casefold, column_name):
        wanted = spelling(cell_text(header))
        if wanted and (places := [index for index, each in enumerate(headers) if spelling(each) == wanted]):
            if places[1:]:
                raise InputError(f"two columns are named {header}")
            return places[0]
    return None


def table_of(sheet: Sheet, columns: Mapping[int, str], data_columns: Collection[int] = ()) -> Table:
    """Make a table from a sheet that begins with its header.

    A row counts if it has a cell in a column with a role, or in one of the `data_columns`.
    """
    header, *body = sheet.rows
    headers = [header.cell(index).replace("\n", " ") for index in range(max(header.width, len(header.cells)))]
    others = {index: text for index, text in enumerate(header.cells) if index not in columns}
    rows, names = [], list(map(column_name, header.cells))
    for row in body:
        if sheet.delimiter and len(row.cells) > len(headers):
            raise InputError(
                f"{row.place}: more cells than the {len(headers)} of the header; is a {sheet.delimiter!r} inside one?"
            )
        texts = {index: text.replace("\n", " ") for index, text in enumerate(row.cells) if text}
        by_role = {
            role: row.cells[index] if role == "machine" else text
            for index, role in columns.items()
            if (text := texts.pop(index, None))
        }
        filled = len(by_role) + sum(index in data_columns for index in texts)
        if filled > row.cells[0].startswith("#") and not _repeats(row, names):
            rows.append(TableRow(row.place, by_role, texts))
            others |= {index: "" for index in texts if index not in others}
    if not rows:
        raise InputError(f"{header.place}: no rows follow the header")
    named = TableRow(header.place, {role: headers[index] for index, role in columns.items()})
    others = {index: text.replace("\n", " ") for index, text in others.items()}
    return Table(named, rows, sheet.delimiter, sheet.title, others, list(sheet.notes))


def _repeats(row: SheetRow, names: list[str]) -> bool:
    """Whether a row is the header again, as in files that were joined. A row of numbers never is."""
    is_same = column_name(row.cells[0]) == names[0] and list(map(column_name, row.cells)) == names
    return is_same and not names[-1].isdigit()


def require_columns(table: Table, names: Iterable[str], advice: str = "") -> None:
    for name in names:
        if name not in table.header.cells:
            have = ", ".join(filter(None, [*table.header.cells.values(), *table.other_headers.values()]))
            raise InputError(f"{table.header.place}: the column {name} is missing; there are {brief(have)}{advice}")
