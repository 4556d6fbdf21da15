"""Flexible job shops as a matrix with a row for each operation and a column for each machine."""

from collections.abc import Sequence
from itertools import groupby

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.layout import LineLayout
from fjsp.instances.layouts.text.lines import TextLine, header_and_rows, shop_size
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.model.instance import Instance, Job, Operation


def read_operation_rows(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read the size, and then the rows. Empty lines or comments part the jobs, or else each has as many rows."""
    header, _ = header_and_rows(lines)
    jobs, machines = shop_size(header, numbers, 2)
    rows = [line for line in lines if line.number > header.number and not line.is_comment]
    blocks = [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1].number - pair[0])]
    if len(blocks) == 1 and len(rows) > jobs and len(rows) % jobs == 0:
        numbers.note(f"each job has {(length := len(rows) // jobs)} of the rows")
        blocks = [rows[start : start + length] for start in range(0, len(rows), length)]
    if len(blocks) != jobs:
        raise InputError(
            f"{header.place} announces {jobs} jobs, and nothing tells which of the {len(rows)} rows each has; begin"
            " with the numbers of jobs and machines, and put an empty line between the operations of two jobs"
        )
    routes = (tuple(_operation(row, machines, numbers) for row in block) for block in blocks)
    return Instance(name, machines, tuple(map(Job, routes)))


def _operation(row: TextLine, machines: int, numbers: TextNumbers) -> Operation:
    with located(row.place):
        if len(words := row.words) != machines:
            raise InputError(f"expected a time for each of {machines} machines, got {len(words)}{row.cut_hint}")
        options = {machine: numbers.duration(word) for machine, word in enumerate(words, 1) if word not in ("0", "-")}
        if not options:
            raise InputError("there are no eligible machines")
    if "0" in words:
        numbers.note("0 means that a machine cannot run an operation")
    return options


OPERATION_ROWS = LineLayout("operation-rows", "a flexible shop with a row for each operation", read_operation_rows)
