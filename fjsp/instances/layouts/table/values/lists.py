"""Cells that list alternative machines, such as `P1;P2` and `[1 3]`, and cells that list a duration for each."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.tables import Table, TableRow
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.table.headers.roles import DURATIONS
from fjsp.instances.layouts.table.values.cells import PART_MARK
from fjsp.instances.layouts.table.values.labels import WHOLE, label_key
from fjsp.instances.layouts.table.values.times import mark_fuzzy_cells

_IN_BRACKETS = re.compile(r"[\[({（【]([^\[\]{}]*)[\])}）】]")  # noqa: RUF001
_QUOTED = re.compile(r"""\s*(?:"[^"]+"|'[^']+')(?:[\s,;]+(?:"[^"]+"|'[^']+'))*[\s,]*""")
_SEPARATOR = re.compile(r"\s*(?:[;|；、，]|,? or |,|或者?)\s*")  # noqa: RUF001
_WEAK_SEPARATOR = re.compile(r"\s*[/／\n]\s*")  # noqa: RUF001
_NUMBERED = re.compile(r"([^\W\d]*[-_#]?)([0-9]+)")
_WORD = re.compile(r"[^\W_和至到]+")
_NO_MACHINE = re.compile(r"(all|any)( .*)?|\W+", re.IGNORECASE)
_LISTED = (*DURATIONS, "setup")
_ONE_NUMBER = re.compile(r"[0-9]+,[0-9]+|[1-9][0-9]{0,2}([ ,.][0-9]{3})+([.,][0-9]+)?")


def machine_lists(cells: Iterable[str], warn: Callable[[str], None]) -> dict[str, list[str]]:
    """For each cell of the column `machine`, the machines that it names."""
    lists = {cell: _split(cell) for cell in cells}
    if not any(len(each) > 1 and not WHOLE.fullmatch(cell) for cell, each in lists.items()) and "0" not in lists:
        # Nothing else is a list, so `2,0` is the number 2 with a decimal comma.
        lists |= {cell: [cell] for cell in lists if WHOLE.fullmatch(cell)}
    alone = {label_key(each[0]) for each in lists.values() if len(each) == 1}
    lists = {cell: _settled(cell, each, alone, warn) for cell, each in lists.items()}
    names = {name: None for cell, each in lists.items() if not _is_quoted(cell) for name in each}
    for name in _that_look_like_lists(names, alone):
        warn(f"{brief(name)} is read as one machine; if it means alternatives, list them with ; between them")
    return lists


def _is_quoted(cell: str) -> bool:
    return bool((inside := _IN_BRACKETS.fullmatch(cell)) and _QUOTED.fullmatch(inside[1]))


def _split(cell: str) -> list[str]:
    """Split a cell into machines, by the separators that the cell alone shows."""
    if _is_quoted(cell):
        return [quoted[1:-1] for quoted in re.findall(r""""[^"]+"|'[^']+'""", cell)]
    # NumPy 2 prints the numbers of a list in this way.
    inside = _IN_BRACKETS.fullmatch(re.sub(r"np\.int[0-9]+\(([0-9]+)\)", r"\1", cell))
    # The comma of "Saw (old, small)" separates nothing.
    if not inside and re.fullmatch(r"[^,;|()]+\([^()]*\)", cell):
        return [cell]
    names = filter(None, _SEPARATOR.split(inside[1].strip() if inside and ")" not in inside[1] else cell))
    return [each for name in names for each in _split_numbered(name)] or [cell]


def _split_numbered(name: str) -> list[str]:
    """Split a cell of numbered machines.

    `M1 M2` and `1/2` are lists, while `Mill 10`, `S1 M1` and `Cut/Bend` may be names.
    """
    return next((parts for parts in (_WEAK_SEPARATOR.split(name), name.split()) if _are_numbered(parts)), [name])


def _are_numbered(names: Collection[str]) -> bool:
    """Whether they differ only in a number at their end, and those have about as many digits."""
    found = [_NUMBERED.fullmatch(name.casefold().replace(" ", "_")) for name in names]
    digits = [len(each[2]) for each in found if each]
    return all(found) and len({each[1] for each in found if each}) == 1 and max(digits) - min(digits) < 2


def _settled(cell: str, names: list[str], alone: Collection[str], warn: Callable[[str], None]) -> list[str]:
    """Settle a cell that could be a name or a list, by the machines that stand alone in other cells."""
    if _is_quoted(cell):
        return names

    def stand_alone(parts: Collection[str]) -> list[bool]:
        return [len(parts) > 1 and label_key(part) in alone for part in parts]

    is_bracketed = bool(_IN_BRACKETS.fullmatch(cell))
    if len(names) == 1 and any(stand_alone(parts := list(filter(None, _WEAK_SEPARATOR.split(names[0]))))):
        names, is_sure = parts, all(stand_alone(parts))
    elif len(names) == 1 and all(stand_alone(parts := names[0].split())):
        names, is_sure = parts, is_bracketed
    else:
        is_sure = is_bracketed or not re.search("[,|]", cell) or _are_numbered(names) or all(stand_alone(names))
    if len(names) > 1 and not is_sure:
        warn(f'{brief(cell)} is read as {len(names)} alternative machines; if it is one name, write ["{cell}"]')
    is_wrapped = len(names) == 1 and ("\n" in names[0] or (is_bracketed and " " in names[0]))
    if is_wrapped:
        warn(f"{brief(cell)} is read as one machine; if it means alternatives, list them with ; between them")
    return [" ".join(name.split()) for name in names]


