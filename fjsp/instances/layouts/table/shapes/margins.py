"""The rows of a wide table that are no jobs and the columns that are no machines, such as sums and capacities."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import isclose
from operator import lt

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.sheets import Sheet, SheetRow
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.vocabulary import bare, bare_header, word_of_numbered
from fjsp.instances.layouts.table.shapes.machine_columns import MachineColumns
from fjsp.instances.layouts.table.values.cells import looks_like_time, narrow, parts_in

_LAST = 4
"""So many rows or columns at a table's end are compared with the sums of those before them."""
_FEWEST_TERMS = 6
"""With fewer numbers in them, sums may agree by chance."""
_LETTERS = "one letter"
_Time = tuple[float, ...]


def _time(cell: str) -> _Time:
    """The numbers in a cell, only as exact as a comparison needs them. A cell with no time has none."""
    found = (re.match(r"[0-9]{1,15}([.,][0-9]+)?([eE][-+]?[0-9]{1,2})?", part) for part in parts_in(narrow(cell)))
    return tuple(float(each[0].replace(",", ".")) for each in found if each) if looks_like_time(cell) else ()


def _is_sum(total: _Time, terms: Sequence[_Time]) -> bool:
    sums = map(sum, zip_longest(*terms, fillvalue=0))
    return all(isclose(*pair, rel_tol=1e-6) for pair in zip_longest(total, sums, fillvalue=0))


def _has_sums(line: Sequence[_Time], earlier: Sequence[Sequence[_Time]]) -> bool:
    """Whether a row or a column has the sums of the earlier ones."""
    return any(map(any, line)) and all(_is_sum(time, [each[n] for each in earlier]) for n, time in enumerate(line))


def _pattern(label: str) -> str | None:
    name = bare(label)
    return _LETTERS if re.fullmatch("[a-z]", name) else word_of_numbered(name)


def _series(labels: Sequence[str], word: re.Pattern[str]) -> str | None:
    """Return what the labels have in common, if half of them or more are such as `J1`, `1` or `A`."""
    counts = Counter(each for each in map(_pattern, labels) if each is not None)
    for pattern, count in counts.most_common(1):
        is_plain = len(pattern) < 2 or pattern == _LETTERS or word.fullmatch(pattern) or words.STEP.fullmatch(pattern)
        if is_plain and count >= max(2, len(labels) / 2):
            return pattern
    return None


def _names_a_figure(label: str) -> bool:
    name = bare_header(label)
    is_role = words.role_of(name) in ("release", "due", "weight", "setup", "transport", "low", "high", "idle")
    return _pattern(label) is None and (is_role or bool(words.OF_MACHINES.fullmatch(name)))


