"""Decides which of a table's columns holds what, and points out those that are not read."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from fjsp.inputs.errors import brief
from fjsp.inputs.tables import REMARK, Table, column_name
from fjsp.instances.layouts.table.units import without_unit

KEYS, PARTS = ("job", "operation", "machine"), ("low", "mode", "high")
DUE = ("due_earliest", "due_from", "due", "due_latest")
OF_JOB = ("release", *DUE)
DURATIONS = (*PARTS, "duration")
TIMES = (*DURATIONS, *OF_JOB)
COLUMNS = (*KEYS, *TIMES)

# Headers are matched without their spaces, underscores and units.
_OTHER_NAMES = {role: role.replace("_", "") for role in TIMES} | {
    "release": "(job|order)?(released?|arrival|arrives?|ready)(time|date|at|from)?"
    "|earlieststart(time|date)?|availablefrom|r[ij]|(到达|释放|就绪)时[间刻]",
    "due": "(job|order)?(due|deadline)(date|time|at|by)?|deliverydate|d[ij]|交货?期|交货时间|截止(时间|日期)",
}
_PLAINEST = re.compile("due|release|arriv", re.IGNORECASE)
"""Of two columns that could have one role, these go first."""
_ORDER = re.compile("(op(eration)?|rout(e|ing)|process)?(seq(uence)?|step|order|stage)(no|nr|num(ber)?|id)?|顺序")
_CONSEQUENCES = {
    "setup|changeover|准备|换模": "fjsp has no set-up times, so add them to the durations if they count",
    "quantit|qty|lot|batch|pieces|数量|批量": "if the durations are for one piece, multiply them by it",
    "weight|priorit|权重|优先": "all jobs count the same",
}
_NUMBER = re.compile(r"[0-9.,' ]+([eE][-+]?[0-9]+)?")


def assign_columns(table: Table) -> Iterator[str]:
    """Move the columns that have another name of a role to that role. Yields a warning for those that stay unread."""
    unread = []
    for index, header in sorted(table.other_headers.items(), key=lambda item: not _PLAINEST.search(item[1])):
        name = without_unit(header, table.other_headers.values()).replace("_", "")
        values = [row.other_cells[index] for row in table.rows if index in row.other_cells]
        role = next((role for role, names in _OTHER_NAMES.items() if re.fullmatch(names, name)), None)
        if role in table.chosen_roles or (not role and (not values or REMARK.fullmatch(name))):
            continue
        if index == 0 and name in ("", "unnamed0") and _counts_rows(values):
            continue
        cause = _obstacle(table, index, role, values) if role else _consequence(table, index, name)
        if role and not cause:
            table.move_to_role(index, role)
        elif cause:
            yield f"the column {brief(header)} is not read; {cause}"
        else:
            unread.append(brief(header) if header else f"number {index + 1} (no header)")
    if unread:
        subject = f"the columns {', '.join(unread)} are" if unread[1:] else f"the column {unread[0]} is"
        yield f"{subject} not read; --column ROLE=HEADER gives a column a role, and one named 'note' gets no warning"


def _counts_rows(values: list[str]) -> bool:
    """Whether this is the index that pandas and R write before a table."""
    return all(map(str.isdigit, values)) and len(set(values)) == len(values)


def _obstacle(table: Table, index: int, role: str, values: Collection[str]) -> str | None:
    """Why a column cannot have the role that its header suggests."""
    rivals = DURATIONS if role == "duration" else (role, "duration") if role in PARTS else (role,)
    if taken := next(filter(None, map(table.header.cells.get, rivals)), None):
        return f"{brief(taken)} is; choose with --column {role}=HEADER"
    if role in DURATIONS:
        return None
    if odd := next((text for text in values if not _NUMBER.fullmatch(text) or text.count(".") > 1), None):
        return f"as {role} it needs numbers, counted from time 0 in the durations' unit, and it has {brief(odd)}"
    if looks := _disguise(table.other_headers[index].casefold(), values):
        return f"its values look like {looks}, and not like times from 0; if they are, give --column {role}=HEADER"
    by_job = defaultdict(set)
    for row in table.rows:
        if index in row.other_cells:
            by_job[row.cells.get("job")].add(re.sub(r"[.,]0*$", "", row.other_cells[index]))
    if varying := [job for job, each in by_job.items() if len(each) > 1]:
        return f"as {role} it needs one value for each job, and job {varying[0]} has several"
    return None


def _disguise(header: str, values: Collection[str]) -> str | None:
    """Tell what else a column's numbers plainly are, if not what its header suggests."""
    calendar = "20[0-9]{6}|[45][0-9]{4}" + r"|[0-3][0-9]\.(0[1-9]|1[0-2])" * ("date" in header)
    if values and all(re.fullmatch(calendar, text) for text in values) and ("date" in header or len(max(values)) > 5):
        return "calendar dates"
    if any(re.fullmatch("0[0-9]{3}", text) for text in values):
        return "times of day"
    return "yes and no" if values and header in ("ready", "released") and {*values} <= {"0", "1"} else None


def _consequence(table: Table, index: int, name: str) -> str | None:
    """What leaving a column out may cost, where its header tells."""
    if _ORDER.fullmatch(name) and "operation" not in table.chosen_roles and (job := _reordered_job(table, index)):
        header = table.other_headers[index]
        return (
            f"it gives job {job} another order than {table.header.cells['operation']!r} does. If it is the order of"
            f" the route, give --column operation={column_name(header)}"
        )
    absent = [role for role in OF_JOB if role not in table.header.cells]
    words = column_name(table.other_headers[index]).split("_")
    if near := [role for role in absent if role in words] or get_close_matches(name, absent, 1, 0.8):
        return f"did you mean {near[0]}? Then give --column {near[0]}=HEADER"
    return next((cause for words, cause in _CONSEQUENCES.items() if re.match(f"(job|order)?({words})", name)), None)


def _reordered_job(table: Table, index: int) -> str | None:
    """A job whose operations this column puts in another order than the column `operation` does."""
    steps = defaultdict(set)
    for row in table.rows:
        pair = row.cells.get("operation", ""), row.other_cells.get(index, "")
        if all(re.fullmatch("[0-9]{1,9}", text) for text in pair):
            steps[row.cells.get("job")].add(tuple(map(int, pair)))
    return next((job for job, each in steps.items() if sorted(each) != sorted(each, key=lambda pair: pair[::-1])), None)