def _that_look_like_lists(names: Collection[str], alone: Collection[str]) -> Iterator[str]:
    words = {name: _WORD.findall(label_key(name)) for name in names}
    firsts, lasts = ({each[end] for each in words.values() if each[1:]} for end in (0, -1))
    for name, one in words.items():
        has_machines = sum(word in alone for word in one) > 1 or _are_numbered(one)
        # The words of names keep their places, as in "Hall Saw" and "Hall Mill"; the members of lists do not.
        is_chained = one and (one[0] in lasts or one[-1] in firsts)
        if _NO_MACHINE.fullmatch(name) or (one[1:] and (has_machines or is_chained or re.search("[/+]", name))):
            yield name


def machine_cells(names: Sequence[str]) -> list[str]:
    """Machines' names as they must be written, so that none is read as a list."""
    readings = machine_lists(names, lambda _: None)
    quoted = (f"['{name}']" if '"' in name else f'["{name}"]' for name in names)
    return [
        name if readings[name] == [name] and "/" not in name else each for name, each in zip(names, quoted, strict=True)
    ]


class DurationCell(NamedTuple):
    """A cell under a column of durations, with the number of machines in its row."""

    place: str
    text: str
    machines: int


def duration_lists(
    cells: Sequence[DurationCell], mark: str | None, warn: Callable[[str], None]
) -> dict[tuple[str, int], list[str]]:
    """The cells that have a duration for each of their row's machines, by their text and the number of those."""
    lists, doubtful = {}, []
    has_comma_lists = has_decimal_commas = False
    for cell in cells:
        parts = _durations_in(cell.text)
        if _ONE_NUMBER.fullmatch(cell.text) and len(parts) > 1:
            doubtful += [cell] * (len(parts) == cell.machines)
            has_decimal_commas |= len(parts) != cell.machines
        elif len(parts) == cell.machines:
            lists[cell.text, cell.machines] = parts
            has_decimal_commas |= "," in "".join(parts)
            has_comma_lists |= "," in cell.text and "," not in "".join(parts)
        elif len(parts) > 1 and cell.machines > 1:
            cause = f"{brief(cell.text)} has {len(parts)} durations for {cell.machines} machines"
            raise InputError(f"{cell.place}: {cause}")
    if doubtful and mark is None and has_comma_lists == has_decimal_commas:
        raise InputError(
            f"{doubtful[0].place}: {doubtful[0].text} can be one duration, or one for each machine; say which mark is"
            " the decimal one, with --format table-comma for the first or --format table-point for the second"
        )
    if mark == "." or (mark is None and has_comma_lists):
        lists |= {(cell.text, cell.machines): _durations_in(cell.text) for cell in doubtful}
    several = {text: each for (text, _), each in lists.items() if each[1:] and PART_MARK not in text}
    if several and all(len(each) == 3 and each == sorted(each, key=lambda n: n.zfill(20)) for each in several.values()):
        warn(f"{next(iter(several))} is read as a duration for each machine; a fuzzy one needs low, mode and high")
    return lists


def _durations_in(cell: str) -> list[str]:
    inside = _IN_BRACKETS.fullmatch(cell)
    text = unicodedata.normalize("NFKC", inside[1] if inside else cell).strip()
    parts = re.split(r"\s*[;|/、]\s*" if re.search("[;|/、]", text) else r"[,\s]+", text)
    return parts if all(re.fullmatch("[0-9.,:~]+", part) for part in parts) else [cell]


def one_row_a_machine(table: Table, numbers: NumberReader, mark: str | None) -> list[TableRow]:
    """A row that lists machines becomes a row for each, with the row's duration or with that machine's."""
    rows = table.rows
    lists = machine_lists(dict.fromkeys(filter(None, (row.cells.get("machine") for row in rows))), numbers.warn)
    machines = [lists.get(row.cells.get("machine", ""), []) for row in rows]
    mark_fuzzy_cells(table, list(map(len, machines)))
    if all(names == [text] for text, names in lists.items()):
        return list(rows)
    cells = [
        DurationCell(row.place, row.cells[column], len(names))
        for row, names in zip(rows, machines, strict=True)
        for column in _LISTED
        if column in row.cells
    ]
    durations, single = duration_lists(cells, mark, numbers.warn), []
    for row, names in zip(rows, machines, strict=True):
        if len(set(map(label_key, names))) < len(names):
            raise InputError(f"{row.place}: {brief(row.cells['machine'])} lists a machine twice")
        listed = {key: times for key in _LISTED if (times := durations.get((row.cells.get(key, ""), len(names))))}
        single += [
            row._replace(cells=row.cells | {"machine": name} | {key: each[place] for key, each in listed.items()})
            for place, name in enumerate(names)
        ] or [row]
    return single
