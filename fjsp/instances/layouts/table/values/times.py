"""Reads the times of a file's tables, with their decimal mark and all in one unit."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.tables import Table, TableRow
from fjsp.instances.layouts.numbers import LARGEST, NumberReader, interval_duration
from fjsp.instances.layouts.table.headers.roles import DURATIONS, OF_JOB, PARTS, TIMES
from fjsp.instances.layouts.table.values.cells import CLOCK, PART_MARK, fuzzy_cells, narrow
from fjsp.instances.layouts.table.values.decimal_marks import decimal_mark, read_number
from fjsp.instances.layouts.table.values.units import (
    MINUTES_AND_SECONDS,
    TimeColumn,
    known_unit,
    split_unit,
    unit_factors,
    unit_of,
)
from fjsp.model.tfn import TFN, Exact, duration

_FIGURES = ("weight", "active", "idle")
_CLOCK = "clock"
_Source = tuple[str, str, str]
"""A sheet's title, a role, and the unit that the cells themselves spell, if any."""


def mark_fuzzy_cells(table: Table, machine_counts: Sequence[int] | None = None) -> None:
    """Rewrite a table's triples and intervals in one spelling. `machine_counts` has each row's number of machines."""
    counts = machine_counts or [1] * len(table.rows)
    for column in [column for column in (*TIMES, *_FIGURES) if column in table.header.cells]:
        rows = [(row, n if column != "due" else 1) for row, n in zip(table.rows, counts, strict=True)]
        rows = [(row, count) for row, count in rows if column in row.cells]
        cells = [(narrow(row.cells[column]), count) for row, count in rows]
        fuzzy = fuzzy_cells(list(dict.fromkeys(cells))) if column in ("duration", "setup", "due") else {}
        for (row, _), key in zip(rows, cells, strict=True):
            row.cells[column] = fuzzy.get(key, key[0])


