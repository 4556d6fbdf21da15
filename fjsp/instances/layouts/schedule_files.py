"""Writes a schedule as a file with the instance's own names, and reads such a file back."""

import json
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.files import check_output_path
from fjsp.inputs.sheets import Sheet, delimited_sheet
from fjsp.inputs.spreadsheets import SUFFIXES, Cells, table_file
from fjsp.inputs.tables import Table, TableRow, column_name, named_columns, require_columns, table_of
from fjsp.inputs.text import read_text
from fjsp.inputs.workbooks import is_workbook, read_sheets
from fjsp.instances.layouts.numbers import NumberReader, number_text
from fjsp.instances.layouts.table.further_sheets.reading import is_remark
from fjsp.instances.layouts.table.headers.delimiters import delimiter_in
from fjsp.instances.layouts.table.headers.finding import from_header, main_columns
from fjsp.instances.layouts.table.headers.roles import COLUMNS
from fjsp.instances.layouts.table.shapes.long_tables import drop_totals
from fjsp.instances.layouts.table.values.cells import narrow
from fjsp.instances.layouts.table.values.decimal_marks import decimal_mark, read_number
from fjsp.instances.layouts.table.values.labels import label_cell, label_key, real_names
from fjsp.model.problem import Problem
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule, ScheduleError, orders_of, time_orders

_KEYS = ("job", "operation", "machine", "position")
_TIMES = tuple(f"{side}_{part}" for side in ("start", "end") for part in ("low", "mode", "high"))


def check_schedule_path(path: Path) -> None:
    check_output_path(path, "schedule", (*SUFFIXES, ".json"))


def schedule_file(result: Result, suffix: str) -> bytes:
    """Return the content of a schedule's file. A table goes machine by machine, as the shop floor reads it."""
    if suffix == ".json":
        return json.dumps(result.to_dict()).encode() + b"\n"
    shop = result.problem.instance
    rows: list[Cells] = [(*_KEYS, *_TIMES)]
    for row in sorted(result.schedule, key=lambda row: (row.machine, row.position)):
        keys = label_cell(shop.job_names, row.job), Decimal(row.operation), label_cell(shop.machine_names, row.machine)
        rows.append([*keys, Decimal(row.position), *(Decimal(number_text(time)) for time in (*row.start, *row.end))])
    return table_file(rows, suffix)


def read_schedule_file(path: Path, problem: Problem, encoding: str | None = None) -> Schedule:
    """Read a schedule, and time it anew from its machines' orders. Any times that the file has must agree."""
    text, numbers = None if is_workbook(path) else read_text(path, encoding=encoding), NumberReader(str(path))
    with located(str(path)):
        if text and text.lstrip().startswith("{"):
            return _timed(_from_json(text), problem, (), (), numbers)
        table = _plan_table([delimited_sheet(text, delimiter_in(text, {}))] if text else read_sheets(path), numbers)
        require_columns(table, _KEYS)
        jobs, machines = problem.instance.job_names, problem.instance.machine_names
        try:
            return _timed(table, problem, jobs, machines, numbers)
        except InputError:
            if (jobs, machines) != (real_names(jobs), real_names(machines)):
                # The plans of earlier versions count from 1, also where the instance counts from 0.
                with suppress(InputError):
                    schedule = _timed(table, problem, real_names(jobs), real_names(machines), numbers)
                    numbers.warn("this plan fits only if it counts from 1 where the instance counts from 0")
                    return schedule
            raise


