"""Tables with a column for each machine: a row is an operation and its alternatives, or a job of a flow shop."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import REMARK, Roles, Table, TableRow, column_name, table_of
from fjsp.instances.layouts.captions import FLOW_SHOP, PARALLEL, check_gaps, other_kinds
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.roles import COLUMNS, PARTS
from fjsp.instances.layouts.table.headers.vocabulary import HEADERS, bare, bare_header, is_nothing, role_of
from fjsp.instances.layouts.table.shapes.matrices import capped, header_of_cells, without_own_unit
from fjsp.instances.layouts.table.shapes.matrix_kinds import settle_kind
from fjsp.instances.layouts.table.values.cells import looks_like_time
from fjsp.instances.layouts.table.values.labels import label_key
from fjsp.instances.layouts.table.values.lists import machine_cells

MachineColumns = dict[str, dict[str, int]]
"""For each machine, the places of its duration or of that one's parts, and perhaps of its set-up."""
_OTHER_ROLES = (*(role for role in COLUMNS if role != "duration"), "transport")
_ZERO = re.compile(r"[(\[]?0[0.,; ]*[)\]]?")


def machine_columns(sheet: Sheet, columns: dict[int, str], roles: Roles) -> MachineColumns:
    """Find the columns that have times, and whose headers mean nothing else."""
    header, *rows = sheet.rows
    found: MachineColumns = {}
    for index, text in enumerate(header.cells):
        name, values = bare_header(text), [cell for row in rows if not is_nothing(cell := row.cell(index))]
        is_other = any(each.fullmatch(name) for each in (REMARK, words.TOTAL, words.NO_MACHINE, words.SEQUENCE))
        is_other |= bool(words.OF_JOBS.fullmatch(name))
        has_role = role_of(name) in {*_OTHER_ROLES} - {*roles} or column_name(text) in roles
        if index in columns or is_other or has_role or not any(map(looks_like_time, values)):
            continue
        if text:
            machine, role = _machine_and_role(without_own_unit(text.replace("\n", " ")))
            if found.setdefault(machine, {}).setdefault(role, index) != index:
                raise InputError(f"{header.place}: two columns are named {brief(text)}")
        elif index:
            raise InputError(f"{header.place}: column {index + 1} has numbers and no header; name its machine")
    whole = {}
    for machine, places in found.items():
        if places.keys() - {"setup"} in ({"duration"}, {"low", "high"}, {*PARTS}):
            whole[machine] = places
        elif places.keys() != {"setup"}:
            whole |= {without_own_unit(header.cells[index]): {"duration": index} for index in places.values()}
    return whole


def _machine_and_role(header: str) -> tuple[str, str]:
    """Split a header such as `M1 low` or `Setup Press`."""
    header = re.sub(r"(?i)\b(set)[-_ ](up)|(most)[-_ ](likely)", r"\1\2\3\4", header)
    header = re.sub(r"(?i)(setup)[-_ ]time", r"\1", header)
    for pattern in (r"(?P<machine>.+?)[-_ .(]+(?P<role>[^\W\d_]+)\)?", r"(?P<role>[^\W\d_]+)[-_ .]+(?P<machine>.+)"):
        found = re.fullmatch(pattern, header[:200])
        if found and (role := next((r for r in (*PARTS, "setup") if HEADERS[r].fullmatch(bare(found["role"]))), None)):
            return found["machine"], role
        if found and words.ANY_TIME.fullmatch(bare(found["role"])) and not found["machine"].isdigit():
            return found["machine"].removeprefix("on "), "duration"
    return header, "duration"


def wide_table(sheet: Sheet, columns: dict[int, str], data_columns: Sequence[int]) -> Table:
    """Make a table whose `data_columns` are still among its other cells, and count as read."""
    table = table_of(sheet, columns, {*data_columns})
    totals = [index for index, text in table.other_headers.items() if words.TOTAL.fullmatch(bare_header(text))]
    is_index = bare(table.other_headers.get(0, "x")) in ("", "unnamed0")
    for index in (*data_columns, *totals, *[0] * is_index):
        table.other_headers.pop(index, None)
    return table


