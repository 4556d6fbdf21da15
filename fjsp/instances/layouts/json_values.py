"""The values of a JSON file, with exact numbers, and errors that say what was expected."""

import json
from collections import Counter
from typing import Any

from fjsp.inputs.errors import InputError, brief, unknown
from fjsp.inputs.text import is_one_line
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.tfn import TFN, Exact, duration


class NumberText(str):
    """A number's own digits, so that no float comes between the file and the model."""

    __repr__ = str.__str__


class JsonObject(tuple[tuple[str, Any], ...]):
    """An object's keys and values, with repeated keys still there."""

    def __repr__(self) -> str:
        return repr(dict(self))


def parse_json(text: str) -> object:
    try:
        as_text: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), NumberText)
        return json.loads(text, object_pairs_hook=JsonObject, **as_text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON ends too early; the file may be cut off" if cut else f"not valid JSON: {error.msg}"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


class JsonNumbers:
    """Reads the numbers among a file's values."""

    def __init__(self, numbers: NumberReader) -> None:
        self._numbers = numbers

    def whole(self, data: object, key: str, least: int = 1) -> int:
        if not isinstance(data, NumberText):
            raise InputError(f"{key} must be a whole number, got {brief(data)}")
        return self._numbers.whole(data, key, least)

    def machine(self, data: object, machines: int) -> int:
        machine = self.whole(data, "machine")
        if machine > machines:
            raise InputError(f"machine {machine} is out of range: the machines are 1 to {machines}")
        return machine

    def time(self, data: object) -> Exact:
        if not isinstance(data, NumberText):
            raise InputError(f"expected a number, got {brief(data)}")
        return self._numbers.time(data)

    def times(self, data: object) -> tuple[Exact, ...]:
        return tuple(map(self.time, data if isinstance(data, list) else [data]))

    def duration(self, data: object) -> TFN:
        return duration(*self.times(data))

    def not_negative(self, data: object, what: str = "time") -> Exact:
        number = self.time(data)
        if number < 0:
            raise InputError(f"the {what} {data} is negative")
        return number


def fields_of(data: object, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    """Return an object's keys and values, without those that are null."""
    if not isinstance(data, JsonObject):
        raise InputError(f"expected an object with {' and '.join(required)}, got {brief(data)}")
    for key, count in Counter(key for key, _ in data).items():
        if key not in required + optional:
            raise unknown("key", key, required + optional)
        if count > 1:
            raise InputError(f"the key {key!r} stands twice")
    fields = {key: value for key, value in data if value is not None}
    for key in required:
        if key not in fields:
            raise InputError(f"the key {key!r} is missing")
    return fields


def list_of(data: object, what: str) -> list[object]:
    if not isinstance(data, list):
        raise InputError(f"expected a list of {what}, got {brief(data)}")
    if not data:
        raise InputError(f"there are no {what}")
    return data


def entries_of(fields: dict[str, Any], key: str, what: str) -> list[object]:
    """Return a list that may be empty or left out."""
    return [] if fields.get(key, []) == [] else list_of(fields[key], what)


def name_in(fields: dict[str, Any], key: str, default: str) -> str:
    if not (isinstance(name := fields.get(key, default), str) and is_one_line(name)):
        raise InputError(f"{key}: expected a line of text, got {brief(name)}")
    return str(name)
