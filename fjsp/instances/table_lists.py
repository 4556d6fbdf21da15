"""Cells that list alternative machines, such as `P1;P2` and `[1 3]`, and cells that list a duration for each."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.instances.table_labels import WHOLE, label_key

_IN_BRACKETS = re.compile(r"[\[({（【]([^\[\]{}]*)[\])}）】]")  # noqa: RUF001
_QUOTED = re.compile(r"""\s*(?:"[^"]+"|'[^']+')(?:[\s,;]+(?:"[^"]+"|'[^']+'))*[\s,]*""")
_SEPARATOR = re.compile(r"\s*(?:[;|；、，]|,? or |,|或者?)\s*", re.IGNORECASE)  # noqa: RUF001
_SLASH = re.compile(r"\s*[/／]\s*")  # noqa: RUF001
_NUMBERED = re.compile(r"([^\W\d]*[-_#]?)[0-9]+")
_JOINER = re.compile(r"\s*(?:[-+&~.\N{EN DASH}]+|\b(?:and|to)\b)\s*", re.IGNORECASE)
_ONE_NUMBER = re.compile(r"[0-9]+,[0-9]+|[1-9][0-9]{0,2}([ ,.][0-9]{3})+([.,][0-9]+)?")
_ANY_MACHINE = ("all", "any", "*")


def machine_lists(cells: Iterable[str], warn: Callable[[str], None]) -> dict[str, list[str]]:
    """For each cell of the column `machine`, the machines that it names."""
    lists = {cell: _split(cell) for cell in cells}
    if not any(len(own) > 1 and not WHOLE.fullmatch(cell) for cell, own in lists.items()) and "0" not in lists:
        # Nothing else is a list, so `2,0` is the number 2 with a decimal comma.
        lists |= {cell: [cell] for cell in lists if WHOLE.fullmatch(cell)}
    alone = {label_key(own[0]) for own in lists.values() if len(own) == 1}
    return {cell: _settled(cell, own, alone, warn) for cell, own in lists.items()}


def _split(cell: str) -> list[str]:
    inside = _IN_BRACKETS.fullmatch(cell)
    if inside and _QUOTED.fullmatch(inside[1]):
        return [quoted[1:-1] for quoted in re.findall(r""""[^"]+"|'[^']+'""", inside[1])]
    # The comma of "Saw (old, small)" separates nothing.
    if not inside and re.fullmatch(r"[^,;|()]+\([^()]*\)", cell):
        return [cell]
    text = inside[1].strip() if inside and inside[1].count(")") == 0 else cell
    names = [name for name in _SEPARATOR.split(text) if name]
    if len(names) == 1 and inside and not re.search(r"[0-9]", text):
        names = text.split()
    return [own for name in names for own in _split_numbered(name)] or [cell]


def _split_numbered(name: str) -> list[str]:
    """`M1 M2` and `1/2` are lists, while `Mill 10` and `Cut/Bend` may be names."""
    return next((parts for parts in (_SLASH.split(name), name.split()) if _are_numbered(parts)), [name])


def _are_numbered(names: Collection[str]) -> bool:
    found = [_NUMBERED.fullmatch(label_key(name).replace(" ", "_")) for name in names]
    return all(found) and len({bool(own[1]) for own in found if own}) == 1


def _settled(cell: str, names: list[str], alone: Collection[str], warn: Callable[[str], None]) -> list[str]:
    """Settle a cell that could be a name or a list, by the machines that stand alone in other cells."""
    if cell.endswith(("']", '"]')):
        return names

    def stand_alone(parts: Collection[str]) -> list[bool]:
        return [len(parts) > 1 and label_key(part) in alone for part in parts]

    is_doubtful = "," in cell and not _IN_BRACKETS.fullmatch(cell)
    if len(names) == 1 and any(stand_alone(parts := list(filter(None, _SLASH.split(names[0]))))):
        names, is_doubtful = parts, True
    elif len(names) == 1 and all(stand_alone(parts := names[0].split())):
        names = parts
    if len(names) > 1 and is_doubtful and not (_are_numbered(names) or all(stand_alone(names))):
        warn(f'{brief(cell)} is read as {len(names)} alternative machines; if it is one name, write ["{cell}"]')
    for name in names:
        parts = list(filter(None, _JOINER.split(name)))
        is_range = len(parts) > 1 and _are_numbered(parts) and not parts[0].isdigit()
        if (
            _SLASH.search(name)
            or is_range
            or any(stand_alone(parts))
            or (name.lower() in _ANY_MACHINE and len(alone) > 1)
        ):
            warn(f"{brief(name)} is read as one machine; if it means alternatives, list them with ; between them")
    return names


def machine_cell(name: str) -> str:
    """A machine's name as it must be written, so that it is not read as a list."""
    quote = "'" if '"' in name else '"'
    return name if _split(name) == [name] and "/" not in name else f"[{quote}{name}{quote}]"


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
    if lists and all(len(own) == 3 and own == sorted(own, key=lambda text: text.zfill(20)) for own in lists.values()):
        warn(f"{next(iter(lists))[0]} is read as a duration for each machine; a fuzzy one needs low, mode and high")
    return lists


def _durations_in(cell: str) -> list[str]:
    inside = _IN_BRACKETS.fullmatch(cell)
    text = unicodedata.normalize("NFKC", inside[1] if inside else cell).strip()
    parts = re.split(r"\s*[;|/、]\s*" if re.search("[;|/、]", text) else r"[,\s]+", text)
    return parts if all(re.fullmatch("[0-9.,]+", part) for part in parts) else [cell]
