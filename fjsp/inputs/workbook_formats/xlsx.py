"""Reads xlsx workbooks, with openpyxl."""

import io
import re
import warnings
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import to_excel

from fjsp.inputs.workbook_formats.stored import MergedRange, StoredSheet, clock_text, value_text

_TRUE = ("1", "true")


def read(path: Path) -> list[StoredSheet]:
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        reader = ExcelReader(file, read_only=True, data_only=True)
        reader.read()
        parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
        # openpyxl's own attribute is true also where the file does not have it.
        settings = reader.archive.read(reader.parser.workbook_part_name)
        is_stale = re.search(rb"fullCalcOnLoad=.(1|true)|calcOnSave=.(0|false)", settings)
        sheets = []
        for each in reader.wb.worksheets:
            # Some programs store a wrong size, which would cut the table short.
            each.reset_dimensions()
            sheets.append(sheet := StoredSheet(each.title, each.sheet_state != "visible"))
            for row in each.iter_rows():
                sheet.add_row([_text(cell, reader.wb.epoch) for cell in row])
            _add_appearance(sheet, reader.archive.read(parts[each.title]), bool(is_stale))
        return sheets


def _text(cell: Any, epoch: datetime) -> str:
    if isinstance(cell.value, date | time | timedelta):
        return clock_text(to_excel(cell.value, epoch), cell.number_format) or str(cell.value)
    return value_text(cell.value)


def _add_appearance(sheet: StoredSheet, xml: bytes, is_stale: bool) -> None:
    """Find what openpyxl leaves out when it streams values. In a book that `is_stale`, a formula's 0 is a stand-in."""
    if not re.search(rb"mergeCell |hidden=.[1t]|[<:]f[ >]", xml):
        return
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in _TRUE
        if tag == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            sheet.hidden_rows += [range(row, row + 1)] * is_hidden
            for cell in element:
                column = coordinate_to_tuple(cell.attrib["r"])[1] - 1 if "r" in cell.attrib else column + 1
                value = cell.findtext("{*}v") or cell.findtext("{*}is/{*}t") or ""
                lacks_value = value in ("", "0") if is_stale else not value and cell.get("t") != "str"
                if lacks_value and cell.find("{*}f") is not None:
                    sheet.uncalculated.append((row, column))
            element.clear()
        elif tag == "col" and is_hidden:
            sheet.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            sheet.merged.append(MergedRange(range(top - 1, bottom), range(left - 1, right)))
