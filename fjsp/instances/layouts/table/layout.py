"""An instance as a table, with a row for each operation and machine that can run it."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.spreadsheets import Cells
from fjsp.inputs.tables import Table, TableRow, require_columns
from fjsp.instances.layouts.numbers import LARGEST, NumberReader, number_text
from fjsp.instances.layouts.table.columns import COLUMNS, DUE, DURATIONS, KEYS, OF_JOB, PARTS, TIMES, assign_columns
from fjsp.instances.layouts.table.decimal_marks import decimal_mark, read_number
from fjsp.instances.layouts.table.labels import (
    check_label,
    label_cell,
    label_key,
    number_jobs,
    number_machines,
    warn_of_doubtful_names,
)
from fjsp.instances.layouts.table.lists import DurationCell, duration_lists, machine_cells, machine_lists
from fjsp.instances.layouts.table.units import unit_factors
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import TFN, Exact, duration


def cell(row: TableRow, column: str) -> str:
    if column not in row.cells:
        raise InputError(f"the cell under {column} is empty; fill it in every row, with no merged cells")
    return row.cells[column]


def read_table(table: Table, name: str, numbers: NumberReader, mark: str | None) -> Instance:
    """Build an instance from a table's rows. `mark` is the decimal mark, if the user has said which it is."""
    require_columns(table, KEYS)
    unread = list(assign_columns(table))
    is_fuzzy = table.header.cells.keys() & PARTS and "duration" not in table.header.cells
    require_columns(table, PARTS if is_fuzzy else ["duration"], "; a time is duration, or low, mode and high")
    for message in unread:
        numbers.warn_always(message)
    for column in table.header.cells.keys() & OF_JOB:
        if not table.delimiter and not any(column in row.cells for row in table.rows):
            # A workbook that a script has written holds its formulas, and not yet their values.
            numbers.warn(f"the column {column} is empty; if it has formulas, open the workbook and save it again")
    table = table._replace(rows=_one_row_a_machine(table.rows, numbers, mark))
    job_of, job_names = number_jobs(_labels(table.rows, "job"))
    machine_of, machine_names = number_machines(_labels(table.rows, "machine"))
    for names in (job_names, machine_names):
        warn_of_doubtful_names(names, numbers.warn)
    by_job: dict[int, list[TableRow]] = defaultdict(list)
    for row in table.rows:
        by_job[job_of[label_key(row.cells["job"])]].append(row)
    times = _TimeReader(table, numbers, mark)
    jobs = tuple(_job(rows, machine_of, times, numbers) for _, rows in sorted(by_job.items()))
    return Instance(name, max(machine_of.values()), jobs, job_names=job_names, machine_names=machine_names)


class _TimeReader:
    """Reads a table's times, with its decimal mark and in one unit."""

    def __init__(self, table: Table, numbers: NumberReader, mark: str | None) -> None:
        self._numbers, self._mark = numbers, mark or decimal_mark(table, TIMES)
        filled = [column for column in TIMES if any(column in row.cells for row in table.rows)]
        headers = {column: table.header.cells[column] for column in filled}
        with located(table.header.place):
            self._factors = unit_factors(headers, filled[0], numbers.warn_always) if filled else {}

    def time(self, row: TableRow, column: str) -> Exact:
        text = cell(row, column)
        with located(column):
            value = read_number(text, self._mark, self._numbers) * self._factors[column]
            if not 0 <= value <= LARGEST:
                raise InputError(f"the time {text} is {'negative' if value < 0 else 'too large in the finest unit'}")
        return int(value) if value.denominator == 1 else value

    def duration(self, row: TableRow) -> TFN:
        if row.cells.keys().isdisjoint(PARTS):
            if "duration" not in row.cells:
                raise InputError("the row has no duration")
            return duration(self.time(row, "duration"))
        found = duration(*(self.time(row, part) for part in PARTS))
        if "duration" in row.cells and self.time(row, "duration") not in (found.mode, found.expected):
            raise InputError("the row has both a duration and low, mode and high, and they disagree")
        return found


