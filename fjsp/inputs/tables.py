"""The rows under a header, from a CSV file or a workbook as people save them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.text import LARGEST_FILE

_DELIMITERS = ",;\t|"
_MOST_ROWS, _MOST_COLUMNS, _MOST_TITLE_ROWS = 1_000_000, 1000, 100
_KEYS = {"job", "operation", "machine"}


class Row(NamedTuple):
    place: str
    cells: Mapping[str, str]
    """By column. Empty cells are left out."""


class Table(NamedTuple):
    header: Row
    """Its cells are the columns' names."""
    rows: list[Row]
    delimiter: str
    """Empty for a workbook."""


def is_workbook(path: Path) -> bool:
    """A pipe can be read only once, so it is never one."""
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
    """`Due latest (min)` is `due_latest`."""
    return "_".join(re.findall(r"[^\W_]+", re.split(r"[(\[]", cell)[0].casefold()))


def _is_header(cells: Iterable[str], keys: int = 2) -> bool:
    """Two of the three make one, so that an error can name the third."""
    return len(_KEYS.intersection(map(column_name, cells))) >= keys


def delimiter_of(text: str, keys: int = 2) -> str | None:
    """None if no line near the top is a header."""
    top = text[:200_000].split("\n")[:_MOST_TITLE_ROWS]
    stated = re.fullmatch(r'"?sep=([^"\s]|\t)"?[\s,;]*', top[0], re.IGNORECASE)
    for line in top:
        for delimiter in stated[1] if stated else _DELIMITERS:
            if not line.lstrip().startswith("#") and _is_header(line.split(delimiter), keys):
                return delimiter
    return None


def read_delimited(text: str, wanted: Collection[str]) -> Table:
    if (delimiter := delimiter_of(text)) is None:
        raise InputError("no line near the top names the columns job, operation and machine")
    if text.count("\n") > _MOST_ROWS:
        raise InputError(f"more than {_MOST_ROWS:,} lines, which is the limit")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        table = _table(((f"line {reader.line_num}", cells) for cells in reader), wanted, delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    if table is None:
        raise InputError("no line near the top names the columns job, operation and machine")
    return table


def read_workbook(path: Path, sheet: str | None, wanted: Collection[str]) -> Table:
    """The one sheet that has such a table, or the one that is named."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
                raise InputError(f"unpacked, the workbook has over {LARGEST_FILE // 10**6} MB, which is the limit")
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            sheets = {own.title: own for own in load_workbook(file, read_only=True, data_only=True).worksheets}
            if sheet is not None and not (sheets := {t: s for t, s in sheets.items() if t.lower() == sheet.lower()}):
                raise InputError(f"no sheet is named {sheet!r}")
            tables = {title: table for title, own in sheets.items() if (table := _table(_sheet_rows(own), wanted, ""))}
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook can fail in any of the zip, XML and spreadsheet libraries.
        raise InputError(f"not a workbook that can be read ({brief(error)}); save it as .xlsx or CSV") from None
    if len(tables) > 1:
        raise InputError(f"{len(tables)} sheets have such a table; pick one, as in {path.name}:{next(iter(tables))}")
    if not tables:
        raise InputError("no sheet has a row near its top that names the columns job, operation and machine")
    return next(iter(tables.values()))


def _sheet_rows(sheet: Any) -> Iterator[tuple[str, list[str]]]:
    # Some programs store a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > 2 * _MOST_ROWS:
            raise InputError(f"sheet {sheet.title!r}: more than {_MOST_ROWS:,} rows, which is the limit")
        cells = ["" if v is None else f"{v:.15g}" if isinstance(v, float) else str(v) for v in values[:_MOST_COLUMNS]]
        yield f"sheet {sheet.title!r}, row {number}", cells


def _table(lines: Iterator[tuple[str, list[str]]], wanted: Collection[str], delimiter: str) -> Table | None:
    found = next((line for line in islice(lines, _MOST_TITLE_ROWS) if _is_header(line[1])), None)
    if found is None:
        return None
    place, names = found[0], list(map(column_name, found[1]))
    for name in wanted:
        if names.count(name) > 1:
            raise InputError(f"{place}: two columns are named {name}")
    columns, rows = {index: name for index, name in enumerate(names) if name in wanted}, []
    for row_place, cells in lines:
        if delimiter and any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(
                f"{row_place}: more cells than the {len(names)} of the header; is a {delimiter!r} inside one?"
            )
        own = {columns[index]: text for index, cell in enumerate(cells) if index in columns and (text := _text(cell))}
        is_remark = len(own) <= 1 and cells and cells[0].lstrip().startswith("#")
        if own and not is_remark and list(map(column_name, cells)) != names:
            rows.append(Row(row_place, own))
    if not rows:
        raise InputError(f"{place}: no rows follow the header")
    return Table(Row(place, dict(zip(names, found[1], strict=True))), rows, delimiter)


def _text(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return re.sub(r"^'(?=[-=+@])", "", " ".join(cell.split()))


def require_columns(table: Table, names: Iterable[str], advice: str = "") -> None:
    for name in names:
        if name not in table.header.cells:
            have = ", ".join(filter(None, table.header.cells))
            raise InputError(f"{table.header.place}: the column {name} is missing; there are {brief(have)}{advice}")
