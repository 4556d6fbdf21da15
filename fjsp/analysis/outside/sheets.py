"""Finds the tables of results in a file, and gives each a header of one row."""

import re
from pathlib import Path

from fjsp.analysis.outside.cells import has_figure, without_emphasis
from fjsp.analysis.outside.headers import is_row_of_units, joined_header, note_on_units
from fjsp.analysis.outside.vocabulary import is_statistic, role_of
from fjsp.inputs.errors import InputError, located, warn
from fjsp.inputs.sheets import MOST_TITLE_ROWS, Sheet, SheetRow, delimited_sheet
from fjsp.inputs.tables import possible_delimiters
from fjsp.inputs.text import read_text
from fjsp.inputs.workbooks import is_workbook, read_sheets

_EXPECTED = "expected a header with instance, algorithm, and value or mean; or with instance and a column an algorithm"
_LATEX_LAYOUT = re.compile(r"\\\\[ \t]*(?=$|\\)|\\(hline|toprule|midrule|bottomrule)|^[ \t]*\\(begin|end)\b.*", re.M)


def result_sheets(path: Path) -> list[Sheet]:
    """Read a file's tables. Each begins with its header, and has its instances in a column."""
    text = None if is_workbook(path) else read_text(path, remedy="save the file as UTF-8")
    with located(str(path)):
        sheets = [each for each in (read_sheets(path) if text is None else [_delimited(text)]) if each.rows]
        headed = {sheet.title: found for sheet in sheets if (found := _from_header(sheet.without_margin()))}
        if not headed:
            raise InputError(_EXPECTED)
    for title in (sheet.title for sheet in sheets if sheet.title not in headed):
        warn(f"{path}: the sheet {title!r} is not read; {_EXPECTED}")
    return list(headed.values())


def _delimited(text: str) -> Sheet:
    top = "\n".join(text[:200_000].split("\n")[:MOST_TITLE_ROWS])
    for delimiter in possible_delimiters(text) + "& ":
        if (sheet := delimited_sheet(top, delimiter)).rows and _header_place(sheet.without_margin()) is not None:
            return delimited_sheet(_LATEX_LAYOUT.sub("", text) if delimiter == "&" else text, delimiter)
    raise InputError(_EXPECTED)


def _roles(row: SheetRow) -> list[str | None]:
    return [role_of(without_emphasis(cell)) for cell in row.cells]


def _header_place(sheet: Sheet) -> int | None:
    """Find the row that heads the instances or the algorithms, or else a first row with an empty corner."""
    rows = {place: row for place, row in enumerate(sheet.rows[:MOST_TITLE_ROWS]) if row.cells[1:]}
    for role in ("instance", "algorithm"):
        if places := [place for place, row in rows.items() if role in _roles(row)]:
            return min(places, key=lambda place: rows[place].cells[0].startswith("# "))
    first = next((place for place, row in rows.items() if not row.cells[0].startswith("#")), None)
    return None if first is None or rows[first].cells[0] else first


def _from_header(sheet: Sheet) -> Sheet | None:
    if (place := _header_place(sheet)) is None:
        return None
    header, *body = sheet.rows[place:]
    if sheet.delimiter == " " and (odd := [row for row in body if len(row.cells) != len(header.cells)]):
        raise InputError(f"{odd[0].place}: spaces do not tell which cell is in which column; put commas between them")
    if "instance" not in (roles := _roles(header)):
        if "algorithm" in roles and (roles[0] != "algorithm" or any(map(is_statistic, header.cells))):
            raise InputError(f"{header.place}: the column instance is missing")
        header = header._replace(cells=["instance", *header.cells[1:]])
        if "algorithm" in roles:
            return _from_header(sheet._replace(rows=[header, *body]).transposed())
    column, notes = _roles(header).index("instance"), list[str]()
    if body and not is_row_of_units(body[0], header, column) and _completes(body[0], header, column):
        header, notes = joined_header(header, body.pop(0))
    elif place and "algorithm" not in roles and _completes(sheet.rows[place - 1], header, column):
        header, notes = joined_header(sheet.rows[place - 1], header)
    header = header._replace(cells=list(map(without_emphasis, header.cells)))
    if body and is_row_of_units(body[0], header, column):
        notes.append(note_on_units(body.pop(0), header))
    return sheet._replace(rows=[header, *body], notes=(*sheet.notes, *notes))


def _completes(row: SheetRow, header: SheetRow, instance_column: int) -> bool:
    """Whether a row beside the header is its other half: one has the algorithms, and the other their statistics."""
    has_statistics = any(is_statistic(without_emphasis(cell)) for cell in (*row.cells, *header.cells))
    is_free = row.cell(instance_column) in ("", header.cells[instance_column]) and row.cells != header.cells
    return has_statistics and is_free and not any(map(has_figure, row.cells))
