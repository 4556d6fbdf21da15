"""Builds an instance from a table that has a row for each operation and machine, and from the further tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.tables import Table, TableRow
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.further_sheets.machine_sheets import read_powers, read_transport
from fjsp.instances.layouts.table.further_sheets.reading import FurtherTables
from fjsp.instances.layouts.table.further_sheets.setups import OwnSetups, read_setups, with_kinds, with_own_setups
from fjsp.instances.layouts.table.headers.roles import DUE, OF_JOB
from fjsp.instances.layouts.table.headers.vocabulary import is_nothing
from fjsp.instances.layouts.table.values.labels import (
    check_label,
    label_key,
    number_jobs,
    number_machines,
    warn_of_doubtful_names,
)
from fjsp.instances.layouts.table.values.lists import one_row_a_machine
from fjsp.instances.layouts.table.values.times import TimeReader, mark_fuzzy_cells
from fjsp.instances.layouts.unused_setups import warn_of_unused_setups
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import TFN, ZERO, Exact


def read_tables(table: Table, further: FurtherTables, name: str, numbers: NumberReader, mark: str | None) -> Instance:
    """`mark` is the decimal mark, if the user has said which it is."""
    for column in table.header.cells.keys() & {*OF_JOB, "weight", "setup", "kind"}:
        for row in table.rows:
            if column in row.cells and is_nothing(row.cells[column]) and not row.cells[column].isalpha():
                del row.cells[column]
    table.rows = one_row_a_machine(table, numbers, mark)
    job_of, job_names = number_jobs(_labels(table.rows, "job"))
    machine_of, machine_names = number_machines(_labels(table.rows, "machine"))
    for names in (job_names, machine_names):
        warn_of_doubtful_names(names, numbers.warn)
    by_job: dict[int, list[TableRow]] = defaultdict(list)
    for row in table.rows:
        by_job[job_of[label_key(row.cells["job"])]].append(row)
    routes = [rows for _, rows in sorted(by_job.items())]
    others = [*further.setups, *further.transport, *further.powers]
    for each in others:
        mark_fuzzy_cells(each)
    times = TimeReader([table, *others], numbers, mark)
    jobs = tuple(_job(table, rows, machine_of, times) for rows in routes)
    shop = Instance(name, max(machine_of.values()), jobs, job_names=job_names, machine_names=machine_names)
    if "kind" in table.header.cells and (further.setups or "setup" in table.header.cells):
        shop = with_kinds(shop, routes)
    if others:
        shop = replace(
            shop,
            setups=read_setups(shop, further.setups, times, numbers),
            transport=read_transport(shop, further.transport, times, numbers),
            power=read_powers(shop, further.powers, times, numbers, table.notes),
        )
        warn_of_unused_setups(shop, numbers)
    if "setup" in table.header.cells:
        own = _own_setups(table, routes, machine_of, times)
        if further.setups:
            table.notes.append("where a sheet has a set-up from one kind to another, it holds in place of the column's")
        with located(table.header.place):
            shop = with_own_setups(shop, own)
    if all(time == ZERO for time in shop.setups.values()):
        # They would change nothing but the fingerprint, and with it the seeds.
        shop = replace(shop, jobs=jobs, setups={})
        if "kind" in table.header.cells:
            table.notes.append(f"{brief(table.header.cells['kind'])} is not used, since there are no set-ups")
    return shop


def _labels(rows: Sequence[TableRow], column: str) -> list[str]:
    """The different cells of a column, as they first stand."""
    found: dict[str, None] = {}
    for row in rows:
        if row.cells.get(column) not in found:
            with located(row.place):
                check_label(label := row.cell(column), column)
            found[label] = None
    return list(found)


def _job(table: Table, rows: Sequence[TableRow], machine_of: dict[str, int], times: TimeReader) -> Job:
    steps: dict[int, dict[int, TFN]] = defaultdict(dict)
    facts: dict[str, tuple[tuple[Exact, ...], str]] = {}
    for row in rows:
        with located(row.place):
            options = steps[int(row.cells["step"])]
            if (machine := machine_of[label_key(row.cells["machine"])]) in options:
                raise InputError("an earlier row has the same job, operation and machine")
            options[machine] = times.duration(table, row)
            for column in filter(row.cells.__contains__, (*OF_JOB, "weight")):
                here = (times.figure(row, column),) if column == "weight" else times.times(table, row, column)
                if len(here) > 1 and column != "due":
                    raise InputError(f"{column} is one number, not {len(here)}")
                value, place = facts.setdefault(column, (here, row.place))
                if value != here:
                    raise InputError(f"{column} differs from that on {place}, and a job has only one")
    values = {column: value for column, (value, _) in facts.items()}
    with located(f"{rows[0].place}: job {rows[0].cells['job']}"):
        given = tuple(column for column in DUE if column in values)
        if given not in ((), DUE[2:3], DUE[2:], DUE):
            raise InputError(
                f"it has {' and '.join(given)}; a due date is due, or due and due_latest, or all of {', '.join(DUE)}"
            )
        due = DueDate(tuple(date for column in given for date in values[column])) if given else None
    route = tuple(steps[step] for step in sorted(steps))
    return Job(route, values.get("release", (0,))[0], due, values.get("weight", (1,))[0])


def _own_setups(
    table: Table, jobs: Sequence[list[TableRow]], machine_of: dict[str, int], times: TimeReader
) -> OwnSetups:
    setups = {}
    for job, rows in enumerate(jobs, 1):
        for row in rows:
            with located(row.place):
                time = times.fuzzy(times.times(table, row, "setup")) if "setup" in row.cells else ZERO
            setups[job, int(row.cells["step"]), machine_of[label_key(row.cells["machine"])]] = time
    return setups
