"""Writes tables that a spreadsheet opens, and in which text stays text."""

import csv
import io
from collections.abc import Sequence
from decimal import Decimal

SUFFIXES = (".csv", ".tsv", ".xlsx")
Cells = Sequence[str | Decimal]


def table_file(rows: Sequence[Cells], suffix: str) -> bytes:
    if suffix == ".xlsx":
        return _workbook(rows)
    text = io.StringIO()
    cells = ([f"{cell:f}" if isinstance(cell, Decimal) else inert(cell) for cell in row] for row in rows)
    csv.writer(text, delimiter="\t" if suffix == ".tsv" else ",", lineterminator="\n").writerows(cells)
    # Only with the mark does Excel take it for UTF-8.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(rows: Sequence[Cells]) -> bytes:
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    for row_number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value != "":
                cell = book.worksheets[0].cell(row_number, column, value)
                cell.data_type = "s" if isinstance(value, str) else "n"
    book.worksheets[0].freeze_panes = "A2"
    book.save(file)
    return file.getvalue()


def inert(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
