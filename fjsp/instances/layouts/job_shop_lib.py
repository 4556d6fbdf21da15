"""The JSON of the package job-shop-lib: a matrix of durations and one of machines, with a row for each job."""

import re
from typing import Any

from fjsp.inputs.errors import InputError, brief, located
from fjsp.instances.layouts.json_values import JsonNumbers, JsonObject, fields_of, list_of, name_in
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, Job, Operation
from fjsp.model.tfn import TFN, Exact

MATRIX_KEYS = ("duration_matrix", "durations_matrix", "machines_matrix")
_DATES = ("release_dates_matrix", "due_dates_matrix", "deadlines_matrix")
_DATA = re.compile(
    "set.?up|sdst|changeover|transport|travel|release|due|deadline|weight|maintenance|wait|block", re.IGNORECASE
)
_UNNAMED = "JobShopInstance"


def read_job_shop_lib(data: object, name: str, numbers: NumberReader) -> Instance:
    """Machines count from 0, unless none is 0. An operation may have a list of machines, with one duration for all."""
    has_old_key = isinstance(data, JsonObject) and "durations_matrix" in dict(data)
    durations_key = MATRIX_KEYS[has_old_key]
    fields = fields_of(data, (durations_key, "machines_matrix"), ("name", "metadata", *_DATES))
    values = JsonNumbers(numbers)
    durations = _matrix(fields, durations_key)
    matrices = {key: _matrix(fields, key, durations) for key in ("machines_matrix", *_DATES) if key in fields}
    routes, dates = [], []
    for job, times in enumerate(durations):
        with located(f"job {job + 1}"):
            row = {key: matrix[job] for key, matrix in matrices.items()}
            routes.append(_route(row["machines_matrix"], times, values))
            dates.append((_release(row.get("release_dates_matrix", []), values), _due(row, values)))
    used = {machine for route in routes for options in route for machine in options}
    shift = int(0 in used)
    jobs = (
        Job(tuple({machine + shift: time for machine, time in options.items()} for options in route), release, due)
        for route, (release, due) in zip(routes, dates, strict=True)
    )
    if any(date is not None for row in matrices.get("deadlines_matrix", []) for date in row):
        numbers.warn_always("deadlines_matrix is not used: fjsp has due dates, which a schedule may miss")
    if any(date not in (None, row[-1]) for row in matrices.get("due_dates_matrix", []) for date in row):
        numbers.warn_always("of due_dates_matrix, only the date of each job's last operation is used")
    if unused := _data_among(fields.get("metadata")):
        numbers.warn_always(f"metadata is not used, so the shop is read without its {', '.join(map(brief, unused))}")
    given = name_in(fields, "name", name)
    return Instance(name if given == _UNNAMED else given, max(used) + shift, tuple(jobs))


def _data_among(metadata: object) -> list[str]:
    """Return the keys that may change the shop, unlike a bound or a reference."""
    entries = metadata if isinstance(metadata, JsonObject) else ()
    return [key for key, value in entries if value and (isinstance(value, list | JsonObject) or _DATA.search(key))]


def _matrix(fields: dict[str, Any], key: str, like: list[list[object]] | None = None) -> list[list[object]]:
    with located(key):
        rows = [list_of(row, "operations") for row in list_of(fields[key], "jobs")]
        if like and len(rows) != len(like):
            raise InputError(f"it has {len(rows)} jobs, and the durations have {len(like)}")
        for job, (row, times) in enumerate(zip(rows, like or rows, strict=True), 1):
            if len(row) != len(times):
                raise InputError(f"job {job} has {len(row)} operations here, and {len(times)} durations")
    return rows


def _route(machines: list[object], times: list[object], values: JsonNumbers) -> list[Operation]:
    route: list[Operation] = []
    for step, (cell, time) in enumerate(zip(machines, times, strict=True), 1):
        with located(f"operation {step}"):
            listed = list_of(cell, "eligible machines") if isinstance(cell, list) else [cell]
            # A list of durations could be a triple, or one for each machine.
            duration = values.duration(time) if len(listed) == 1 else TFN.crisp(values.not_negative(time, "duration"))
            route.append({values.whole(machine, "a machine", least=0): duration for machine in listed})
    return route


def _release(row: list[object], values: JsonNumbers) -> Exact:
    first, *later = [0 if date is None else values.not_negative(date, "release") for date in row] or [0]
    if any(date > first for date in later):
        raise InputError("release_dates_matrix: a later operation has a release of its own, and fjsp has one a job")
    return first


def _due(row: dict[str, list[object]], values: JsonNumbers) -> DueDate | None:
    last = row.get("due_dates_matrix", [None])[-1]
    return None if last is None else DueDate(values.times(last))
