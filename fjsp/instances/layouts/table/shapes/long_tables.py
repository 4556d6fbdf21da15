"""Tables with a row for each operation and machine, and what wide tables share with them: keys and totals."""

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import KEYS, Roles, Table, require_columns, table_of
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.finding import note_on_columns
from fjsp.instances.layouts.table.headers.roles import DURATIONS, PARTS
from fjsp.instances.layouts.table.headers.vocabulary import bare, bare_header, is_nothing
from fjsp.instances.layouts.table.shapes import job_rows
from fjsp.instances.layouts.table.shapes.steps import fill_merged_cells, is_step_label, take_jobs_from_operations
from fjsp.instances.layouts.table.values.cells import looks_like_time


def advice(role: str) -> str:
    return f"; name the one that has it with --column {role}=HEADER"


def keyed_table(sheet: Sheet, columns: dict[int, str], roles: Roles) -> Table:
    """Make a table with a row for each operation, whether or not it has all the columns."""
    table = table_of(sheet, columns)
    table.notes += note_on_columns(table.header.cells, roles)
    complete_keys(table)
    return table


def drop_totals(table: Table) -> None:
    totals = [row for row in table.rows if _is_total(table, row.cells, row.other_cells.values())]
    if totals and len(totals) < len(table.rows):
        places = {row.place for row in totals}
        table.rows = [row for row in table.rows if row.place not in places]
        table.notes.append(f"the totals on {totals[0].place}{' and later' * bool(totals[1:])} are left out")


def complete_keys(table: Table) -> None:
    """Leave out the rows of totals, and give each other row its job."""
    drop_totals(table)
    if "job" not in table.header.cells and "operation" in table.header.cells:
        take_jobs_from_operations(table)
    fill_merged_cells(table)


def _is_total(table: Table, cells: dict[str, str], others: Iterable[str]) -> bool:
    """Whether a row is one of totals. A job may be called `Total` too, but then it has all its keys."""
    keys = [cells.get(key, "") for key in KEYS[1:] if key in table.header.cells]
    if "machine" not in table.header.cells and words.TOTAL.fullmatch(bare(cells.get("job", ""))):
        return True
    if keys and not any(map(is_nothing, keys)):
        return False
    texts = [text for text in (*(cells.get(key) for key in KEYS), *list(others)[:1]) if text]
    parts = [part for text in texts for part in ([text, *text.split()] if keys else [text])]
    return any(words.TOTAL.fullmatch(bare(part)) for part in parts)


def long_table(sheet: Sheet, columns: dict[int, str], roles: Roles) -> Table:
    header = sheet.rows[0]
    if "machine" not in columns.values() and "machine" not in roles:
        routes = [n for n, text in enumerate(header.cells) if words.ROUTE.fullmatch(bare(text))]
        if routes and any(not row.cell(routes[0]).isdigit() for row in sheet.rows[1:]):
            columns = columns | {routes[0]: "machine"}
    if "job" not in columns.values() and not header.cells[0] and "operation" in columns.values():
        columns = columns | ({0: "job"} if any(not row.cells[0].isdigit() for row in sheet.rows[1:]) else {})
    table = keyed_table(sheet, columns, roles)
    for key in ("job", "machine"):
        require_columns(table, [key], advice(key))
    _require_durations(table)
    if job_rows.has_listed_routes(table):
        job_rows.spread_lists(table)
    elif "operation" not in table.header.cells:
        if "operation" not in roles and any(_could_order(table, index) for index in table.other_headers):
            require_columns(table, ["operation"], f"{advice('operation')}, or give --column operation= if none has")
        table.has_implied_routes = True
        table.notes.append(
            "no column numbers the operations, so each row is the next one of its job (--format parallel-machines makes"
            " them alternatives)"
        )
    return table


def _require_durations(table: Table) -> None:
    have = table.header.cells.keys()
    needed = ["duration"] if "duration" in have or have.isdisjoint(PARTS) else PARTS
    spare = [n for n in table.other_headers if all(map(looks_like_time, table.other_values(n) or ["x"]))]
    if have & {*DURATIONS} == {"low", "high"} and all(
        words.role_of(bare_header(table.other_headers[n])) for n in spare
    ):
        return
    for role in needed:
        require_columns(table, [role], f"; a time is duration, or low, mode and high{advice(role)}")


def _could_order(table: Table, index: int) -> bool:
    """Whether a column that is not read has what the numbers of the operations would be."""
    if get_close_matches(bare(table.other_headers[index]), ["operation"], cutoff=0.7):
        return True
    by_job = defaultdict(set)
    for row in table.rows:
        by_job[row.cells.get("job")].add(row.other_cells.get(index, ""))
    starts = {min(each, key=lambda text: text.zfill(20)) for each in by_job.values()}
    is_numbered = all(is_step_label(text) for each in by_job.values() for text in each)
    return is_numbered and len(starts) == 1 and any(len(each) > 1 for each in by_job.values())
