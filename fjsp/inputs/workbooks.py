"""Reads the sheets of a workbook as a spreadsheet shows them, and warns of what it hides."""

import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from pathlib import Path

from fjsp.inputs.errors import InputError, brief, warn
from fjsp.inputs.sheets import Sheet, check_cell_count, sheet_of
from fjsp.inputs.tables import REMARK, TOTALS, column_name
from fjsp.inputs.text import LARGEST_FILE
from fjsp.inputs.workbook_formats.stored import MergedRange, StoredSheet

_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NUMERIC = re.compile(r"[(\[]?\.?\d")
_NO_DATA = re.compile(f"{REMARK.pattern}|({TOTALS})(_?(times?|work|load))?|summary|results?|check")
_SAVE_AGAIN = "open the workbook, recalculate it (Ctrl+Shift+F9 in LibreOffice), and save it again"


def is_workbook(path: Path) -> bool:
    """Whether a file is a workbook. A pipe can be read only once, so it is never taken for one."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(4) in (_ZIP_MARK, _XLS_MARK)
    except OSError:
        return False


def read_sheets(path: Path, is_unread: Callable[[str], bool] = lambda header: False) -> list[Sheet]:
    """`is_unread` tells by its header a column whose formulas need no values."""
    sheets = []
    for stored in _stored_sheets(path):
        for doubt in (*_empty_uncalculated(stored, is_unread), *_fill_merged(stored), *_hidden_parts(stored)):
            warn(f"{path}: sheet {stored.title!r}: {doubt}")
        rows = ((f"sheet {stored.title!r}, row {number}", row) for number, row in enumerate(stored.rows, 1))
        sheets.append(sheet_of(stored.title, rows)._replace(is_hidden=stored.is_hidden))
    return sheets


def _stored_sheets(path: Path) -> list[StoredSheet]:
    try:
        size, kind = path.stat().st_size, "xls"
        with path.open("rb") as file:
            if file.read(4) == _ZIP_MARK:
                with zipfile.ZipFile(file) as archive:
                    size, members = sum(member.file_size for member in archive.infolist()), archive.namelist()
                kind = "ods" if "content.xml" in members else "xlsb" if "xl/workbook.bin" in members else "xlsx"
        if size > LARGEST_FILE:
            raise InputError(f"unpacked, the workbook has over {LARGEST_FILE // 10**6} MB, which is the limit")
        # The libraries are slow to import, so only the one that is needed is.
        return list(import_module(f"fjsp.inputs.workbook_formats.{kind}").read(path))
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook can fail in any of the zip, XML and spreadsheet libraries.
        raise InputError(f"not a workbook that can be read ({brief(error)}); save it as .xlsx or CSV") from None


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _address(row: int, column: int) -> str:
    return f"{_letters(column)}{row + 1}"


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:10]) + f" and {len(names) - 10:,} more" * (len(names) > 10)


def _wide_rows(sheet: StoredSheet) -> dict[int, list[str]]:
    """Return the rows that may belong to a table. One with a single cell is a title or a remark."""
    return {row: cells for row, cells in enumerate(sheet.rows) if sum(map(bool, cells)) > 1}


def _first_filled(cells: list[str]) -> int:
    return next(column for column, text in enumerate(cells) if text)


def _empty_uncalculated(sheet: StoredSheet, is_unread: Callable[[str], bool]) -> Iterator[str]:
    """Refuse a formula that has no value, unless it is among totals or remarks, or stands outside the table."""
    if not sheet.uncalculated:
        return
    for row, column in sheet.uncalculated:
        sheet.put(row, column, "")
    headers: dict[int, str] = {}
    wide, formulas = _wide_rows(sheet), {*sheet.uncalculated}
    top, left = min(wide, default=len(sheet.rows)), min(map(_first_filled, wide.values()), default=0)
    for row, column in sheet.uncalculated:
        if row < top and formulas.isdisjoint([(row, column - 1), (row, column + 1)]):
            continue
        if column not in headers:
            above = (sheet.cell(each, column) for each in range(row - 1, -1, -1))
            headers[column] = next((text for text in above if text and not _NUMERIC.match(text)), "")
        label = next(filter(None, sheet.rows[row] if row < len(sheet.rows) else ()), "")
        is_sum = row > max(top, next(reversed(wide), row)) and not label and (row, left) not in formulas
        is_named = any(_NO_DATA.fullmatch(column_name(text)) for text in (sheet.title, label, headers[column]))
        if not (
            is_named or is_unread(headers[column]) or (is_sum and all(row not in each.rows for each in sheet.merged))
        ):
            raise InputError(
                f"sheet {sheet.title!r}, cell {_address(row, column)}: its formula has never been calculated, as in a"
                f" file that a script wrote; {_SAVE_AGAIN}"
            )
    first = _address(*sheet.uncalculated[0])
    yield f"formulas that have no values yet, as in {first}, count as empty cells; {_SAVE_AGAIN}"


def _fill_merged(sheet: StoredSheet) -> Iterator[str]:
    """Give a merged cell's value to each cell of data that it covers. A title or a header stays in its first cell."""
    areas, covered = [], 0
    width = max(map(len, sheet.rows), default=0)
    for rows, columns in sheet.merged:
        area = MergedRange(range(rows[0], min(rows.stop, len(sheet.rows))), range(columns[0], min(columns.stop, width)))
        check_cell_count(covered := covered + len(area.rows) * len(area.columns))
        if area.rows and area.columns:
            areas.append(area)
            # What lies under a merged cell does not show.
            for row, column in [(row, column) for row in area.rows for column in area.columns][1:]:
                sheet.put(row, column, "")
    if not areas:
        return
    tops = {n: row for row, cells in reversed(_wide_rows(sheet).items()) for n, text in enumerate(cells) if text}
    has_content = list(map(any, sheet.rows))
    has_numbers = [any(map(_NUMERIC.match, cells)) for cells in sheet.rows]
    spread = []
    for rows, columns in areas:
        is_number = bool(_NUMERIC.match(text := sheet.cell(rows[0], columns[0])))
        # A cell may be merged only to make it larger: then the other rows are empty, or the columns have no header.
        down = [row for row in rows[1:] if (has_content if is_number else has_numbers)[row]]
        across = [column for column in columns[1:] if is_number and tops.get(column, rows[0]) < rows[0]]
        for row in (rows[0], *down):
            for column in (columns[0], *across):
                sheet.put(row, column, text)
        if is_number and (down or across):
            spread.append(f"{_address(rows[0], columns[0])}:{_address(rows[-1], columns[-1])}")
    if spread:
        yield f"the number in a merged cell holds in each of its rows and columns: {_listed(sorted(spread))}"


def _hidden_parts(sheet: StoredSheet) -> Iterator[str]:
    if sheet.is_hidden and any(map(any, sheet.rows)):
        yield "it is hidden, but may still be read; delete it if it is not meant to count"
    rows = [
        str(n + 1)
        for span in sheet.hidden_rows
        for n, row in enumerate(sheet.rows[span[0] : span.stop], span[0])
        if any(row)
    ]
    filled = {n for row in sheet.rows for n, text in enumerate(row) if text} if sheet.hidden_columns else set()
    columns = [_letters(n) for n in sorted(filled) if any(n in span for span in sheet.hidden_columns)]
    for what, names in (("row", rows), ("column", columns)):
        if names:
            subject = f"{what}s {_listed(names)} are" if names[1:] else f"{what} {names[0]} is"
            yield f"{subject} hidden, and read all the same; delete whatever is not meant to count"
