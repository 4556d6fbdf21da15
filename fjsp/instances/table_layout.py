"""An instance as a table, with a row for each operation and machine that can run it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.spreadsheets import Cells
from fjsp.inputs.tables import Row, Table, require_columns
from fjsp.inputs.text import is_one_line
from fjsp.instances.decimal_marks import decimal_mark, read_number
from fjsp.instances.numbers import NumberReader, number_text
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import TFN, Exact, duration

_KEYS, _PARTS = ("job", "operation", "machine"), ("low", "mode", "high")
_DUE = ("due_earliest", "due_from", "due", "due_latest")
_OF_JOB = ("release", *_DUE)
_TIMES = (*_PARTS, "duration", *_OF_JOB)
COLUMNS = (*_KEYS, *_TIMES)
_WHOLE = re.compile(r"([0-9]{1,9})([.,]00?)?")
_Time = Callable[[Row, str], Exact]


def label_key(label: str) -> str:
    """Spellings that mean the same job or machine have the same."""
    return str(int(whole[1])) if (whole := _WHOLE.fullmatch(label)) else unicodedata.normalize("NFKC", label).casefold()


def cell(row: Row, column: str) -> str:
    if column not in row.cells:
        raise InputError(f"the cell under {column} is empty; fill it in every row, with no merged cells")
    return row.cells[column]


def read_table(table: Table, name: str, numbers: NumberReader, mark: str | None) -> Instance:
    is_fuzzy = table.header.cells.keys() & _PARTS and "duration" not in table.header.cells
    require_columns(table, _KEYS)
    require_columns(table, _PARTS if is_fuzzy else ["duration"], "; a time is duration, or low, mode and high")
    _warn_of_misspelt_columns(table, numbers)
    for column in table.header.cells.keys() & _OF_JOB:
        if not table.delimiter and not any(column in row.cells for row in table.rows):
            # A workbook that a script has written holds its formulas, and not yet their values.
            numbers.warn(f"the column {column} is empty; if it has formulas, open the workbook and save it again")
    known_mark = mark or decimal_mark(table, _TIMES)

    def time(row: Row, column: str) -> Exact:
        text = cell(row, column)
        with located(column):
            if (value := read_number(text, known_mark, numbers)) < 0:
                raise InputError(f"the time {text} is negative")
        return value

    (job_of, job_names), (machine_of, machine_names) = _number_jobs(table.rows), _number_machines(table.rows)
    _warn_of_twins(job_names, numbers)
    _warn_of_twins(machine_names, numbers)
    for machine in machine_names:
        if len(parts := re.split(r"\s*[,;/|+]\s*| or ", machine)) > 1 and machine_of.keys() & map(label_key, parts):
            numbers.warn(f"{machine!r} counts as one more machine; for alternatives, give each a row of its own")
    by_job: dict[int, list[Row]] = defaultdict(list)
    for row in table.rows:
        by_job[job_of[label_key(row.cells["job"])]].append(row)
    jobs = tuple(_job(rows, machine_of, time, numbers) for _, rows in sorted(by_job.items()))
    return Instance(name, max(machine_of.values()), jobs, job_names=job_names, machine_names=machine_names)


def _warn_of_misspelt_columns(table: Table, numbers: NumberReader) -> None:
    """Other columns are passed over, which must not lose due dates unnoticed."""
    absent = [column for column in _OF_JOB if column not in table.header.cells]
    for name in sorted(table.header.cells.keys() - COLUMNS):
        near = [own for own in absent if own in name.split("_")] or get_close_matches(name, absent, 1, 0.8)
        if near or name == "deadline":
            numbers.warn(f"the column {table.header.cells[name]!r} is not read; did you mean {(near or ['due'])[0]}?")


def _warn_of_twins(names: Iterable[str], numbers: NumberReader) -> None:
    bare: dict[str, str] = {}
    for name in names:
        if (twin := bare.setdefault(re.sub(r"\W", "", label_key(name)), name)) != name:
            numbers.warn(f"{twin!r} and {name!r} count as two; if they are one, spell them alike")


def _spellings(rows: Iterable[Row], column: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for row in rows:
        with located(row.place):
            if not is_one_line(label := cell(row, column)) or len(label) > 200:
                raise InputError(f"{brief(label)} is no name for a {column}")
        found.setdefault(label_key(label), label)
    return found


def _number_jobs(rows: Sequence[Row]) -> tuple[dict[str, int], tuple[str, ...]]:
    """Numbers go in their order, and names as they first stand. Jobs that are simply counted have no names."""
    spellings = _spellings(rows, "job")
    keys = sorted(spellings, key=int) if all(map(_WHOLE.fullmatch, spellings)) else list(spellings)
    is_counted = any(keys == list(map(str, range(first, first + len(keys)))) for first in (0, 1))
    return {key: number for number, key in enumerate(keys, 1)}, () if is_counted else tuple(
        map(spellings.__getitem__, keys)
    )


def _number_machines(rows: Sequence[Row]) -> tuple[dict[str, int], tuple[str, ...]]:
    """Numbers stay, or rise by one if there is a 0. Names are sorted, with M2 before M10."""
    spellings = _spellings(rows, "machine")
    if all(map(_WHOLE.fullmatch, spellings)):
        return {key: int(key) + ("0" in spellings) for key in spellings}, ()
    keys = sorted(spellings, key=lambda key: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), key))
    return {key: number for number, key in enumerate(keys, 1)}, tuple(map(spellings.__getitem__, keys))


def _job(rows: Sequence[Row], machine_of: dict[str, int], time: _Time, numbers: NumberReader) -> Job:
    steps: dict[int, dict[int, TFN]] = defaultdict(dict)
    facts: dict[str, tuple[Exact, str]] = {}
    for row in rows:
        with located(row.place):
            options = steps[numbers.whole(label_key(cell(row, "operation")), "an operation's number", least=0)]
            if (machine := machine_of[label_key(row.cells["machine"])]) in options:
                raise InputError("an earlier row has the same job, operation and machine")
            options[machine] = _duration(row, time)
            for column in filter(row.cells.__contains__, _OF_JOB):
                value, place = facts.setdefault(column, (time(row, column), row.place))
                if value != time(row, column):
                    raise InputError(f"{column} differs from that on {place}, and a job has only one")
    order, label = sorted(steps), rows[0].cells["job"]
    if order[0] < 10 and (order[0] > 1 or order[-1] - order[0] >= len(order)):
        numbers.warn(f"job {label} has the operations {brief(', '.join(map(str, order)))}; is a row missing?")
    with located(f"{rows[0].place}: job {label}"):
        given = tuple(column for column in _DUE if column in facts)
        if given not in ((), _DUE[2:3], _DUE[2:], _DUE):
            raise InputError(
                f"it has {' and '.join(given)}; a due date is due, or due and due_latest, or all of {', '.join(_DUE)}"
            )
        due = DueDate(tuple(facts[column][0] for column in given)) if given else None
    return Job(tuple(steps[step] for step in order), facts.get("release", (0, ""))[0], due)


def _duration(row: Row, time: _Time) -> TFN:
    if row.cells.keys().isdisjoint(_PARTS):
        if "duration" not in row.cells:
            raise InputError("the row has no duration")
        return duration(time(row, "duration"))
    found = duration(*(time(row, part) for part in _PARTS))
    if "duration" in row.cells and time(row, "duration") not in (found.mode, found.expected):
        raise InputError("the row has both a duration and low, mode and high, and they disagree")
    return found


def label_cell(names: Sequence[str], number: int) -> str | Decimal:
    return names[number - 1] if names else Decimal(number)


def instance_rows(instance: Instance) -> list[Cells]:
    rows: list[dict[str, str | Decimal]] = []
    is_crisp = instance.is_crisp
    for number, job in enumerate(instance.jobs, 1):
        dates = job.due.numbers if job.due else ()
        facts = dict(zip(_DUE if len(dates) == 4 else _DUE[2:], dates, strict=False)) | (
            {"release": job.release} if job.release else {}
        )
        for step, options in enumerate(job.operations, 1):
            for machine, length in options.items():
                times = {"duration": length.mode} if is_crisp else dict(zip(_PARTS, length, strict=True))
                keys = (
                    label_cell(instance.job_names, number),
                    Decimal(step),
                    label_cell(instance.machine_names, machine),
                )
                rows.append(
                    dict(zip(_KEYS, keys, strict=True))
                    | {key: Decimal(number_text(value)) for key, value in (times | facts).items()}
                )
    columns = [column for column in COLUMNS if any(column in row for row in rows)]
    return [columns, *([row.get(column, "") for column in columns] for row in rows)]
