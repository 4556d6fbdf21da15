"""Tables with a row for each job: its route is in pairs of columns, in cells such as `M1 (4)`, or in two lists."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import Table, TableRow
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.roles import DURATIONS
from fjsp.instances.layouts.table.headers.vocabulary import bare, bare_header, is_nothing
from fjsp.instances.layouts.table.shapes.matrices import capped, header_of_cells
from fjsp.instances.layouts.table.values.cells import looks_like_time, narrow
from fjsp.instances.layouts.table.values.labels import label_key
from fjsp.instances.layouts.table.values.units import known_unit

_Operation = dict[str, str]
_STEP_WORDS = re.compile("operation|step|stage|task|first|second|third|alternative|option|alt|工序|第|道|^op|op$")
_PAIR = re.compile(r"([^():,/]+?) ?(?:\((.+)\)|[:/] ?(.+))|[(\[]?([^():,/]+), ?(.+?)[)\]]?")
_LISTED_PAIR = re.compile(
    r"(?<![\w'])(?!or )[\w'][\w' ]{0,40}(\([^()]{1,80}\)|: ?[0-9.]{1,20})|\([\w' ]{1,40}, ?[0-9.]{1,20}\)"
)
_ARROW = re.compile(r" ?(?:-+>|=>|[→>,;|、]) ?")


def unnumbered(header: str) -> str:
    """Return a bare header without the number or the letter that counts it, as in `2nd time` and `Time B`."""
    return bare_header(re.sub(r"[0-9]+((st|nd|rd|th)\b)?|(?<=[ _])[A-G]$", " ", header[:200]))


def _role_in_group(header: str) -> str | None:
    whole = unnumbered(header)
    if words.STEP.fullmatch(whole) and re.search("[0-9]", header):
        return "step"
    for name in () if words.TOTAL.fullmatch(whole) else (whole, _STEP_WORDS.sub("", whole)):
        role = words.role_of(name)
        if words.MACHINE.fullmatch(name) or role == "machine":
            return "machine"
        if name in ("t", "p", "d") or words.ANY_TIME.fullmatch(name) or role in (*DURATIONS, "setup"):
            return role or "duration"
    return None


def column_groups(headers: Sequence[str]) -> list[dict[str, int]]:
    """Find the columns such as `Machine 1, Time 1, Machine 2, Time 2`, and return each operation's places."""
    found, numbers = defaultdict(list), defaultdict(list)
    for index, header in enumerate(headers):
        if role := _role_in_group(header):
            found[role].append(index)
            numbers[role].append(tuple(map(int, re.findall("[0-9]{1,9}", header.partition("(")[0]))))
    # In "Step 1, Time 1" the step is named by its machine.
    steps = found.pop("step", [])
    if not found["machine"]:
        found["machine"], numbers["machine"] = steps, numbers["step"]
    count = len(found["machine"])
    roles = [role for role in found if len(found[role]) == count]
    if not (count > 1 or any(numbers["machine"])) or {"duration", "low"}.isdisjoint(roles):
        return []
    if any(sorted(numbers[role]) != sorted(numbers["machine"]) for role in roles):
        return []
    is_lettered = all(len(unnumbered(headers[index])) == 1 for index in found["machine"])
    has_operations = any(words.role_of(bare(header)) == "operation" for header in headers)
    if is_lettered and has_operations and found["machine"][-1] - found["machine"][0] < max(count, 2):
        # These are machines such as M1, M2, D1 and D2.
        return []
    ordered = [[index for _, index in sorted(zip(numbers[role], found[role], strict=True))] for role in roles]
    return [dict(zip(roles, places, strict=True)) for places in zip(*ordered, strict=True)]


def spread_groups(table: Table, sheet: Sheet, groups: list[dict[str, int]]) -> None:
    header = sheet.rows[0]
    for role in groups[0]:
        headers = [header.cells[group[role]] for group in groups]
        if role != "machine" and len({*map(known_unit, headers)} - {""}) > 1:
            raise InputError(f"{header.place}: {brief(', '.join(headers))} are in different units; use one unit")
        table.header.cells[role] = next(filter(known_unit, headers), headers[0])
    routes = (
        [
            {role: text for role, n in group.items() if not is_nothing(text := row.other_cells.get(n, ""))}
            for group in groups
        ]
        for row in table.rows
    )
    first = " and ".join(brief(header.cells[index]) for index in groups[0].values())
    _spread(table, routes, f"in groups of columns such as {first}")


def _pair_in(cell: str) -> _Operation | None:
    found = _PAIR.fullmatch(narrow(cell)[:200])
    machine, time = [part.strip() for part in found.groups() if part] if found else ("", "")
    time = f"({time})" if found and found[2] and re.search("[,; ]", time) and time.count(",") != 1 else time
    return {"machine": machine.strip("'\""), "duration": time} if looks_like_time(time) else None


def has_pairs(cells: Sequence[str]) -> bool:
    return all(_pair_in(cell) and not looks_like_time(cell) for cell in cells)