def spread_over_rows(table: Table, sheet: Sheet, machines: MachineColumns, kind: str | None) -> None:
    """Turn each row into one for each machine that has a time in it. `kind` is what the user says the matrix is."""
    cells = [
        row.other_cells.get(index, "") for row in table.rows for each in machines.values() for index in each.values()
    ]
    zeros, gaps = sum(bool(_ZERO.fullmatch(cell)) for cell in cells), sum(map(is_nothing, cells))
    has_row_a_job = "operation" not in table.header.cells and len({*_job_keys(table)}) == len(table.rows)
    is_guess = False
    if has_row_a_job:
        with located(table.header.place):
            kind = settle_kind(table, sheet, kind)
            if is_guess := kind is None:
                check_gaps(zeros + gaps, len(cells))
    is_flow_shop = has_row_a_job and kind in (None, FLOW_SHOP)
    listing, count = brief(", ".join(machines)), len({*_job_keys(table)} - {""})
    jobs = f"{count} job{'s' * (count != 1)}"
    if is_flow_shop:
        how = f"it is read as a flow shop of {jobs}, with the {len(machines)} machines {listing} in that order"
        skips = ["a job skips a machine where it has no time"] * bool(gaps)
        table.notes[:0] = [how, *[other_kinds()] * is_guess, *skips]
    elif has_row_a_job and kind == PARALLEL:
        table.notes.insert(0, f"it is read as {jobs}, each of which runs on one of the parallel machines {listing}")
        for row in table.rows:
            row.cells["operation"] = "1"
    else:
        table.notes.insert(
            0, f"each row is read as an operation that runs on one of the machines {listing}, which gives {jobs}"
        )
        if "operation" not in table.header.cells:
            _number_rows(table, _job_keys(table))
    skips_zeros = bool(zeros) and not gaps and not is_flow_shop
    if zeros:
        table.notes.append(
            "0 means that a machine cannot run it"
            if skips_zeros
            else "0 is a duration, so leave the cell empty where a machine is not used"
        )
    header = header_of_cells(sheet, (sheet.rows[0].cells[n] for each in machines.values() for n in each.values()))
    table.header.cells.update({role: header for each in machines.values() for role in each}, machine="machine")
    table.header.cells.setdefault("operation", "operation")
    # A header names one machine, even if it looks like a list.
    quoted = dict(zip(machine_cells(list(machines)), machines.values(), strict=True))
    table.rows = capped(each for row in table.rows for each in _spread(row, quoted, is_flow_shop, skips_zeros))


def _job_keys(table: Table) -> list[str]:
    return [label_key(row.cells.get("job", "")) for row in table.rows]


def _number_rows(table: Table, jobs: Sequence[str]) -> None:
    seen = set()
    for job, group in groupby(zip(jobs, table.rows, strict=True), key=lambda pair: pair[0]):
        for step, (_, row) in enumerate(group, 1):
            if step == 1 and job and job in seen:
                raise InputError(
                    f"{row.place}: job {row.cells['job']} has had rows before; keep one table on a sheet, and give it"
                    " a column operation if a job has several rows"
                )
            row.cells["operation"] = str(step)
        seen.add(job)
    table.notes.append("each job's rows are in the order of its route")


def _spread(row: TableRow, machines: MachineColumns, is_flow_shop: bool, skips_zeros: bool) -> Iterator[TableRow]:
    count = 0
    for machine, places in machines.items():
        times = {role: text for role, n in places.items() if not is_nothing(text := row.other_cells.get(n, ""))}
        lengths = [text for role, text in times.items() if role != "setup"]
        if lengths and not (skips_zeros and all(map(_ZERO.fullmatch, lengths))):
            count += 1
            keys = {"machine": machine} | ({"operation": str(count)} if is_flow_shop else {})
            yield TableRow(f"{row.place}, under {machine}", row.cells | keys | times, row.other_cells)
    if not count:
        raise InputError(f"{row.place}: no machine has a time in this row; give it one, or delete the row")
