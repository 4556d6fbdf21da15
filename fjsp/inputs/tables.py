"""The rows under a header, from a CSV file or a workbook as people save them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fjsp.inputs.errors import InputError, brief, located, unknown, warn
from fjsp.inputs.text import LARGEST_FILE

_DELIMITERS = ",;\t|"
_MOST_ROWS, _MOST_COLUMNS, _MOST_TITLE_ROWS = 1_000_000, 1000, 100
_KEYS = {"job", "operation", "machine"}
_NO_HEADER = "no line near the top names the columns job, operation and machine"
REMARK = re.compile(
    r"(\w*(notes?|remarks?|comments?|description)|desc|memo|readme|bemerkung(en)?|kommentar|beschreibung"
    r"|observaciones|commentaires?|备注|说明|描述|備考|비고|примечание)[0-9]*"
)
"""The name of a column or a sheet that plainly holds no data."""

Roles = Mapping[str, str]
"""The user's choice of a header for each role. An empty header means that no column has the role."""


class TableRow(NamedTuple):
    """A row's cells by their roles, its other cells, and its place in the file."""

    place: str
    cells: dict[str, str]
    """By column. Empty cells are left out."""
    other_cells: Mapping[int, str] = {}
    """Those of the columns that have no role, by their place."""


class Table(NamedTuple):
    """The header and the rows of a CSV file or a sheet."""

    header: TableRow
    """Its cells are the columns' names."""
    rows: list[TableRow]
    delimiter: str
    """Empty for a workbook."""
    other_headers: Mapping[int, str] = {}
    chosen_roles: Collection[str] = ()

    def move_to_role(self, index: int, role: str) -> None:
        """Read one of the other columns as `role`."""
        self.header.cells[role] = self.other_headers[index]
        for row in self.rows:
            if index in row.other_cells:
                row.cells[role] = row.other_cells[index]


def is_workbook(path: Path) -> bool:
    """Whether a file is an xlsx workbook. A pipe can be read only once, so it is never taken for one."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(4)
    except OSError:
        return False
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: an old or encrypted workbook; save it as .xlsx or CSV")
    return start == b"PK\x03\x04"


def column_name(cell: str) -> str:
    """Normalise a header, so that `Due latest (min)` is `due_latest`."""
    return "_".join(re.findall(r"[^\W_]+", re.split(r"[(\[]", unicodedata.normalize("NFKC", cell))[0].casefold()))


def _is_header(cells: Iterable[str], roles: Roles, keys: int = 2) -> bool:
    """Whether a row is the header. Two of the three required columns suffice, so that an error can name the third."""
    names = set(map(column_name, cells))
    return sum(not names.isdisjoint((key, column_name(roles.get(key) or key))) for key in _KEYS) >= keys


def delimiter_of(text: str, roles: Roles, keys: int = 2) -> str | None:
    """Return the delimiter under which a line near the top is a header, or None if there is none."""
    top = text[:200_000].split("\n")[:_MOST_TITLE_ROWS]
    stated = re.fullmatch(r'"?sep=([^"\s]|\t)"?[\s,;]*', top[0], re.IGNORECASE)
    for line in top:
        for delimiter in stated[1] if stated else _DELIMITERS:
            if not line.lstrip().startswith("#") and _is_header(line.split(delimiter), roles, keys):
                return delimiter
    return None


def read_delimited(text: str, wanted: Collection[str], roles: Roles) -> Table:
    if (delimiter := delimiter_of(text, roles)) is None:
        raise InputError(_NO_HEADER)
    if text.count("\n") > _MOST_ROWS:
        raise InputError(f"more than {_MOST_ROWS:,} lines, which is the limit")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        table = _table(((f"line {reader.line_num}", cells) for cells in reader), wanted, roles, delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    if table is None:
        raise InputError(_NO_HEADER)
    return table


def read_workbook(path: Path, sheet: str | None, wanted: Collection[str], roles: Roles) -> Table:
    """Read the one sheet that has such a table, or the one that is named."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
                raise InputError(f"unpacked, the workbook has over {LARGEST_FILE // 10**6} MB, which is the limit")
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            sheets = {each.title: each for each in load_workbook(file, read_only=True, data_only=True).worksheets}
            if sheet is not None and not (sheets := {t: s for t, s in sheets.items() if t.lower() == sheet.lower()}):
                raise InputError(f"no sheet is named {sheet!r}")
            tables = {t: table for t, each in sheets.items() if (table := _table(_sheet_rows(each), wanted, roles, ""))}
            unread = [title for title, each in sheets.items() if title not in tables and _holds_data(each)]
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook can fail in any of the zip, XML and spreadsheet libraries.
        raise InputError(f"not a workbook that can be read ({brief(error)}); save it as .xlsx or CSV") from None
    if len(tables) > 1:
        raise InputError(f"{len(tables)} sheets have such a table; pick one, as in {path.name}:{next(iter(tables))}")
    if not tables:
        raise InputError("no sheet has a row near its top that names the columns job, operation and machine")
    ((title, table),) = tables.items()
    if unread:
        warn(f"{path}: only the sheet {title!r} is read, and not the numbers on {', '.join(map(repr, unread))}")
    return table


