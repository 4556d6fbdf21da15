"""Finds a sheet's header, and the columns without which its rows are no operations."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.sheets import MOST_TITLE_ROWS, Sheet, SheetRow
from fjsp.inputs.tables import KEYS, Roles, column_name, count_keys, named_columns, place_of
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.roles import DURATIONS, OF_JOB, PARTS, ROLES
from fjsp.instances.layouts.table.headers.vocabulary import HEADERS, bare, bare_header, is_nothing, role_of
from fjsp.instances.layouts.table.shapes.steps import is_step_label
from fjsp.instances.layouts.table.values.cells import looks_like_time
from fjsp.instances.layouts.table.values.units import is_unit, known_unit

_WEAKER = (words.PART, words.STATION, words.STEP, words.SEQUENCE, words.ANY_TIME)
_CHOICES: list[tuple[str, re.Pattern[str], str | None]] = [
    *((key, HEADERS[key], None) for key in KEYS),
    ("operation", words.SEQUENCE, "job"),
    ("operation", words.STAGE, None),
    ("job", re.compile("order"), "operation"),
    ("job", words.PART, None),
    ("operation", words.SEQUENCE, "job"),
    ("operation", words.TASK, "job"),
    ("job", re.compile("order"), None),
    ("operation", words.SEQUENCE, None),
    ("job", words.TASK, None),
    ("job", words.ANY_ID, None),
    ("operation", words.TASK, "job"),
    ("machine", words.STATION, None),
]
"""In this order each role that is still free goes to a column with such a header, if the role named last is taken.
So `Order` is the job beside `Operation`, and the operation beside `Job`."""
_LETTERS_OF_PARTS = re.compile(r"abc|amb|lmu|lmh|omp|(?P<word>[a-z]+)1(?P=word)2(?P=word)3")


def known_headers(cells: Sequence[str], roles: Roles) -> int:
    """Count the different headers of a row that are known to mean something."""
    chosen = {bare(header) for header in roles.values() if header}
    names = {bare_header(cell) for cell in cells if re.search(r"[^\W\d]", cell)}
    return sum(
        name in chosen or bool(len(name) > 1 and (role_of(name) or any(each.fullmatch(name) for each in _WEAKER)))
        for name in names
    )


def roles_on(sheet: Sheet, roles: Roles, wanted: Collection[str] = ROLES) -> Roles:
    """Return those of the user's choices that are about a sheet."""
    headers = [cell.replace("\n", " ") for cell in sheet.rows[0].cells]
    with located(sheet.rows[0].place):
        return {
            role: text
            for role, text in roles.items()
            if role.rstrip("0123456789") in wanted and (not text or place_of(text, headers) is not None)
        }


def from_header(sheet: Sheet, roles: Roles) -> Sheet | None:
    """Return a sheet from its header on, or None if it has no table. A header of two rows becomes one."""
    top, whole = sheet.rows[:MOST_TITLE_ROWS], sheet.rows
    start = next((n for n, row in enumerate(top) if count_keys(row.cells, roles) == len(KEYS)), None)
    if start is None:
        rows = {n: row for n, row in enumerate(top) if not re.match(r"#.|sep=", row.cells[0])}
        counts = {n: known_headers(row.cells, roles) for n, row in rows.items() if not _is_setting(row)}
        wide = (n for n in counts if _is_as_wide_as_a_table(top[n], top[n + 1 : n + 4]))
        start = max(counts, key=counts.__getitem__) if max(counts.values(), default=0) > 1 else next(wide, None)
        if start is None:
            return None
        if (
            start - 1 in rows
            and sum(map(bool, top[start - 1].cells)) > 1
            and _with_second_row(top[start - 1], top[start])
        ):
            start -= 1
        sheet, start = sheet._replace(rows=sheet.rows[start:]).without_margin(), 0
    header, *body = sheet.rows[start:]
    around = [*whole[: len(whole) - len(body) - 1], *filter(_is_caption, body)]
    sheet = sheet._replace(captions=(sheet.title, header.cells[0], *(" ".join(filter(None, r.cells)) for r in around)))
    for _ in range(2):
        if not (body and (joined := _with_second_row(header, body[0]))):
            break
        notes = (f"{body[0].place} belongs to the header",)
        sheet = sheet._replace(notes=notes, captions=(*sheet.captions, " ".join(header.cells)))
        header, body = joined, body[1:]
    return sheet._replace(rows=[header, *body])


def _is_caption(row: SheetRow) -> bool:
    return row.cells[0].startswith("# ") or not any(row.cells[:-1])


def _is_setting(row: SheetRow) -> bool:
    """Whether a row is such as `Jobs, 3, Machines, 2`."""
    names, values = row.cells[::2], row.cells[1::2]
    return len(names) == len(values) and all(map(str.isdigit, values)) and all(name[:1].isalpha() for name in names)


def _is_as_wide_as_a_table(row: SheetRow, following: Sequence[SheetRow]) -> bool:
    filled = sum(map(bool, row.cells))
    return filled > 1 and all(2 * filled >= sum(map(bool, each.cells)) for each in following)


