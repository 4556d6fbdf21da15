"""Reads the JSON layout, which can hold everything in the model."""

from typing import Any

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.text import is_one_line
from fjsp.instances.layouts.json_setups import MachineDataReader, read_kind
from fjsp.instances.layouts.json_values import JsonNumbers, NumberText, entries_of, fields_of, list_of, name_in
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.unused_setups import warn_of_unused_setups
from fjsp.instances.maintenance import PeriodicWindow, with_maintenance
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job, MaintenanceWindow, Operation
from fjsp.model.tfn import TFN

FORMAT = 3
"""Format 2 adds names, and 3 adds set-ups, transport, weights, powers and one job order. An instance is written in
the earliest format that holds it."""
NAMES = ("job_names", "machine_names")
_OF_MACHINES = ("maintenance", "resumable", "setups", "transport", "power", "power_is_inferred", "permutation")


def read_parsed_json(data: object, name: str, numbers: NumberReader) -> Instance:
    instance = _JsonReader(JsonNumbers(numbers)).instance(data, name)
    warn_of_unused_setups(instance, numbers)
    return instance


class _JsonReader:
    """Builds an instance from parsed JSON, and names the key of anything that is wrong."""

    def __init__(self, numbers: JsonNumbers) -> None:
        self._numbers = numbers
        self._machines = 0

    def instance(self, data: object, default_name: str) -> Instance:
        fields = fields_of(data, ("machines", "jobs"), ("name", "family", "format", *NAMES, *_OF_MACHINES))
        if self._numbers.whole(fields.get("format", NumberText(FORMAT)), "format") > FORMAT:
            raise InputError(f"format {fields['format']} comes from a newer fjsp; this one reads up to format {FORMAT}")
        name = name_in(fields, "name", default_name)
        family = name_in(fields, "family", "") if "family" in fields else None
        self._machines = self._numbers.whole(fields["machines"], "machines")
        jobs = []
        for number, job in enumerate(list_of(fields["jobs"], "jobs"), 1):
            with located(f"job {number}"):
                jobs.append(self._job(job))
        instance = Instance(
            name,
            self._machines,
            tuple(jobs),
            (),
            _flag(fields, "resumable"),
            family,
            _names(fields, "job_names", len(jobs)),
            _names(fields, "machine_names", self._machines),
            is_power_inferred=_flag(fields, "power_is_inferred"),
        )
        instance = MachineDataReader(instance, self._numbers).read(fields)
        if _flag(fields, "permutation"):
            with located("permutation"):
                instance = instance.with_permutation()
        return self._maintenance(instance, entries_of(fields, "maintenance", "maintenance windows"))

    def _job(self, data: object) -> Job:
        fields = fields_of(data, ("operations",), ("release", "due", "weight", "kinds"))
        operations = []
        for number, options in enumerate(list_of(fields["operations"], "operations"), 1):
            with located(f"operation {number}"):
                operations.append(self._operation(options))
        with located("release"):
            release = self._numbers.not_negative(fields.get("release", NumberText(0)))
        with located("due"):
            due = DueDate(self._numbers.times(fields["due"])) if "due" in fields else None
        with located("weight"):
            weight = self._numbers.not_negative(fields.get("weight", NumberText(1)), "weight")
        with located("kinds"):
            kinds = tuple(read_kind(each, self._numbers) for each in entries_of(fields, "kinds", "kinds"))
            if "kinds" in fields and len(kinds) != len(operations):
                raise InputError(f"expected one for each of the {len(operations)} operations, got {len(kinds)}")
        return Job(tuple(operations), release, due, weight, kinds)

    def _operation(self, data: object) -> Operation:
        options: dict[int, TFN] = {}
        for option in list_of(data, "eligible machines"):
            fields = fields_of(option, ("machine", "duration"))
            machine = self._numbers.machine(fields["machine"], self._machines)
            if machine in options:
                raise InputError(f"machine {machine} is listed twice")
            options[machine] = self._numbers.duration(fields["duration"])
        return options

    def _maintenance(self, instance: Instance, entries: list[object]) -> Instance:
        fixed, plans, moment = [], [], self._numbers.not_negative
        for number, entry in enumerate(entries, 1):
            with located(f"maintenance window {number}"):
                fields = fields_of(entry, ("machine", "start", "end"), ("period",))
                machine = self._numbers.machine(fields["machine"], self._machines)
                window = MaintenanceWindow(machine, moment(fields["start"]), moment(fields["end"]))
                if window.start >= window.end:
                    raise InputError("it must end after it starts")
                if "period" in fields:
                    plans.append(PeriodicWindow(window, moment(fields["period"])))
                else:
                    fixed.append(window)
        with located("maintenance"):
            return with_maintenance(instance, fixed, plans)


def _flag(fields: dict[str, Any], key: str) -> bool:
    if not isinstance(flag := fields.get(key, False), bool):
        raise InputError(f"{key}: expected true or false, got {brief(flag)}")
    return flag


def _names(fields: dict[str, Any], key: str, count: int) -> tuple[str, ...]:
    names = list_of(fields[key], key) if key in fields else []
    if names and (len(names) != count or not all(isinstance(name, str) and is_one_line(name) for name in names)):
        raise InputError(f"{key}: expected {count} lines of text, got {brief(names)}")
    if len({str(name).casefold() for name in names}) < len(names):
        raise InputError(f"{key}: a name stands twice")
    return tuple(map(str, names))