def _plan_table(sheets: Sequence[Sheet], numbers: NumberReader) -> Table:
    """Make a table of the sheet whose header has the most of a schedule's keys."""
    headed = [each for sheet in sheets if (each := from_header(sheet, {}))]
    if not headed:
        raise InputError(f"no row near the top names the columns {', '.join(_KEYS)}")
    ranks = [len({*map(column_name, sheet.rows[0].cells)} & {*_KEYS}) for sheet in headed]
    sheet = headed[ranks.index(max(ranks))]
    if ranks.count(len(_KEYS)) > 1:
        raise InputError(f"{ranks.count(len(_KEYS))} sheets have a schedule; keep one of them")
    if others := [each.title for each in headed if each is not sheet and not is_remark(each)]:
        numbers.warn(f"only the sheet {sheet.title!r} is read, and not {', '.join(map(repr, others))}")
    with located(sheet.rows[0].place):
        keys = {n: role for n, role in main_columns(sheet, {}, COLUMNS[3:]).items() if role in _KEYS}
        columns = keys | named_columns(sheet.rows[0].cells, _KEYS + _TIMES, {})
    drop_totals(table := table_of(sheet, columns))
    for row in table.rows:
        row.cells.update({role: narrow(text) for role, text in row.cells.items() if role not in ("job", "machine")})
    return table


def _timed(
    table: Table, problem: Problem, job_names: Sequence[str], machine_names: Sequence[str], numbers: NumberReader
) -> Schedule:
    known = {
        column: {label_key(name): n for n, name in enumerate(names, 1)}
        for column, names in (("job", job_names), ("machine", machine_names))
    }
    places: dict[tuple[int, int, int, int], TableRow] = {}
    taken: dict[tuple[int, int], str] = {}
    for row in table.rows:
        with located(row.place):
            job, step, machine, position = (_number(row, key, known.get(key), numbers) for key in _KEYS)
            if taken.setdefault((machine, position), row.place) != row.place:
                raise InputError(f"it has the same machine and position as {taken[machine, position]}")
        places[position, machine, job, step] = row
    try:
        schedule = time_orders(problem.instance, orders_of(places), problem.rule)
    except ScheduleError as error:
        raise InputError(f"no schedule of {problem.instance.name}: {error}") from None
    _check_times(table, {place[2:]: row for place, row in places.items()}, schedule, problem, numbers)
    return schedule


def _number(row: TableRow, column: str, names: dict[str, int] | None, numbers: NumberReader) -> int:
    key = label_key(row.cell(column))
    if names and key not in names:
        raise unknown(column, row.cells[column], names)
    with located(column):
        if not (names or key.isdigit()):
            raise InputError(f"expected a whole number, got {brief(key)}")
        return names[key] if names else numbers.whole(key, "it", least=0)


def _check_times(
    table: Table, rows: dict[tuple[int, int], TableRow], schedule: Schedule, problem: Problem, numbers: NumberReader
) -> None:
    mark = decimal_mark(
        ((row.place, row.cells.get(time, "")) for row in table.rows for time in _TIMES), table.delimiter
    )
    for timed in schedule:
        row = rows[timed.job, timed.operation]
        for column, right in zip(_TIMES, (*timed.start, *timed.end), strict=True):
            with located(f"{row.place}: {column}"):
                # A spreadsheet keeps fifteen digits.
                if column in row.cells and abs(read_number(row.cells[column], mark, numbers) - right) > right * 1e-14:
                    raise InputError(
                        f"the file has {row.cells[column]}, but its orders give {number_text(right)} under max:"
                        f" {problem.rule}. Check --max; after a change of order, delete the columns of times"
                    )


def _from_json(text: str) -> Table:
    try:
        entries: Sequence[Any] = json.loads(text)["schedule"]
        cells = [
            {key: str(entry[key]) for key in _KEYS}
            | dict(
                zip(
                    _TIMES,
                    map(str, [*entry.get("start", ()), *entry.get("end", ())]),
                    strict="start" in entry or "end" in entry,
                )
            )
            for entry in entries
        ]
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(
            f"not a schedule as 'fjsp solve --out' writes it ({type(error).__name__}: {brief(error)})"
        ) from None
    rows = [TableRow(f"schedule[{n}]", each) for n, each in enumerate(cells, 1)]
    return Table(TableRow("schedule", dict.fromkeys(_KEYS, "")), rows, "")