def _with_second_row(header: SheetRow, row: SheetRow) -> SheetRow | None:
    """Join to the header a row of units, or one that names the columns under a merged cell. None if it is neither."""
    pairs = [(header.cell(n), row.cell(n)) for n in range(max(len(header.cells), len(row.cells)))]
    filled = [text for text in row.cells if not is_nothing(text) and bare(text) not in ("unit", "units", "单位")]
    units = [text for text in filled if is_unit(text)]
    if not filled:
        return header
    if (
        units
        and not any(re.search("[0-9]", text) for text in filled)
        and (len(units) == len(filled) or not row.cell(0))
    ):
        cells = [f"{above} ({below.strip('()[]')})" if below in units else above for above, below in pairs]
    elif (
        not row.cells[0]
        and sum(not above for above, below in pairs if below) > 0
        and len(filled) > 1
        and not any(map(looks_like_time, filled))
    ):
        merged: Iterable[str] = accumulate([above for above, _ in pairs], lambda left, cell: cell or left)
        are_alike = len({*filled}) < len(filled)
        cells = [
            above if not below else f"{over} {below}" if are_alike else below + _unit_in(over)
            for over, (above, below) in zip(merged, pairs, strict=True)
        ]
    else:
        return None
    return SheetRow(header.place, cells, max(header.width, len(cells)))


def _unit_in(header: str) -> str:
    return f" ({unit})" if "(" in header and (unit := known_unit(header)) else ""


def main_columns(sheet: Sheet, roles: Roles, absent: Collection[str] = ()) -> dict[int, str]:
    """Return the columns that the user has chosen or that are named after a role, and those of keys and durations.

    No column is looked for under the roles that are `absent`.
    """
    headers = [cell.replace("\n", " ") for cell in sheet.rows[0].cells]
    columns = named_columns(headers, {*KEYS, *DURATIONS, *OF_JOB} - {*absent}, roles)
    names = [bare_header(header, headers) for header in headers]

    def choose(role: str, pattern: re.Pattern[str]) -> None:
        if role not in (*columns.values(), *roles, *absent):
            free = [n for n, name in enumerate(names) if n not in columns and pattern.fullmatch(name)]
            if free := [n for n in free if column_name(headers[n]) not in roles]:
                columns[_only(sheet, free, role)] = role

    for role, pattern, taken in _CHOICES:
        if taken is None or taken in columns.values():
            choose(role, pattern)
    if "m" in names and {"j", "o"} & {*names} and {"k", "l", "n"}.isdisjoint(names):
        for key in KEYS:
            choose(key, re.compile(key[0]))
    _prefer_numbered_operations(sheet, columns, names, roles)
    if {*PARTS}.isdisjoint(columns.values()):
        choose("duration", re.compile("duration"))
    if "duration" not in columns.values():
        for role in PARTS:
            choose(role, re.compile(role))
            choose(role, HEADERS[role])
        parts = [n for n, role in columns.items() if role in PARTS]
        if len(parts) == 1 and column_name(headers[parts[0]]) not in PARTS and columns[parts[0]] not in roles:
            del columns[parts[0]]
    if {*DURATIONS}.isdisjoint(columns.values()):
        choose("duration", HEADERS["duration"])
        choose("duration", words.ANY_TIME)
    elif "duration" not in columns.values():
        choose("mode", re.compile(f"{HEADERS['duration'].pattern}|{words.ANY_TIME.pattern}"))
    if "machine" in columns.values() and {*DURATIONS}.isdisjoint([*columns.values(), *roles]):
        free = [n for n in range(len(names)) if n not in columns]
        triples = (free[n : n + 3] for n in range(len(free) - 2))
        lettered = (each for each in triples if _LETTERS_OF_PARTS.fullmatch("".join(names[n] for n in each)))
        columns |= dict(zip(next(lettered, ()), PARTS, strict=False))
        if {*PARTS}.isdisjoint(columns.values()):
            choose("duration", re.compile("[ptd]|length"))
    return columns


def _prefer_numbered_operations(sheet: Sheet, columns: dict[int, str], names: Sequence[str], roles: Roles) -> None:
    """Where the operations have names such as `Cutting`, a column such as `Step` gives their order."""
    named = next((n for n, role in columns.items() if role == "operation" and role not in roles), None)
    ordered = [n for n, name in enumerate(names) if n not in columns and words.SEQUENCE.fullmatch(name)]
    if named is not None and ordered and not any(is_step_label(row.cell(named)) for row in sheet.rows[1:]):
        columns[ordered[0]] = columns.pop(named)


def _only(sheet: Sheet, places: list[int], role: str) -> int:
    """Choose among the columns that could have a role. It must make no difference, as with an ID and a name."""
    header, *rows = sheet.rows
    first = places[0]
    for other in places[1:]:
        pairs = {(row.cell(first), row.cell(other)) for row in rows}
        is_one_to_one = len(pairs) == len(dict(pairs)) == len({right for _, right in pairs})
        if role == "operation":
            first = max(first, other, key=lambda n: sum(bool(re.search("[0-9]", row.cell(n))) for row in rows))
        elif not (role in KEYS and is_one_to_one) and bare_header(header.cells[first]) != role:
            raise InputError(
                f"both {brief(header.cells[first])} and {brief(header.cells[other])} could be the column {role};"
                f" choose with --column {role}=HEADER"
            )
    return first


def note_on_columns(headers: dict[str, str], roles: Roles) -> list[str]:
    """Say which columns were given a role that is not their name."""
    guessed = [
        f"{brief(header)} as {role}"
        for role, header in headers.items()
        if role in (*KEYS, *DURATIONS) and role not in roles and bare_header(header) != role
    ]
    return [f"it takes {', '.join(guessed)} (--column ROLE=HEADER changes that)"] if guessed else []
