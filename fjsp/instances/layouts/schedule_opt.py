"""The JSON of ScheduleOpt's benchmarks: an entry for each operation and machine, with everything counted from 0.

A job shop lists them under `data`, each with its job. A flexible shop lists them under `operations`, and joins them
into jobs with `precedences`.
"""

from collections.abc import Iterable
from typing import Any

from fjsp.inputs.errors import InputError, brief, located
from fjsp.instances.layouts.json_values import JsonNumbers, JsonObject, entries_of, fields_of, list_of, name_in
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import TFN

_Route = list[dict[int, TFN]]
_Options = dict[tuple[int, ...], dict[int, TFN]]


def read_schedule_opt(data: object, name: str, numbers: NumberReader) -> Instance:
    assert isinstance(data, JsonObject)
    # Any text, such as the family and the year, only describes the shop. An unknown list could change it.
    described = tuple(key for key, value in data if isinstance(value, str) or value is None)
    lists = ("data",) if "data" in dict(data) else ("operations", "precedences")
    fields, values = fields_of(data, lists, ("instance", "jobs", "machines", *described)), JsonNumbers(numbers)
    if "data" in fields:
        routes = _by_job(_options(fields, "data", ("job", "operation"), values))
    else:
        routes = _chains(_options(fields, "operations", ("operation",), values), fields, values)
    if "jobs" in fields and (announced := values.whole(fields["jobs"], "jobs")) != len(routes):
        raise InputError(f"jobs: {announced} are announced, but the operations belong to {len(routes)}")
    used = {machine for route in routes for options in route for machine in options}
    machines = values.whole(fields["machines"], "machines") if "machines" in fields else max(used) + 1
    shift = int(0 in used or machines not in used)
    if max(used) + shift > machines:
        raise InputError(f"machine {max(used)} is out of range: the machines are {1 - shift} to {machines - shift}")
    jobs = (Job(tuple({m + shift: time for m, time in options.items()} for options in route)) for route in routes)
    return Instance(name_in(fields, "instance", name), machines, tuple(jobs))


def _options(fields: dict[str, Any], key: str, place_keys: tuple[str, ...], values: JsonNumbers) -> _Options:
    """Return each operation's machines and durations, by the numbers that tell which operation it is."""
    found: _Options = {}
    for number, entry in enumerate(list_of(fields[key], "operations"), 1):
        with located(f"{key}: entry {number}"):
            row = fields_of(entry, (*place_keys, "machine", "duration"), ("option",))
            *place, machine = (values.whole(row[each], each, least=0) for each in (*place_keys, "machine"))
            if machine in (options := found.setdefault(tuple(place), {})):
                raise InputError(f"machine {machine} is listed twice for this operation")
            options[machine] = values.duration(row["duration"])
    return dict(sorted(found.items()))


def _by_job(options: _Options) -> list[_Route]:
    steps: dict[int, list[int]] = {}
    for job, step in options:
        steps.setdefault(job, []).append(step)
    _check_no_gap(steps, "job")
    for job, its_steps in steps.items():
        with located(f"job {job}"):
            _check_no_gap(its_steps, "operation")
    return [[options[job, step] for step in its_steps] for job, its_steps in steps.items()]


def _check_no_gap(rising: Iterable[int], what: str) -> None:
    numbers = list(rising)
    for expected, number in enumerate(numbers, min(numbers[0], 1)):
        if number != expected:
            raise InputError(f"{what} {expected} is missing")


def _chains(options: _Options, fields: dict[str, Any], values: JsonNumbers) -> list[_Route]:
    """Follow the entries `[before, after, job]`, which must join the operations into routes without branches."""
    following: dict[int, int] = {}
    later: set[int] = set()
    for number, entry in enumerate(entries_of(fields, "precedences", "precedences"), 1):
        with located(f"precedence {number}"):
            if len(ends := list_of(entry, "operations")) not in (2, 3):
                raise InputError(f"expected two operations and perhaps their job, got {brief(entry)}")
            before, after = (values.whole(end, "an operation", least=0) for end in ends[:2])
            if missing := [end for end in (before, after) if (end,) not in options]:
                raise InputError(f"there is no operation {missing[0]}")
            if before in following or after in later:
                raise InputError("a route branches here, as in an assembly; fjsp's jobs are chains of operations")
            following[before] = after
            later.add(after)
    routes = []
    for step in (step for (step,) in options if step not in later):
        chain = [step]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        routes.append([options[each,] for each in chain])
    if sum(map(len, routes)) < len(options):
        raise InputError("precedences: some operations form a cycle")
    return routes
