"""The cells of a CSV file or of a workbook's sheet, as text and before anything is known of what they mean."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from fjsp.inputs.errors import InputError

MOST_ROWS, MOST_TITLE_ROWS = 1_000_000, 100
_MOST_CELLS = 50_000_000
_OPENS, _CLOSES = re.compile(r"[(\[]\s*[0-9.,]+"), re.compile(r"[0-9.,]+\s*[)\]]")
_MARKDOWN_RULE = re.compile(r"(:?-{3,}:?)+")


class SheetRow(NamedTuple):
    """A row's place in the file, and its cells up to the last one that is filled."""

    place: str
    cells: list[str]
    width: int = 0
    """How many cells it has in the file, with the empty ones at its end."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    """The rows that are not empty. A CSV file has no title, and a workbook's sheet no delimiter."""

    title: str
    rows: list[SheetRow]
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    """What its user should be told of how it was read."""
    is_hidden: bool = False
    captions: tuple[str, ...] = ()
    """The titles and comments around its table, once the header is found."""

    def without_margin(self) -> "Sheet":
        """Leave out the empty columns on the left."""
        margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in self.rows)
        if not margin:
            return self
        return self._replace(rows=[SheetRow(row.place, row.cells[margin:], row.width - margin) for row in self.rows])

    def transposed(self) -> "Sheet":
        check_cell_count(len(self.rows) * max(len(row.cells) for row in self.rows))
        columns = zip_longest(*(row.cells for row in self.rows), fillvalue="")
        start = f"sheet {self.title!r}, " if self.title else ""
        rows = (SheetRow(f"{start}column {n}", list(cells), len(cells)) for n, cells in enumerate(columns, 1))
        return self._replace(rows=[row for row in rows if any(row.cells)])


def cell_text(cell: str) -> str:
    """Return a cell's text, without the apostrophe that keeps a spreadsheet from taking it for a formula.

    Line breaks stay, since one may be all that separates two machines.
    """
    if cell.isascii() and cell.isalnum():
        return cell
    lines = unicodedata.normalize("NFC", cell).splitlines() if "\n" in cell else [unicodedata.normalize("NFC", cell)]
    return re.sub(r"^'(?=[-=+@])", "", "\n".join(filter(None, (" ".join(line.split()) for line in lines))))


def sheet_of(title: str, rows: Iterable[tuple[str, Sequence[str]]], delimiter: str = "") -> Sheet:
    """Make a sheet from each row's place and cells."""
    kept, count = [], 0
    for place, raw in rows:
        check_cell_count(count := count + len(raw))
        cells = [cell and cell_text(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        is_fence = delimiter and len(cells) == 1 and cells[0].startswith("```")
        if cells and not (is_fence or (delimiter == "|" and _MARKDOWN_RULE.fullmatch("".join(cells)))):
            kept.append(SheetRow(place, cells, len(raw)))
    return Sheet(title, kept, delimiter)


def check_cell_count(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError(f"a table of more than {_MOST_CELLS:,} cells, which is the limit")


def delimited_sheet(text: str, delimiter: str) -> Sheet:
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"more than {MOST_ROWS:,} lines, which is the limit")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    may_split_triples = delimiter in ",;" and ("(" in text or "[" in text)
    rows = (
        (f"line {reader.line_num}", list(_rejoined(row, delimiter)) if may_split_triples else row) for row in reader
    )
    try:
        return sheet_of("", rows, delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _rejoined(cells: list[str], delimiter: str) -> Iterator[str]:
    """Put together a triple or a pair in brackets that was typed without quotes, and so has fallen into pieces."""
    start = 0
    while start < len(cells):
        ends = range(start + 1, min(start + 4, len(cells))) if _OPENS.fullmatch(cells[start].strip()) else ()
        end = next((end for end in ends if _CLOSES.fullmatch(cells[end].strip())), start)
        yield delimiter.join(cells[start : end + 1])
        start = end + 1
