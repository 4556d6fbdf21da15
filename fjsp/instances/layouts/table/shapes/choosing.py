"""Tells which shape a sheet of operations has, and turns it into a row for each operation and machine."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import KEYS, REMARK, Roles, Table, count_keys, require_columns
from fjsp.instances.layouts.captions import PARALLEL, Captions, no_flow_shop
from fjsp.instances.layouts.options import MACHINES_FIRST, Format
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import main_columns, note_on_columns
from fjsp.instances.layouts.table.headers.roles import DURATIONS
from fjsp.instances.layouts.table.headers.vocabulary import are_numbered, bare, bare_header, is_nothing
from fjsp.instances.layouts.table.shapes import job_rows, matrices
from fjsp.instances.layouts.table.shapes.long_tables import advice, complete_keys, long_table
from fjsp.instances.layouts.table.shapes.machine_columns import machine_columns, spread_over_rows, wide_table
from fjsp.instances.layouts.table.shapes.margins import Margins
from fjsp.instances.layouts.table.values.cells import looks_like_time

_WIDE = ("machine", *DURATIONS)
_SYMBOLS = {"p", "pj", "pi", "d", "r", "w", "q", "qj", "qi"}
"""Those of a job's duration, due date, release, weight and tail."""


def operations_table(sheet: Sheet, roles: Roles, given: Format) -> Table:
    """Read a sheet that begins with its header."""
    kind, captions = given.matrix_kind, Captions(sheet.captions)
    doubts = [] if kind else captions.check_shop_is_handled()
    table = _table_by_shape(sheet, roles, kind, given.has_machines_first)
    table.doubts += doubts
    if table.has_implied_routes and (kind == PARALLEL or (kind is None and captions.parallel_machines())):
        table.notes = [f"each job runs on one of its machines (--format {PARALLEL})"]
        table.header.cells["operation"] = "operation"
        for row in table.rows:
            row.cells["operation"] = "1"
    return table


def _table_by_shape(sheet: Sheet, roles: Roles, kind: str | None, has_machines_first: bool) -> Table:
    header = sheet.rows[0]
    groups = [] if "machine" in roles else job_rows.column_groups(header.cells)
    if groups and (count_keys(header.cells, roles) < len(KEYS) or [*map(bare, header.cells)].count("machine") > 1):
        places = [index for group in groups for index in group.values()]
        table = _wide(sheet, _key_columns(sheet, roles, places), places, roles)
        job_rows.spread_groups(table, sheet, groups)
        return table
    if has_machines_first or _has_machines_as_rows(sheet, roles):
        turned = matrices.with_labels(sheet, matrices.labels_of(sheet)).transposed()
        rows = [row for row in turned.rows if not REMARK.fullmatch(bare(row.cells[0]))] or turned.rows
        table = _matrix_or_wide(turned._replace(rows=rows), roles, kind, True)
        table.notes.append("its columns are the jobs")
        return table
    with located(header.place):
        columns = main_columns(sheet, roles)
    if {*DURATIONS}.isdisjoint(columns.values()) and (place := job_rows.column_of_listed_pairs(sheet)):
        table = _wide(sheet, _key_columns(sheet, roles, [place]), [place], roles)
        job_rows.spread_listed_pairs(table, sheet, place)
        return table
    if "machine" in columns.values() or _has_one_column_of_durations(header.cells, columns):
        return long_table(sheet, columns, roles)
    return _matrix_or_wide(sheet, roles, kind, False)


def _has_one_column_of_durations(headers: Sequence[str], columns: dict[int, str]) -> bool:
    """`Machining time` is no such column beside `Cutting time`, and nor is `Total time`."""
    names = [bare_header(text) for text in headers]
    others = [name for n, name in enumerate(names) if n not in columns and not words.role_of(name)]
    has_one = any(n and role in DURATIONS and not words.TOTAL.fullmatch(names[n]) for n, role in columns.items())
    return has_one and not any(
        re.search("(time|时间)$", name) and not words.NO_MACHINE.fullmatch(name) for name in others
    )