def pair_columns(sheet: Sheet, taken: Iterable[int]) -> list[int]:
    """Find the columns whose cells have a machine and a duration, as `M1 (4)` and `Saw: 4` do."""
    header, *rows = sheet.rows
    cells = {
        index: [cell for row in rows if not is_nothing(cell := row.cell(index))]
        for index in sorted({*range(max(len(row.cells) for row in sheet.rows))} - {*taken})
    }
    places = [index for index, texts in cells.items() if 2 * sum(bool(_pair_in(text)) for text in texts) > len(texts)]
    texts = [text for index in places for text in cells[index]]
    if not all(map(looks_like_time, texts)):
        return places
    # Pairs of numbers may be intervals, but those do not fall, nor begin with the same numbers in every row.
    pairs = [[re.findall("[0-9.]+", row.cell(index)) for index in places if row.cell(index)] for row in rows]
    if not words.are_numbered((header.cell(index) for index in places), words.STEP) or any(":" in n for n in texts):
        return []
    if not all(len(pair) == 2 and pair[0].isdigit() for row in pairs for pair in row):
        return []
    falls = any(pair[0].zfill(20) > pair[1].partition(".")[0].zfill(20) for row in pairs for pair in row)
    return places if falls or all(int(pair[0][:9]) <= len(places) for row in pairs for pair in row) else []


def spread_pairs(table: Table, sheet: Sheet, places: list[int]) -> None:
    def operation(row: TableRow, cell: str) -> _Operation:
        if (pair := {} if is_nothing(cell) else _pair_in(cell)) is None:
            raise InputError(f"{row.place}: expected a machine and its duration, such as 'M1 (4)', got {brief(cell)}")
        return pair

    table.header.cells.update(machine="machine", duration=header_of_cells(sheet, map(sheet.rows[0].cell, places)))
    routes = ([operation(row, row.other_cells.get(index, "")) for index in places] for row in table.rows)
    _spread(table, routes, "as a machine and its duration in each cell")


def _pairs_listed_in(cell: str) -> list[_Operation]:
    """Return the machines and durations of a cell such as `M1 (3), M2 (4)`, or none if it has anything else."""
    text = narrow(cell)[:100_000]
    if re.sub(r"[-\s\[\]{},;|/>→、]|or", "", _LISTED_PAIR.sub("", text)):
        return []
    pairs = [_pair_in(found[0]) for found in _LISTED_PAIR.finditer(text)]
    return [pair for pair in pairs if pair] if all(pairs) else []


def column_of_listed_pairs(sheet: Sheet) -> int | None:
    """Find the one column that has the machines together with their durations."""
    header, *rows = sheet.rows
    places = [n for n in range(1, len(header.cells)) if any(_pairs_listed_in(row.cell(n)) for row in rows[:5])]
    return places[0] if len(places) == 1 and not any(looks_like_time(row.cell(places[0])) for row in rows[:5]) else None


def spread_listed_pairs(table: Table, sheet: Sheet, place: int) -> None:
    def route(row: TableRow) -> list[_Operation]:
        if not (pairs := _pairs_listed_in(cell := row.other_cells.get(place, ""))):
            raise InputError(
                f"{row.place}: expected machines and durations, such as 'M1 (3), M2 (4)', got {brief(cell)}"
            )
        return pairs

    header = sheet.rows[0].cells[place]
    table.header.cells.update(machine="machine", duration=header_of_cells(sheet, [header]))
    _spread(table, map(route, table.rows), f"and their durations under {brief(header)}")


def _listed(cell: str) -> list[str]:
    inside = narrow(cell).strip("[]{} ")
    if groups := re.findall(r"\([^()]*\)", inside)[1:] and re.findall(r"\([^()]*\)", inside):
        return groups
    inside = inside.strip("()")
    parts = _ARROW.split(inside) if _ARROW.search(inside) else re.split(" ?- ?" if "-" in inside else r"\s", inside)
    return [part.strip("'\" ") for part in parts]


def has_listed_routes(table: Table) -> bool:
    """Whether each job has one row, with a list of machines and as long a list of durations."""
    headers = table.header.cells
    if "operation" in headers or "duration" not in headers or words.ELIGIBLE.search(bare(headers["machine"])):
        return False
    sizes = [[len(_listed(row.cells.get(role, ""))) for role in ("machine", "duration")] for row in table.rows]
    is_one_row_each = len({row.cells.get("job") for row in table.rows}) == len(table.rows)
    return is_one_row_each and any(min(each) > 1 for each in sizes)


def spread_lists(table: Table) -> None:
    def route(row: TableRow) -> list[_Operation]:
        machines, times = (_listed(row.cells.get(role, "")) for role in ("machine", "duration"))
        if len(machines) != len(times):
            raise InputError(f"{row.place}: the route has {len(machines)} machines and {len(times)} durations")
        return [
            {"machine": machine, "duration": time} for machine, time in zip(machines, times, strict=True) if machine
        ]

    _spread(table, map(route, table.rows), f"in the lists under {brief(table.header.cells['machine'])}")


def _spread(table: Table, routes: Iterable[list[_Operation]], where: str) -> None:
    """Turn each row into one for each of its operations. In a table that has a column of those, they are machines."""
    are_alternatives = "operation" in table.header.cells
    table.has_implied_routes = not are_alternatives
    what = "an operation, with its alternative machines" if are_alternatives else "a job, with its route"
    table.notes.insert(0, f"each row is read as {what} {where}")

    def rows() -> Iterator[TableRow]:
        seen: dict[str, str] = {}
        for row, route in zip(table.rows, routes, strict=True):
            job = label_key(row.cells.get("job", ""))
            if not are_alternatives and job and seen.setdefault(job, row.place) != row.place:
                raise InputError(f"{row.place}: job {row.cells['job']} has a row already, on {seen[job]}")
            if not any(route):
                raise InputError(f"{row.place}: the row has no machine and no duration")
            for step, operation in enumerate(filter(None, route), 1):
                cells = {"operation": str(step)} if not are_alternatives else {}
                yield TableRow(row.place, row.cells | cells | operation, row.other_cells)

    table.rows = capped(rows())
    table.header.cells.setdefault("operation", "operation")