class Margins:
    """Leaves out the sums of a table with a column for each machine, and points out what may be no job or machine."""

    def __init__(self, sheet: Sheet, columns: dict[int, str], machines: MachineColumns) -> None:
        self.sheet, self.machines = sheet, dict(machines)
        self.notes: list[str] = []
        self.doubts: list[str] = []
        places = {role: index for index, role in columns.items()}
        self._job, self._operation = places.get("job"), places.get("operation")
        self._rows = [row for row in sheet.rows[1:] if self._has_times(row)]
        if self._job is not None:
            self._drop_sum_row()
            self._check_jobs()
        self._drop_sum_column()
        self.of_jobs = self._columns_of_jobs()
        self.machines = {name: places for name, places in self.machines.items() if name not in self.of_jobs}
        self.doubts += self._doubtful_machines()

    def _label(self, row: SheetRow) -> str:
        return "" if self._job is None else row.cell(self._job)

    def _has_times(self, row: SheetRow) -> bool:
        """Rows that are called totals do not count, since all tables leave those out."""
        cells = (row.cell(index) for each in self.machines.values() for index in each.values())
        return not words.TOTAL.fullmatch(bare(self._label(row))) and any(map(looks_like_time, cells))

    def _column(self, machine: str) -> list[_Time]:
        places = [index for role, index in self.machines[machine].items() if role != "setup"]
        return [tuple(part for index in places for part in _time(row.cell(index))) for row in self._rows]

    def _are_sums(self, label: str, series: str | None, terms: int, place: str, otherwise: str) -> bool:
        """Tell by its label and by the table's size whether something that equals the sums is meant as them."""
        pattern = _pattern(label)
        is_numbered = pattern is not None and (pattern != _LETTERS or series == _LETTERS)
        is_odd = not label or _names_a_figure(label) or (series is not None and pattern is None)
        if not is_numbered and (is_odd or terms >= _FEWEST_TERMS):
            self.notes.append(f"{place} has the sums of the others, and is left out")
            return True
        if terms >= (_FEWEST_TERMS if is_numbered else 4):
            self.doubts.append(
                f"{place} is read as {otherwise}, but has the sums of the others; delete it if it is none"
            )
        return False

    def _drop_sum_row(self) -> None:
        labels = list(map(self._label, self._rows))
        lines = list(zip(*map(self._column, self.machines), strict=True))
        for at in range(max(2, len(lines) - _LAST), len(lines)):
            row, label = self._rows[at], labels[at]
            if self._operation is None:
                is_operation = label in labels[:at]
            else:
                is_operation = bool(step := row.cell(self._operation)) and not _names_a_figure(step)
            if not is_operation and _has_sums(lines[at], lines[:at]):
                series, terms = _series(labels[:at], words.JOB), sum(bool(time) for line in lines[:at] for time in line)
                if self._are_sums(
                    label, series, terms, f"{brief(label)} on {row.place}" if label else row.place, "a job"
                ):
                    self.sheet = self.sheet._replace(rows=[each for each in self.sheet.rows if each is not row])
                    del self._rows[at]
                return

    def _check_jobs(self) -> None:
        places = {self._label(row): row.place for row in self._rows if self._label(row)}
        figures = dict.fromkeys(filter(_names_a_figure, places))
        series = _series([label for label in places if label not in figures], words.JOB)
        if series is not None and figures:
            label = next(iter(figures))
            raise InputError(
                f"{places[label]}: {brief(label)} seems to be no job, unlike"
                f" {brief(next(each for each in places if _pattern(each) == series))}; delete it, or name it like the"
                " others if it is one. Set-ups and powers go on further sheets of a workbook"
            )
        if odd := [label for label in places if label in figures or (series is not None and _pattern(label) is None)]:
            self.doubts.append(
                f"{places[odd[0]]}: {brief(', '.join(odd))} is counted among the jobs, but is not named like one;"
                " delete whatever is no job"
            )

    def _drop_sum_column(self) -> None:
        names = list(self.machines)
        lines = list(map(self._column, names))
        orders = [(at, range(at)) for at in range(max(2, len(names) - _LAST), len(names))]
        for at, others in [*orders, *[(0, range(1, len(names)))] * (len(names) > 2)]:
            if _has_sums(lines[at], [lines[n] for n in others]):
                series = _series([names[n] for n in others], words.MACHINE)
                # A row with one time says nothing of sums: two machines may just be equally fast.
                counts = (sum(bool(lines[n][row]) for n in others) for row in range(len(self._rows)))
                terms = sum(count for count in counts if count > 1)
                terms = terms if self._rows[1:] else min(terms, 1)
                if terms and self._are_sums(names[at], series, terms, brief(names[at]), "a machine"):
                    del self.machines[names[at]]
                return

    def has_time_windows(self) -> bool:
        """Whether two named columns are more like arrivals and due dates: one rises, and the other is above it."""
        if len(self.machines) != 2 or any(_pattern(name) is not None for name in self.machines):
            return False
        early, late = sorted(map(self._column, self.machines))
        is_long = len(early) >= (3 if early[:1] == [(0,)] else 6)
        return is_long and all(early) and early == sorted(early) and all(map(lt, early, late))

    def _columns_of_jobs(self) -> list[str]:
        """Among machines such as `M1`, another column is none if it has one value a job, or precedes the operations."""
        if (series := _series(list(self.machines), words.MACHINE)) in (None, _LETTERS):
            return []
        return [
            name
            for name, places in self.machines.items()
            if _pattern(name) != series
            and (min(places.values()) < (self._operation or 0) or self._has_one_value_a_job(self._column(name)))
        ]

    def _doubtful_machines(self) -> Iterator[str]:
        series = _series(list(self.machines), words.MACHINE)
        columns = {name: self._column(name) for name in self.machines}
        work = [sum(time[0] for time in line if time) for line in zip(*columns.values(), strict=True)]
        has_longer_times = any(time[0] > 1 for column in columns.values() for time in column if time)
        for name, column in columns.items():
            if _pattern(name) is not None:
                continue
            if series not in (None, _LETTERS):
                cause = "it is not named like the others"
            elif not all(column) or len(column) < 3 or len(columns) < 3:
                continue
            elif self._has_one_value_a_job(column):
                cause = "it has the same value in all rows of a job"
            elif all(2 * time[0] > total for time, total in zip(column, work, strict=True)):
                cause = "each of its values exceeds the job's other times together, as a due date would"
            elif has_longer_times and {*column} == {(0,), (1,)}:
                cause = "it has only 0 and 1"
            else:
                continue
            yield (
                f"{brief(name)} is read as a machine, but {cause}; if it is none, head it 'note', or with its role,"
                " such as 'due'"
            )

    def _has_one_value_a_job(self, column: Sequence[_Time]) -> bool:
        values, job = defaultdict(set), ""
        for row, time in zip(self._rows, column, strict=True):
            values[job := self._label(row) or job].add(time)
        return len(column) >= len(values) + 2 and all(len(each) == 1 for each in values.values())