def _has_machines_as_rows(sheet: Sheet, roles: Roles) -> bool:
    header, *rows = sheet.rows
    found = {words.role_of(bare_header(text)) for text in header.cells[1:]} - {None}
    # After columns such as `J1` and `J2`, `Load` has sums and is no power.
    if "job" in roles or found - ({"active"} if are_numbered(header.cells[1:3], words.JOB) else set()):
        return False
    cells = [cell for row in rows[:100] for cell in row.cells[1:] if not is_nothing(cell)]
    if 2 * sum(map(looks_like_time, cells)) <= len(cells):
        return False
    corner = matrices.corner_words(header.cells[0])[0]
    is_said = not words.JOB.fullmatch(corner) and Captions(sheet.captions).rows_are() == "machine"
    return is_said or bool(words.MACHINE.fullmatch(corner)) or matrices.has_jobs_as_columns(sheet)


def _key_columns(sheet: Sheet, roles: Roles, data_columns: Sequence[int] = ()) -> dict[int, str]:
    """Find the columns of a wide table that have a role. The first one has the jobs, if no other does."""
    header = sheet.rows[0]
    others = ["" if n in data_columns else text for n, text in enumerate(header.cells)]
    with located(header.place):
        columns = main_columns(sheet._replace(rows=[header._replace(cells=others), *sheet.rows[1:]]), roles, _WIDE)
    for index, role in list(columns.items()):
        # A stage may be called `Process` too, but then it stands among the other stages.
        is_among_times = any(n not in columns and looks_like_time(sheet.rows[-1].cell(n)) for n in range(1, index))
        if role in KEYS and role not in roles and is_among_times and words.role_of(bare(others[index])) != role:
            del columns[index]
    is_free = "job" not in columns.values() and 0 not in (*columns, *data_columns)
    return columns | ({0: "job"} if is_free else {})


def _wide(sheet: Sheet, columns: dict[int, str], data_columns: Sequence[int], roles: Roles) -> Table:
    table = wide_table(sheet, columns, data_columns)
    named = {role: text for role, text in table.header.cells.items() if role != "job" or 0 not in columns}
    table.notes += note_on_columns(named, roles)
    complete_keys(table)
    if table.header.cells.keys().isdisjoint(("job", "operation")):
        table.header.cells["job"] = "job"
        for number, row in enumerate(table.rows, 1):
            row.cells["job"] = str(number)
    require_columns(table, ["job"], advice("job"))
    return table


def _matrix_or_wide(sheet: Sheet, roles: Roles, kind: str | None, is_transposed: bool) -> Table:
    header = sheet.rows[0]
    labels = matrices.labels_of(sheet)
    if roles.get("job") == "":
        labels = labels._replace(has_row_labels=False)
    if not is_transposed and (not labels.has_header or job_rows.has_pairs(header.cells[1:])):
        raise InputError(
            f"{header.place}: {brief(', '.join(header.cells))} is no header; begin with a row that says what the"
            " columns are, such as job, operation, machine, duration, or job and the names of the machines"
        )
    if not is_transposed:
        sheet = matrices.with_labels(sheet, labels)
    else:
        corner = "job" if any(map(words.JOB.fullmatch, matrices.corner_words(header.cells[0]))) else ""
        sheet = sheet._replace(rows=[header._replace(cells=[corner, *header.cells[1:]]), *sheet.rows[1:]])
    columns = _key_columns(sheet, roles)
    if places := job_rows.pair_columns(sheet, columns):
        table = _wide(sheet, columns, places, roles)
        job_rows.spread_pairs(table, sheet, places)
        return table
    machines = machine_columns(sheet, columns, roles)
    has_jobs = bool(kind) or is_transposed or _names_its_jobs(sheet, columns, roles, labels)
    headers = brief(", ".join(filter(None, header.cells)))
    if has_jobs and {*map(bare, machines)} <= _SYMBOLS:
        raise InputError(
            f"{header.place}: the durations and the machines are missing; there are {headers}. A table has the columns"
            " job, operation, machine and duration, or a column of durations for each machine; --column ROLE=HEADER"
            " names them"
        )
    if not has_jobs or len(machines) < 2:
        role = "machine" if has_jobs else "job"
        raise InputError(
            f"{header.place}: the column {role} is missing; there are {headers}{advice(role)}. A table has the columns"
            " job, operation, machine and duration, or one for each machine"
        )
    _check_machines(sheet, columns, list(machines), kind)
    margins = Margins(sheet, columns, machines)
    if not kind and "operation" not in columns.values() and margins.has_time_windows():
        listing = brief(", ".join(margins.machines))
        raise no_flow_shop(f"{header.place}: {listing} look like arrivals and due dates, and the durations are missing")
    places = [index for name, each in machines.items() if name not in margins.of_jobs for index in each.values()]
    table = _wide(margins.sheet, columns, places, roles)
    table.notes += margins.notes
    table.doubts += margins.doubts
    spread_over_rows(table, margins.sheet, margins.machines, kind)
    if not (is_transposed or bare(header.cells[0]) or columns.get(0) != "job" or _numbers_an_axis(sheet)):
        table.notes.append(f"if the rows are the machines, give --format {MACHINES_FIRST}")
    return table