def _labels(rows: Sequence[TableRow], column: str) -> list[str]:
    """The different cells of a column, as they first stand."""
    found: dict[str, None] = {}
    for row in rows:
        if row.cells.get(column) not in found:
            with located(row.place):
                check_label(label := cell(row, column), column)
            found[label] = None
    return list(found)


def _one_row_a_machine(rows: Sequence[TableRow], numbers: NumberReader, mark: str | None) -> list[TableRow]:
    """A row that lists machines becomes a row for each, with the row's duration or with that machine's."""
    lists = machine_lists(dict.fromkeys(filter(None, (row.cells.get("machine") for row in rows))), numbers.warn)
    if all(names == [text] for text, names in lists.items()):
        return list(rows)
    machines = [lists.get(row.cells.get("machine", ""), []) for row in rows]
    cells = [
        DurationCell(row.place, row.cells[column], len(names))
        for row, names in zip(rows, machines, strict=True)
        for column in DURATIONS
        if column in row.cells
    ]
    durations, single = duration_lists(cells, mark, numbers.warn), []
    for row, names in zip(rows, machines, strict=True):
        if len(set(map(label_key, names))) < len(names):
            raise InputError(f"{row.place}: {brief(row.cells['machine'])} lists a machine twice")
        listed = {key: times for key in DURATIONS if (times := durations.get((row.cells.get(key, ""), len(names))))}
        single += [
            row._replace(cells=row.cells | {"machine": name} | {key: each[place] for key, each in listed.items()})
            for place, name in enumerate(names)
        ] or [row]
    return single


def _job(rows: Sequence[TableRow], machine_of: dict[str, int], times: _TimeReader, numbers: NumberReader) -> Job:
    steps: dict[int, dict[int, TFN]] = defaultdict(dict)
    facts: dict[str, tuple[Exact, str]] = {}
    for row in rows:
        with located(row.place):
            options = steps[numbers.whole(label_key(cell(row, "operation")), "an operation's number", least=0)]
            if (machine := machine_of[label_key(row.cells["machine"])]) in options:
                raise InputError("an earlier row has the same job, operation and machine")
            options[machine] = times.duration(row)
            for column in filter(row.cells.__contains__, OF_JOB):
                value, place = facts.setdefault(column, (here := times.time(row, column), row.place))
                if value != here:
                    raise InputError(f"{column} differs from that on {place}, and a job has only one")
    order, label = sorted(steps), rows[0].cells["job"]
    if order[0] < 10 and (order[0] > 1 or order[-1] - order[0] >= len(order)):
        numbers.warn(f"job {label} has the operations {brief(', '.join(map(str, order)))}; is a row missing?")
    with located(f"{rows[0].place}: job {label}"):
        given = tuple(column for column in DUE if column in facts)
        if given not in ((), DUE[2:3], DUE[2:], DUE):
            raise InputError(
                f"it has {' and '.join(given)}; a due date is due, or due and due_latest, or all of {', '.join(DUE)}"
            )
        due = DueDate(tuple(facts[column][0] for column in given)) if given else None
    return Job(tuple(steps[step] for step in order), facts.get("release", (0, ""))[0], due)


def instance_rows(instance: Instance) -> list[Cells]:
    rows: list[dict[str, str | Decimal]] = []
    is_crisp, machine_names = instance.is_crisp, machine_cells(instance.machine_names)
    for number, job in enumerate(instance.jobs, 1):
        dates = job.due.numbers if job.due else ()
        facts = dict(zip(DUE if len(dates) == 4 else DUE[2:], dates, strict=False)) | (
            {"release": job.release} if job.release else {}
        )
        for step, options in enumerate(job.operations, 1):
            for machine, length in options.items():
                times = {"duration": length.mode} if is_crisp else dict(zip(PARTS, length, strict=True))
                keys = (
                    label_cell(instance.job_names, number),
                    Decimal(step),
                    label_cell(machine_names, machine),
                )
                rows.append(
                    dict(zip(KEYS, keys, strict=True))
                    | {key: Decimal(number_text(value)) for key, value in (times | facts).items()}
                )
    columns = [column for column in COLUMNS if any(column in row for row in rows)]
    return [columns, *([row.get(column, "") for column in columns] for row in rows)]
