"""Reads the xls workbooks of Excel 97 to 2003, with xlrd."""

import io
from pathlib import Path
from typing import Any

import xlrd

from fjsp.inputs.workbook_formats.stored import MergedRange, StoredSheet, clock_text, value_text


def read(path: Path) -> list[StoredSheet]:
    sheets = []
    with xlrd.open_workbook(path, io.StringIO(), formatting_info=True, ragged_rows=True) as book:
        for each in book.sheets():
            sheets.append(sheet := StoredSheet(each.name, bool(each.visibility)))
            for row, cells in enumerate(each.get_rows()):
                sheet.add_row([_text(cell, book) for cell in cells])
                # A script stores an empty text for a formula. So does Excel for one that gives "", but it signs a file.
                empty = (n for n, cell in enumerate(cells) if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value)
                sheet.uncalculated += [(row, column) for column in empty if not book.user_name]
            sheet.merged = [MergedRange(range(*ends[:2]), range(*ends[2:])) for ends in each.merged_cells]
            sheet.hidden_rows = [range(n, n + 1) for n, row in each.rowinfo_map.items() if row.hidden]
            sheet.hidden_columns = [range(n, n + 1) for n, column in each.colinfo_map.items() if column.hidden]
    return sheets


def _text(cell: Any, book: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE:
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        return clock_text(cell.value, number_format) or str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    return value_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