def _numbers_an_axis(sheet: Sheet) -> bool:
    """Whether labels such as `J1` or `M1` tell which way round a matrix is."""
    header, *rows = sheet.rows
    return are_numbered(header.cells[1:3], words.MACHINE) or are_numbered((row.cells[0] for row in rows[:2]), words.JOB)


def _names_its_jobs(sheet: Sheet, columns: dict[int, str], roles: Roles, labels: matrices.MatrixLabels) -> bool:
    """Whether anything shows that the rows are jobs. Any table of figures has the shape of a flow shop."""
    header, *rows = sheet.rows
    if columns.get(0) != "job" or "job" in roles or are_numbered((row.cells[0] for row in rows[:2]), words.JOB):
        return True
    if not labels.has_row_labels:
        return header.cells[1] == "0" or any(
            are_numbered(header.cells[1:3], each) for each in (words.MACHINE, words.STEP)
        )
    is_plain = bare(header.cells[0]) in ("", "unnamed0") or matrices.names_rows(header.cells[0])
    return is_plain or are_numbered(header.cells[-2:], words.MACHINE)


def _check_machines(sheet: Sheet, columns: dict[int, str], machines: list[str], kind: str | None) -> None:
    """Refuse what has the shape of a column for each machine, and plainly is something else."""
    header, *rows = sheet.rows
    for name in machines:
        near = get_close_matches(bare(name), ["machine", "duration", "operation"], cutoff=0.85)
        if near and not re.search(r"[0-9]|\W[A-Z]$|ing$", name):
            raise InputError(
                f"{header.place}: the column {near[0]} is missing; is it {brief(name)}?{advice(near[0])[1:]}"
            )
    unnumbered = [job_rows.unnumbered(text) for text in header.cells[1:]]
    has_times = any(
        words.ANY_TIME.fullmatch(n) and not words.TOTAL.fullmatch(n) and "machine" not in n for n in unnumbered
    )
    if has_times and any(words.MACHINE.fullmatch(name) for name in unnumbered):
        raise InputError(
            f"{header.place}: the columns {brief(', '.join(header.cells[1:]))} do not pair up; give each column of"
            " machines one of durations, as in Machine 1, Time 1, Machine 2, Time 2"
        )
    if kind or "operation" in columns.values():
        return
    if matrices.is_from_to(sheet) and not words.JOB.fullmatch(matrices.corner_words(header.cells[0])[0]):
        raise InputError(
            f"{header.place}: this matrix has the same labels on its rows and its columns, as set-ups and transport"
            " times do; those go on a further sheet of the workbook that has the operations"
        )
    if words.ROUTE.fullmatch(bare(sheet.title)) or (len(machines) > 2 and matrices.looks_like_routes(sheet)):
        raise InputError(
            f"{rows[0].place}: these look like routes, and there are no times for them; keep routes and times on two"
            " sheets of one workbook, with a row for each job"
        )
