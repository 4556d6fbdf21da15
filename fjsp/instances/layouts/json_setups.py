"""Reads the set-ups, transport times and powers of the JSON layout."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.text import is_one_line
from fjsp.instances.layouts.json_values import JsonNumbers, JsonObject, NumberText, entries_of, fields_of, list_of
from fjsp.model.instance import Instance, Power
from fjsp.model.setups import Before, Kind, SetupKey
from fjsp.model.tfn import TFN

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def read_kind(data: object, numbers: JsonNumbers) -> Kind:
    if isinstance(data, NumberText):
        return numbers.whole(data, "a kind that is a number", least=0)
    if not (isinstance(data, str) and is_one_line(data)):
        raise InputError(f"a kind is a line of text or a whole number, got {brief(data)}")
    return data


class MachineDataReader:
    """Adds to an instance what its file says of the machines."""

    def __init__(self, instance: Instance, numbers: JsonNumbers) -> None:
        self._instance, self._numbers = instance, numbers

    def read(self, fields: dict[str, Any]) -> Instance:
        return replace(
            self._instance,
            setups=_gathered(entries_of(fields, "setups", "set-ups"), "set-up", self._setups),
            transport=_gathered(entries_of(fields, "transport", "transport times"), "transport", self._transport),
            power=_gathered(entries_of(fields, "power", "powers"), "power", self._power),
        )

    def _setups(self, entry: object) -> Iterator[tuple[SetupKey, TFN]]:
        is_matrix = _has(entry, "matrix")
        keys = (("matrix",), ("machine", "kinds")) if is_matrix else (("to", "duration"), ("machine", "from"))
        fields = fields_of(entry, *keys)
        machine = self._machine(fields["machine"]) if "machine" in fields else None
        if is_matrix:
            kinds = self._kinds_of_matrix(fields)
            for row, column, time in self._matrix(fields["matrix"], len(kinds), "kind"):
                yield (machine, kinds[row], kinds[column]), time
            return
        before: Kind | Before = Before.EMPTY if _has(entry, "from") else Before.ANYTHING
        if "from" in fields:
            before = read_kind(fields["from"], self._numbers)
        yield (machine, before, read_kind(fields["to"], self._numbers)), self._numbers.duration(fields["duration"])

    def _kinds_of_matrix(self, fields: dict[str, Any]) -> list[Kind]:
        if "kinds" not in fields:
            return list(range(1, len(self._instance.jobs) + 1))
        kinds = [read_kind(each, self._numbers) for each in list_of(fields["kinds"], "kinds")]
        if len(set(kinds)) < len(kinds):
            raise InputError("kinds: a kind stands twice")
        return kinds

    def _transport(self, entry: object) -> Iterator[tuple[tuple[int, int], TFN]]:
        if _has(entry, "matrix"):
            cells = self._matrix(fields_of(entry, ("matrix",))["matrix"], self._instance.machines, "machine")
            yield from (((row + 1, column + 1), time) for row, column, time in cells)
            return
        fields = fields_of(entry, ("from", "to", "duration"))
        yield (self._machine(fields["from"]), self._machine(fields["to"])), self._numbers.duration(fields["duration"])

    def _power(self, entry: object) -> Iterator[tuple[int, Power]]:
        fields = fields_of(entry, ("machine", "active", "idle"))
        power = Power(*(self._numbers.not_negative(fields[key], "power") for key in Power._fields))
        yield self._machine(fields["machine"]), power

    def _matrix(self, data: object, size: int, what: str) -> Iterator[tuple[int, int, TFN]]:
        """Yield the row, the column and the time of each cell that is not null."""
        if len(rows := list_of(data, "rows")) != size:
            raise InputError(f"the matrix needs a row for each {what}, which makes {size}, and has {len(rows)}")
        for row, cells in enumerate(rows):
            with located(f"row {row + 1}"):
                if len(times := list_of(cells, "times")) != size:
                    raise InputError(f"it needs a time for each {what}, which makes {size}, and has {len(times)}")
                read = [(row, at, self._numbers.duration(time)) for at, time in enumerate(times) if time is not None]
            yield from read

    def _machine(self, data: object) -> int:
        return self._numbers.machine(data, self._instance.machines)


def _has(entry: object, key: str) -> bool:
    """Whether an object has the key, even as null."""
    return isinstance(entry, JsonObject) and any(key == each for each, _ in entry)


def _gathered(
    entries: list[object], what: str, read: Callable[[object], Iterable[tuple[_Key, _Value]]]
) -> dict[_Key, _Value]:
    found: dict[_Key, _Value] = {}
    for number, entry in enumerate(entries, 1):
        with located(f"{what} {number}"):
            for key, value in read(entry):
                if found.setdefault(key, value) != value:
                    raise InputError("an earlier entry gives another value for the same case")
    return found
