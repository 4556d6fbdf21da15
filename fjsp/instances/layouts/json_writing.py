"""Writes the JSON layout, and hashes it."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace

from fjsp.instances.layouts.json_reading import FORMAT, NAMES
from fjsp.instances.layouts.numbers import number_text
from fjsp.model.instance import Instance, Job
from fjsp.model.tfn import Exact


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
        f'"format": {FORMAT if names else 1}, "name": {json.dumps(instance.name)}, "machines": {instance.machines}',
        *names,
        '"jobs": [\n  ' + ",\n  ".join(map(_job_text, instance.jobs)) + "]",
    ]
    if instance.family:
        fields.append(f'"family": {json.dumps(instance.family)}')
    if instance.maintenance:
        fields.append(f'"maintenance": {_array(windows)}, "resumable": {json.dumps(instance.resumable)}')
    return "{" + ",\n ".join(fields) + "}\n"


def _job_text(job: Job) -> str:
    operations = (
        _array(f'{{"machine": {machine}, "duration": {_numbers(time)}}}' for machine, time in options.items())
        for options in job.operations
    )
    due = f'"due": {_numbers(job.due.numbers)}, ' if job.due else ""
    return f'{{"release": {number_text(job.release)}, {due}"operations": {_array(operations)}}}'


def _numbers(values: Iterable[Exact]) -> str:
    texts = [number_text(value) for value in values]
    return texts[0] if len(texts) == 1 else _array(texts)


def _array(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def fingerprint(instance: Instance) -> str:
    """A hash of the data without any names. Seeds and run ids rest on it, so it must never change."""
    return hashlib.sha256(
        write_json(replace(instance, name="", family=None, job_names=(), machine_names=())).encode()
    ).hexdigest()
