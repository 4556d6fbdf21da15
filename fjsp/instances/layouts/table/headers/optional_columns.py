"""Gives roles to the columns that a table can do without, and points out those that are not read."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from fjsp.inputs.errors import brief
from fjsp.inputs.tables import KEYS, REMARK, Roles, Table, column_name
from fjsp.instances.layouts.table.headers.roles import DURATIONS, OF_JOB, PARTS
from fjsp.instances.layouts.table.headers.vocabulary import SEQUENCE, bare_header, is_nothing, role_of
from fjsp.instances.layouts.table.values.cells import CLOCK, looks_like_time, narrow, parts_in

_PLAINEST = re.compile("due|release|arriv|^(kind|weight|setup)$", re.IGNORECASE)
"""Of two columns that could have one role, these go first."""
_CONSEQUENCES = {
    "setup|changeover|准备|换模": "if it has the set-up before each operation, give --column setup=HEADER",
    "quantit|qty|lot|batch|pieces|数量|批量": "if the durations are for one piece, multiply them by it",
    "priorit|优先": "all jobs count the same; if a greater number counts more, give --column weight=HEADER",
    "transport|travel|运输": "transport times go on a further sheet of a workbook, with from, to and duration",
}
_NUMBER = re.compile(r"[0-9.,' ]+([eE][-+]?[0-9]+)?")
_MASS = re.compile(r"(?<![a-z])(kg|g|t|tons?|tonnes?|lbs?|oz)\b|千克|公斤|吨", re.IGNORECASE)


def assign_columns(table: Table, roles: Roles, wanted: Collection[str]) -> Iterator[str]:
    """Move the columns whose headers name a role to that role. Yields a warning for each that cannot have it."""
    headers = list(table.other_headers.values())
    for index, header in sorted(table.other_headers.items(), key=lambda item: not _PLAINEST.search(item[1])):
        role = role_of(bare_header(header, headers))
        if column_name(header) in roles or (role in roles and role not in KEYS):
            # A column whose role the user has given to another needs no further word.
            del table.other_headers[index]
        elif role is not None and role in wanted and role not in KEYS:
            texts = table.other_values(index)
            values = [narrow(text) for text in texts if role in OF_JOB or text.isalpha() or not is_nothing(text)]
            if cause := _obstacle(table, index, role, values):
                del table.other_headers[index]
                yield f"the column {brief(header)} is not read; {cause}"
            else:
                table.move_to_role(index, role)
                if role == "due" and re.search("deadline|截止", bare_header(header)):
                    yield f"{brief(header)} is read as a due date, which a schedule may miss; it is no hard limit"
                if role == "setup" and values:
                    table.notes.append(f"{brief(header)} is a set-up before each operation, whatever ran before it")
                if role == "weight" and {*values} - {"1"}:
                    table.notes.append(
                        f"{brief(header)} is how much each job counts in weighted objectives (--column weight= leaves"
                        " it out)"
                    )


def unread_columns(table: Table, roles: Roles) -> Iterator[str]:
    """Yield the warnings for the columns that have values and no role."""
    unread = []
    for index, header in table.other_headers.items():
        name, values = bare_header(header), table.other_values(index)
        if not values or REMARK.fullmatch(name) or (index == 0 and name in ("", "unnamed0") and _counts_rows(values)):
            continue
        if cause := _consequence(table, index, name, roles):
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
    header = table.other_headers[index]
    if role in DURATIONS:
        return "the durations are in other columns"
    if role == "kind":
        return _varying(table, index, role, "operation")
    if role == "setup":
        odd = next((text for text in values if not looks_like_time(text)), None)
        return (
            odd and f"as set-ups it needs times, and it has {brief(odd)}; if those are kinds, give --column kind=HEADER"
        )
    if role == "weight" and _MASS.search(header):
        return "it looks like a mass; if it says how much a job's lateness counts, give --column weight=HEADER"
    has_clocks = role != "weight" and any(CLOCK.fullmatch(row.cells.get("duration", "")) for row in table.rows)
    texts = (part for text in values for part in (parts_in(text) if role == "due" and text[0] in "([" else [text]))
    if odd := next(
        (text for text in texts if not _is_number(text) and not (has_clocks and CLOCK.fullmatch(text))), None
    ):
        how = "" if role == "weight" else ", counted from time 0 in the durations' unit"
        return f"as {role} it needs numbers{how}, and it has {brief(odd)}"
    if role != "weight" and (looks := _disguise(header.casefold(), values)):
        return f"its values look like {looks}, and not like times from 0; if they are, give --column {role}=HEADER"
    return _varying(table, index, role, "job")


def _is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) and text.count(".") < 2


def _varying(table: Table, index: int, role: str, owner: str) -> str | None:
    """Tell if a column has several values for one `owner`, which is a job or an operation."""
    values = defaultdict(set)
    for row in table.rows:
        if (text := row.other_cells.get(index, "")) and (text.isalpha() or not is_nothing(text)):
            key = row.cells.get("job"), row.cells.get("step") if owner == "operation" else None
            values[key].add(re.sub(r"[.,]0*$", "", narrow(text)).casefold())
    if varying := [job for (job, _), each in values.items() if len(each) > 1]:
        return f"as {role} it needs one value for each {owner}, and job {varying[0]} has several"
    return None


def _disguise(header: str, values: Collection[str]) -> str | None:
    """Tell what else a column's numbers plainly are, if not what its header suggests."""
    calendar = "20[0-9]{6}|[45][0-9]{4}" + r"|[0-3][0-9]\.(0[1-9]|1[0-2])" * ("date" in header)
    if values and all(re.fullmatch(calendar, text) for text in values) and ("date" in header or len(max(values)) > 5):
        return "calendar dates"
    if any(re.fullmatch("0[0-9]{3}", text) for text in values):
        return "times of day"
    return "yes and no" if values and header in ("ready", "released") and {*values} <= {"0", "1"} else None


def _consequence(table: Table, index: int, name: str, roles: Roles) -> str | None:
    """What leaving a column out may cost, where its header tells."""
    if SEQUENCE.fullmatch(name) and "operation" not in roles and (job := _reordered_job(table, index)):
        header = table.other_headers[index]
        return (
            f"it gives job {job} another order than {table.header.cells['operation']!r} does. If it is the order of"
            f" the route, give --column operation={column_name(header)}"
        )
    absent = [role for role in (*OF_JOB, "weight") if role not in table.header.cells]
    words = column_name(table.other_headers[index]).split("_")
    if near := [role for role in absent if role in words] or get_close_matches(name, absent, 1, 0.8):
        return f"did you mean {near[0]}? Then give --column {near[0]}=HEADER"
    return next((cause for words, cause in _CONSEQUENCES.items() if re.match(f"(job|order)?({words})", name)), None)


def _reordered_job(table: Table, index: int) -> str | None:
    """A job whose operations this column puts in another order than the column `operation` does."""
    steps = defaultdict(set)
    for row in table.rows:
        pair = row.cells.get("step", "") if "operation" in row.cells else "", row.other_cells.get(index, "")
        if all(re.fullmatch("[0-9]{1,9}", text) for text in pair):
            steps[row.cells.get("job")].add(tuple(map(int, pair)))
    return next((job for job, each in steps.items() if sorted(each) != sorted(each, key=lambda pair: pair[::-1])), None)
