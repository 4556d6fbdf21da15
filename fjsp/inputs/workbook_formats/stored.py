"""A sheet as a workbook stores it, and the text that a cell's value stands for."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fjsp.inputs.errors import InputError
from fjsp.inputs.sheets import MOST_ROWS, check_cell_count

_LITERAL = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|am/pm|;.*')
_MOST_DAYS = 59
"""A cell that shows only the time of day, and holds more days than this, is a date with its time."""


class MergedRange(NamedTuple):
    """The rows and the columns of a merged cell."""

    rows: range
    columns: range


@dataclass
class StoredSheet:
    """The text of a sheet's cells, and what makes the sheet look otherwise. Rows and columns count from 0."""

    title: str
    is_hidden: bool = False
    rows: list[list[str]] = field(default_factory=list)
    merged: list[MergedRange] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)
    """The row and the column of each formula that has no value yet."""
    cell_count: int = 0

    def add_row(self, cells: list[str], times: int = 1) -> None:
        self.cell_count += len(cells) * times
        check_cell_count(self.cell_count)
        if len(self.rows) + times > 2 * MOST_ROWS:
            raise InputError(f"sheet {self.title!r}: more than {MOST_ROWS:,} rows, which is the limit")
        self.rows += (list(cells) for _ in range(times))

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    def put(self, row: int, column: int, text: str) -> None:
        if text != self.cell(row, column):
            self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
            self.rows[row][column] = text


def value_text(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def clock_text(days: float, number_format: str) -> str | None:
    """Return a length of time as a cell of this format shows it, or None if the format is one of dates.

    Two parts are left to the column's header, which may say that they are minutes and seconds. A cell whose format
    says so itself gets all three parts and a decimal point, so that no header changes it.
    """
    codes = _LITERAL.sub("", number_format.lower())
    is_date = re.search(r"y|m\W*d|d\W*m", codes)
    is_moment = days >= (1 if is_date else _MOST_DAYS) and "[" not in codes
    if days < 0 or is_moment or not re.search(r"[hs]|\[m", codes):
        return None
    minutes, seconds = divmod(round(days * 86400, 3), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if not seconds and "h" not in codes and (minutes < 60 or "[m" in codes):
        return text.removesuffix("00")
    return text.removesuffix(".000" if "s" in codes or seconds else ":00.000")
