"""Reads OpenDocument spreadsheets. No library gives their merged and hidden cells, so this reads the XML."""

import re
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from fjsp.inputs.sheets import check_cell_count
from fjsp.inputs.workbook_formats.stored import MergedRange, StoredSheet, clock_text, value_text

_DURATION = re.compile(r"P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")


def read(path: Path) -> list[StoredSheet]:
    sheets: list[StoredSheet] = []
    hidden_styles, style, row, column = set(), "", 0, 0
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as file:
        for event, element in iterparse(file, ("start", "end")):
            if (tag := _local(element.tag)) == "table-row" and event == "start":
                continue
            given = _attributes(element)
            is_hidden = given.get("visibility", "visible") != "visible"
            match event, tag:
                case "start", "style":
                    style = given.get("name", "")
                case "start", "table-properties" if given.get("display") == "false":
                    hidden_styles.add(style)
                case "start", "table":
                    sheets.append(StoredSheet(given.get("name", ""), given.get("style-name") in hidden_styles))
                    row = column = 0
                case "start", "table-column":
                    columns = range(column, column := column + int(given.get("number-columns-repeated", 1)))
                    sheets[-1].hidden_columns += [columns] * is_hidden
                case "end", "table-row":
                    rows = range(row, row := row + int(given.get("number-rows-repeated", 1)))
                    sheets[-1].hidden_rows += [rows] * is_hidden
                    _add_rows(sheets[-1], element, rows)
                    element.clear()
    return sheets


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _add_rows(sheet: StoredSheet, element: Element, rows: range) -> None:
    """Add a row as often as it is repeated. The empty cells and rows that fill up a sheet take no memory."""
    cells: list[str] = []
    column = 0
    for cell in element:
        given = _attributes(cell)
        height, width = (int(given.get(f"number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
        if height * width > 1:
            sheet.merged.append(MergedRange(range(rows[0], rows[0] + height), range(column, column + width)))
        if "formula" in given and not cell.findall("{*}p") and not given.get("value", "").strip("0"):
            sheet.uncalculated.append((rows[0], column))
        start, column = column, column + int(given.get("number-columns-repeated", 1))
        if text := _text(cell, given):
            check_cell_count(column)
            cells += [""] * (start - len(cells)) + [text] * (column - start)
    if cells:
        sheet.add_row([], rows[0] - len(sheet.rows))
        sheet.add_row(cells, len(rows))


def _text(cell: Element, given: dict[str, str]) -> str:
    shown = "\n".join(map(_paragraph, cell.findall("{*}p")))
    if "value" in given and given.get("value-type") not in ("string", "error"):
        return value_text(float(given["value"]))
    if length := _DURATION.fullmatch(given.get("time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in length.groups())
        minutes += 60 * (hours + 24 * days)
        parts = [*map(int, re.findall("[0-9]{1,9}", shown))]
        has_hours = parts[1:] == [minutes % 60] and parts[0] != minutes
        number_format = "h:mm:ss" if len(parts) != 2 else "h:mm" if has_hours else "[mm]:ss"
        if parts[:1] == [minutes // 60]:
            number_format = number_format.replace("h", "[h]")
        return clock_text((60 * minutes + seconds) / 86400, number_format) or length[0]
    return given.get("date-value") or given.get("time-value") or shown or given.get("string-value", "")


def _paragraph(element: Element) -> str:
    space = {"s": " ", "tab": " ", "line-break": "\n"}.get(_local(element.tag), "")
    return space + (element.text or "") + "".join(_paragraph(child) + (child.tail or "") for child in element)