def _numbers_in(table: Table, columns: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Yield the place, the column and the text of each different number."""
    for column in filter(table.header.cells.__contains__, columns):
        places = {row.cells[column]: row.place for row in reversed(table.rows) if column in row.cells}
        for row in table.rows:
            if places.pop(text := row.cells.get(column, ""), None):
                yield from ((row.place, column, part) for part in text.split(PART_MARK))


def _own_unit(text: str) -> str:
    return "" if text.isdigit() else _CLOCK if CLOCK.fullmatch(text) else split_unit(text)[1]


class TimeReader:
    """Reads the numbers of a table of operations, which comes first, and of the further sheets."""

    def __init__(self, tables: Sequence[Table], numbers: NumberReader, mark: str | None) -> None:
        self._numbers, self._notes = numbers, tables[0].notes
        self._headers = {(each.title, role): text for each in tables for role, text in each.header.cells.items()}
        self._of_durations = next(filter(None, map(tables[0].header.cells.get, DURATIONS)), "")
        found = [(each.title, *number) for each in tables for number in _numbers_in(each, (*TIMES, *_FIGURES))]
        cells = [(place, split_unit(text)[0]) for _, place, _, text in found]
        self._mark = mark or decimal_mark(cells, tables[0].delimiter)
        sources: dict[_Source, tuple[str, str]] = {}
        for title, place, role, text in found:
            if role in TIMES and not sources.get(key := (title, role, _own_unit(text)), ("", ""))[1].strip("0"):
                sources[key] = place, text
        for title, role, own in list(sources):
            # Zero needs no unit.
            if own and not sources.get((title, role, ""), ("", "?"))[1].strip("0"):
                del sources[title, role, ""]
        self._check_clocks(found)
        clocks = [(title, role, text) for title, _, role, text in found if role in TIMES and CLOCK.fullmatch(text)]
        self._clock_unit = "seconds" if any(self._seconds(*clock) % 60 for clock in clocks) else "minutes"
        columns = self._time_columns(sources)
        with located(tables[0].header.place):
            self._factors = unit_factors(columns, numbers.warn_always)
        examples = {self._has_no_hours(*clock[:2]): clock for clock in reversed(clocks)}
        for title, role, text in sorted(examples.values(), key=clocks.index):
            length = self._seconds(title, role, text) / (60 if self._clock_unit == "minutes" else 1)
            where = f" under {brief(self._headers[title, role])}" * (len(examples) > 1)
            self._note(f"a time such as {text}{where} is {float(length):g} {self._clock_unit}")

    def _note(self, note: str) -> None:
        if note not in self._notes:
            self._notes.append(note)

    def _time_columns(self, sources: dict[_Source, tuple[str, str]]) -> dict[_Source, TimeColumn]:
        columns: dict[_Source, TimeColumn] = {}
        for (title, role, own), (place, text) in sources.items():
            header = self._headers[title, role]
            unit = self._clock_unit if own == _CLOCK else own or unit_of(header)
            if own and (title, role, "") in sources and not known_unit(header):
                raise InputError(
                    f"{place}: {brief(text)} has a unit, and {brief(sources[title, role, ''][1])} in the same column"
                    f" has none; name that one's in the header, as in '{header} (min)'"
                )
            if own == _CLOCK and role in OF_JOB and not (columns and next(iter(columns.values())).unit):
                raise InputError(
                    f"{place}: {role}: expected a number, got the clock time {brief(text)}; count from time 0 in the"
                    " durations' unit, or name that unit in their header"
                )
            if own == _CLOCK and role in OF_JOB:
                self._note(f"{brief(header)} counts from 0:00, when the schedule begins")
            columns[title, role, own] = TimeColumn(header if not own else f"{header}: {text}", unit)
            if own and known_unit(header) and ":" not in header:
                # A column that names no unit may well mean this one, whatever the cells here spell.
                columns.setdefault((title, role, ""), TimeColumn(header, known_unit(header)))
        return columns

    def _has_no_hours(self, title: str, role: str) -> bool:
        """Whether a column is in mm:ss. Lengths that name no format have the durations', but a date may be 8:00."""
        header = self._headers[title, role]
        is_own = role in OF_JOB or ":" in header or known_unit(header)
        return bool(MINUTES_AND_SECONDS.search(header if is_own else f"{header}, {self._of_durations}"))

    def _seconds(self, title: str, role: str, text: str) -> Fraction:
        first, second, *third = map(Fraction, text.split(":"))
        if not third and self._has_no_hours(title, role):
            return first * 60 + second
        return first * 3600 + second * 60 + sum(third)

    def _check_clocks(self, found: Sequence[tuple[str, str, str, str]]) -> None:
        """Refuse `01:30:00` under mm:ss, unless other cells show that the last part is the seconds.

        `0:01:30` beside `0:02` is refused too: both may be cells whose format hides the seconds.
        """
        long = [each for each in found if each[3].count(":") == 2 and each[3].strip("0:")]
        with_seconds = {(title, role) for title, _, role, text in long if not text.endswith(":00")}
        with_short = {(title, role) for title, _, role, text in found if re.fullmatch("0+:(?!00)..", text)}
        for title, place, role, text in long:
            is_mixed = (title, role) in with_short and re.fullmatch("0+:..:..", text)
            if ((title, role) not in with_seconds or is_mixed) and MINUTES_AND_SECONDS.search(
                header := self._headers[title, role]
            ):
                raise InputError(
                    f"{place}: {brief(header)} says minutes and seconds, but {text} has hours too, as when a"
                    " spreadsheet takes 1:30 for 01:30:00; give the cells two parts, or head them h:mm:ss"
                )

    def _time(self, title: str, role: str, text: str) -> Exact:
        with located(role):
            value: Exact
            if (own := _own_unit(text)) == _CLOCK:
                value = self._seconds(title, role, text) / (60 if self._clock_unit == "minutes" else 1)
            else:
                value = read_number(split_unit(text)[0] if own else text, self._mark, self._numbers)
            value *= self._factors.get((title, role, own), 1)
            if not 0 <= value <= LARGEST:
                raise InputError(f"the time {text} is {'negative' if value < 0 else 'too large in the finest unit'}")
        return int(value) if value.denominator == 1 else value

    def times(self, table: Table, row: TableRow, role: str) -> tuple[Exact, ...]:
        """Read the one or more times in a cell."""
        return tuple(self._time(table.title, role, part) for part in row.cell(role).split(PART_MARK))

    def time(self, table: Table, row: TableRow, role: str) -> Exact:
        return self._time(table.title, role, row.cell(role))

    def figure(self, row: TableRow, role: str) -> Exact:
        """Read a number that is no time."""
        text = row.cell(role)
        with located(role):
            if (value := read_number(text, self._mark, self._numbers)) < 0:
                raise InputError(f"{text} is negative")
        return value

    def fuzzy(self, parts: Sequence[Exact], is_one_cell: bool = True) -> TFN:
        """Make a fuzzy time from one number, from an interval or from a triple."""
        if len(parts) == 3 and is_one_cell:
            self._note("three numbers in a cell are low, mode and high")
        if len(parts) != 2:
            return duration(*parts)
        self._note("an interval [a, b] is the fuzzy time (a, (a + b) / 2, b)")
        return interval_duration(*parts)

    def duration(self, table: Table, row: TableRow) -> TFN:
        if row.cells.keys().isdisjoint(PARTS):
            if "duration" not in row.cells:
                raise InputError("the row has no duration")
            return self.fuzzy(self.times(table, row, "duration"))
        is_interval = table.header.cells.keys().isdisjoint(("mode", "duration"))
        found = self.fuzzy([self.time(table, row, part) for part in PARTS[:: 1 + is_interval]], is_one_cell=False)
        if "duration" in row.cells and self.time(table, row, "duration") not in (found.mode, found.expected):
            raise InputError("the row has both a duration and low, mode and high, and they disagree")
        return found