def _holds_data(sheet: Any) -> bool:
    top = islice(_sheet_rows(sheet), _MOST_TITLE_ROWS)
    is_remark = REMARK.fullmatch(name := column_name(sheet.title).replace("read_me", "readme")) and "_" not in name
    return not is_remark and any(re.fullmatch(r"[0-9][0-9.,: -]*", cell) for _, cells in top for cell in cells)


def _sheet_rows(sheet: Any) -> Iterator[tuple[str, list[str]]]:
    # Some programs store a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > 2 * _MOST_ROWS:
            raise InputError(f"sheet {sheet.title!r}: more than {_MOST_ROWS:,} rows, which is the limit")
        cells = ["" if v is None else f"{v:.15g}" if isinstance(v, float) else str(v) for v in values[:_MOST_COLUMNS]]
        yield f"sheet {sheet.title!r}, row {number}", cells


def _table(
    lines: Iterator[tuple[str, list[str]]], wanted: Collection[str], roles: Roles, delimiter: str
) -> Table | None:
    found = next((line for line in islice(lines, _MOST_TITLE_ROWS) if _is_header(line[1], roles)), None)
    if found is None:
        return None
    place, headers, names = found[0], list(map(_text, found[1])), list(map(column_name, found[1]))
    with located(place):
        columns = _columns(headers, wanted, roles)
    # A column whose role the user has given to another needs no further word.
    others = {index: text for index, text in enumerate(headers) if index not in columns and names[index] not in roles}
    rows, machine_column = [], next((index for index, role in columns.items() if role == "machine"), None)
    for row_place, cells in lines:
        if delimiter and any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(
                f"{row_place}: more cells than the {len(names)} of the header; is a {delimiter!r} inside one?"
            )
        texts = {index: text for index, cell in enumerate(cells) if (text := _text(cell))}
        by_role = {role: texts.pop(index) for index, role in columns.items() if index in texts}
        if "machine" in by_role and machine_column is not None and "\n" in cells[machine_column].strip():
            # A line break may be all that separates two machines.
            by_role["machine"] = "\n".join(filter(None, map(_text, cells[machine_column].splitlines())))
        is_remark = len(by_role) <= 1 and cells and cells[0].lstrip().startswith("#")
        is_header = cells and column_name(cells[0]) == names[0] and list(map(column_name, cells)) == names
        if by_role and not is_remark and not is_header:
            rows.append(TableRow(row_place, by_role, texts))
            others |= {index: "" for index in texts if index >= len(names)}
    if not rows:
        raise InputError(f"{place}: no rows follow the header")
    return Table(
        TableRow(place, {role: headers[index] for index, role in columns.items()}), rows, delimiter, others, roles
    )


def _columns(headers: list[str], wanted: Collection[str], roles: Roles) -> dict[int, str]:
    """The role of each column that the user has chosen, or that is named after one."""
    columns: dict[int, str] = {}
    for role, header in roles.items():
        if role not in wanted:
            raise unknown("role of a column", role, wanted)
        if header and columns.setdefault(_place_of(header, headers), role) != role:
            raise InputError(f"the column {brief(header)} is given two roles")
    for index, name in enumerate(map(column_name, headers)):
        if name in wanted and name not in roles and index not in columns:
            if name in columns.values():
                raise InputError(f"two columns are named {name}")
            columns[index] = name
    return columns


def _place_of(header: str, headers: list[str]) -> int:
    for spelling in (str.casefold, column_name):
        if places := [index for index, each in enumerate(headers) if spelling(each) == spelling(_text(header))]:
            if places[1:]:
                raise InputError(f"two columns are named {header}")
            return places[0]
    raise unknown("column", header, filter(None, headers))


def _text(cell: str) -> str:
    """Return a cell's text, without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return re.sub(r"^'(?=[-=+@])", "", " ".join(unicodedata.normalize("NFC", cell).split()))


def require_columns(table: Table, names: Iterable[str], advice: str = "") -> None:
    for name in names:
        if name not in table.header.cells:
            have = ", ".join(filter(None, [*table.header.cells.values(), *table.other_headers.values()]))
            raise InputError(f"{table.header.place}: the column {name} is missing; there are {brief(have)}{advice}")
