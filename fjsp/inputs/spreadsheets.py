"""Writes tables that a spreadsheet opens, and in which text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from decimal import Decimal

SUFFIXES = (".csv", ".tsv", ".xlsx")
Cells = Sequence[str | Decimal]


def table_file(rows: Sequence[Cells], suffix: str) -> bytes:
    if suffix == ".xlsx":
        return workbook_file({"Sheet": rows})
    text = io.StringIO()
    cells = ([f"{cell:f}" if isinstance(cell, Decimal) else inert(cell) for cell in row] for row in rows)
    csv.writer(text, delimiter="\t" if suffix == ".tsv" else ",", lineterminator="\n").writerows(cells)
    # Only with the mark does Excel take it for UTF-8.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def workbook_file(sheets: Mapping[str, Sequence[Cells]]) -> bytes:
    """Write an xlsx file from each sheet's title and rows."""
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row_number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if value != "":
                    cell = sheet.cell(row_number, column, value)
                    cell.data_type = "s" if isinstance(value, str) else "n"
        sheet.freeze_panes = "A2"
    book.save(file)
    return file.getvalue()


def inert(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
