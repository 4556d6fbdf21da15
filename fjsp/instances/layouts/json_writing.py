"""Writes the JSON layout, and hashes it."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace

from fjsp.instances.layouts.json_reading import FORMAT, NAMES
from fjsp.instances.layouts.numbers import number_text
from fjsp.model.instance import Instance, Job
from fjsp.model.setups import Before, SetupKey
from fjsp.model.tfn import TFN, Exact


def write_json(instance: Instance) -> str:
    """Write an instance with one job on each line.

    It is put together by hand because `json` would round long decimals.
    """
    windows = (
        f'{{"machine": {window.machine}, "start": {number_text(window.start)}, "end": {number_text(window.end)}}}'
        for window in instance.maintenance
    )
    names = [f'"{key}": {json.dumps(given)}' for key in NAMES if (given := getattr(instance, key))]
    fields = [
        f'"format": {format_of(instance)}, "name": {json.dumps(instance.name)}, "machines": {instance.machines}',
        *names,
        '"jobs": [\n  ' + ",\n  ".join(map(_job_text, instance.jobs)) + "]",
    ]
    if instance.family:
        fields.append(f'"family": {json.dumps(instance.family)}')
    if instance.maintenance:
        fields.append(f'"maintenance": {_array(windows)}, "resumable": {json.dumps(instance.resumable)}')
    lists = {
        "setups": [_setup_text(key, time) for key, time in instance.setups.items()],
        "transport": [
            f'{{"from": {source}, "to": {target}, "duration": {_numbers(time)}}}'
            for (source, target), time in instance.transport.items()
        ],
        "power": [
            f'{{"machine": {machine}, "active": {number_text(active)}, "idle": {number_text(idle)}}}'
            for machine, (active, idle) in instance.power.items()
        ],
    }
    # Sorted, so that the order in which a file lists them changes no seed.
    fields += [f'"{key}": [\n  ' + ",\n  ".join(sorted(entries)) + "]" for key, entries in lists.items() if entries]
    fields += ['"power_is_inferred": true'] * instance.is_power_inferred
    fields += ['"permutation": true'] * instance.permutation
    return "{" + ",\n ".join(fields) + "}\n"


def format_of(instance: Instance) -> int:
    """Return the earliest format that can hold the instance."""
    if not instance.is_plain:
        return FORMAT
    return 2 if instance.job_names or instance.machine_names else 1


def _setup_text(key: SetupKey, time: TFN) -> str:
    machine, before, after = key
    fields = [] if machine is None else [f'"machine": {machine}']
    if before is not Before.ANYTHING:
        fields.append(f'"from": {json.dumps(None if before is Before.EMPTY else before)}')
    return "{" + ", ".join([*fields, f'"to": {json.dumps(after)}', f'"duration": {_numbers(time)}']) + "}"


def _job_text(job: Job) -> str:
    operations = (
        _array(f'{{"machine": {machine}, "duration": {_numbers(time)}}}' for machine, time in options.items())
        for options in job.operations
    )
    due = f'"due": {_numbers(job.due.numbers)}, ' if job.due else ""
    weight = f'"weight": {number_text(job.weight)}, ' if job.weight != 1 else ""
    kinds = f'"kinds": {json.dumps(job.kinds)}, ' if job.kinds else ""
    return f'{{"release": {number_text(job.release)}, {due}{weight}{kinds}"operations": {_array(operations)}}}'


def _numbers(values: Iterable[Exact]) -> str:
    texts = [number_text(value) for value in values]
    return texts[0] if len(texts) == 1 else _array(texts)


def _array(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def fingerprint(instance: Instance) -> str:
    """A hash of the data without any names. Seeds and run ids rest on it, so it must never change."""
    data = replace(instance.without_inferred_power(), name="", family=None, job_names=(), machine_names=())
    return hashlib.sha256(write_json(data).encode()).hexdigest()


def power_hash(instance: Instance) -> str:
    """A hash of the powers alone, since the fingerprint leaves out those that are inferred."""
    powers = [[machine, *map(number_text, power)] for machine, power in sorted(instance.power.items())]
    return hashlib.sha256(json.dumps(powers).encode()).hexdigest()[:8]
