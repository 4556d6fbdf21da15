"""Reads the JSON layout, which can hold everything in the model."""

import json
from collections import Counter
from typing import Any

from fjsp.inputs.errors import InputError, brief, located, unknown
from fjsp.inputs.text import is_one_line
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.maintenance import PeriodicWindow, with_maintenance
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job, MaintenanceWindow, Operation
from fjsp.model.tfn import TFN, Exact, duration

FORMAT = 2
"""It adds names. An instance without any is still written as format 1."""
NAMES = ("job_names", "machine_names")


class _NumberText(str):
    """A number's own digits, so that no float comes between the file and the model."""

    __repr__ = str.__str__


class _JsonObject(tuple[tuple[str, Any], ...]):
    """An object's keys and values, with repeated keys still there."""

    def __repr__(self) -> str:
        return repr(dict(self))


def read_json(text: str, name: str, numbers: NumberReader) -> Instance:
    try:
        as_text: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), _NumberText)
        data = json.loads(text, object_pairs_hook=_JsonObject, **as_text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON ends too early; the file may be cut off" if cut else f"not valid JSON: {error.msg}"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    return _JsonReader(numbers).instance(data, name)


class _JsonReader:
    """Builds an instance from parsed JSON, and names the key of anything that is wrong."""

    def __init__(self, numbers: NumberReader) -> None:
        self._numbers = numbers
        self._machines = 0

    def instance(self, data: object, default_name: str) -> Instance:
        fields = _fields(data, ("machines", "jobs"), ("name", "family", "format", "maintenance", "resumable", *NAMES))
        if self._whole(fields.get("format", _NumberText(FORMAT)), "format") > FORMAT:
            raise InputError(f"format {fields['format']} comes from a newer fjsp; this one reads up to format {FORMAT}")
        name, family, resumable = fields.get("name", default_name), fields.get("family"), fields.get("resumable", False)
        for key in ("name", "family"):
            if key in fields and not (isinstance(fields[key], str) and is_one_line(fields[key])):
                raise InputError(f"{key}: expected a line of text, got {brief(fields[key])}")
        if not isinstance(resumable, bool):
            raise InputError(f"resumable: expected true or false, got {brief(resumable)}")
        self._machines = self._whole(fields["machines"], "machines")
        jobs = []
        for number, job in enumerate(_list(fields["jobs"], "jobs"), 1):
            with located(f"job {number}"):
                jobs.append(self._job(job))
        instance = Instance(
            str(name),
            self._machines,
            tuple(jobs),
            (),
            resumable,
            family and str(family),
            _names(fields, "job_names", len(jobs)),
            _names(fields, "machine_names", self._machines),
        )
        return self._maintenance(instance, fields.get("maintenance", []))

    def _job(self, data: object) -> Job:
        fields = _fields(data, ("operations",), ("release", "due"))
        operations = []
        for number, options in enumerate(_list(fields["operations"], "operations"), 1):
            with located(f"operation {number}"):
                operations.append(self._operation(options))
        with located("release"):
            release = self._moment(fields.get("release", _NumberText(0)))
        with located("due"):
            due = DueDate(self._times(fields["due"])) if "due" in fields else None
        return Job(tuple(operations), release, due)

    def _operation(self, data: object) -> Operation:
        options: dict[int, TFN] = {}
        for option in _list(data, "eligible machines"):
            fields = _fields(option, ("machine", "duration"))
            machine = self._machine(fields["machine"])
            if machine in options:
                raise InputError(f"machine {machine} is listed twice")
            options[machine] = duration(*self._times(fields["duration"]))
        return options

    def _maintenance(self, instance: Instance, data: object) -> Instance:
        fixed, plans = [], []
        for number, entry in enumerate([] if data == [] else _list(data, "maintenance windows"), 1):
            with located(f"maintenance window {number}"):
                fields = _fields(entry, ("machine", "start", "end"), ("period",))
                window = MaintenanceWindow(
                    self._machine(fields["machine"]), *map(self._moment, (fields["start"], fields["end"]))
                )
                if window.start >= window.end:
                    raise InputError("it must end after it starts")
                if "period" in fields:
                    plans.append(PeriodicWindow(window, self._moment(fields["period"])))
                else:
                    fixed.append(window)
        with located("maintenance"):
            return with_maintenance(instance, fixed, plans)

    def _machine(self, data: object) -> int:
        machine = self._whole(data, "machine")
        if machine > self._machines:
            raise InputError(f"machine {machine} is out of range: the machines are 1 to {self._machines}")
        return machine

    def _whole(self, data: object, key: str) -> int:
        if not isinstance(data, _NumberText):
            raise InputError(f"{key} must be a whole number, got {brief(data)}")
        return self._numbers.whole(data, key, least=1)

    def _time(self, data: object) -> Exact:
        if not isinstance(data, _NumberText):
            raise InputError(f"expected a number, got {brief(data)}")
        return self._numbers.time(data)

    def _times(self, data: object) -> tuple[Exact, ...]:
        return tuple(map(self._time, data if isinstance(data, list) else [data]))

    def _moment(self, data: object) -> Exact:
        moment = self._time(data)
        if moment < 0:
            raise InputError(f"the time {data} is negative")
        return moment


def _fields(data: object, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(data, _JsonObject):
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


def _names(fields: dict[str, Any], key: str, count: int) -> tuple[str, ...]:
    names = _list(fields[key], key) if key in fields else []
    if names and (len(names) != count or not all(isinstance(name, str) and is_one_line(name) for name in names)):
        raise InputError(f"{key}: expected {count} lines of text, got {brief(names)}")
    if len({str(name).casefold() for name in names}) < len(names):
        raise InputError(f"{key}: a name stands twice")
    return tuple(map(str, names))


def _list(data: object, what: str) -> list[object]:
    if not isinstance(data, list):
        raise InputError(f"expected a list of {what}, got {brief(data)}")
    if not data:
        raise InputError(f"there are no {what}")
    return data
