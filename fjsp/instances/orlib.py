"""Layouts with a job a line: OR-Library and JSPLIB, and their headless form with fuzzy durations."""

import re
from collections.abc import Sequence

from fjsp.inputs.errors import InputError, located
from fjsp.instances.lines import Line, Route, cut_off, jobs_of
from fjsp.instances.numbers import NumberReader
from fjsp.model.instance import Instance
from fjsp.model.tfn import duration

_TITLE = re.compile(r"instance\s+(\S+)", re.IGNORECASE)


def sections(lines: Sequence[Line]) -> dict[str, Sequence[Line]]:
    """The parts of a file that holds many instances, each under a line `instance NAME`."""
    found: dict[str, list[Line]] = {}
    for line in lines:
        if title := _TITLE.fullmatch(line.text):
            if title[1].lower() in found:
                raise InputError(f"{line.place}: a second instance is named {title[1]!r}")
            current = found[title[1].lower()] = [line]
        elif found:
            current.append(line)
    return dict(found)


def read_orlib(lines: Sequence[Line], name: str, numbers: NumberReader) -> Instance:
    """A line `jobs machines`, then for each job a line of `machine duration` pairs."""
    data = [line for line in lines if line.is_data]
    if not data:
        raise cut_off(lines, "the numbers of jobs and machines")
    header, *rows = data
    with located(header.place):
        if len(header.text.split()) != 2:
            raise InputError("expected two numbers: jobs and machines")
        job_count, machines = (numbers.whole(word, "the size of the shop", least=1) for word in header.text.split())
    routes = _routes(rows[:job_count], machines, 1, numbers, last=lines[-1])
    if len(rows) < job_count:
        raise cut_off(lines, f"job {len(rows) + 1} of {job_count}")
    if len(rows) > job_count:
        raise InputError(f"{rows[job_count].place}: more jobs than the {job_count} that {header.place} announces")
    return Instance(name, machines, jobs_of(routes, machines))


def read_fuzzy_rows(lines: Sequence[Line], name: str, numbers: NumberReader) -> Instance:
    """For each job a line of `machine low mode high` groups, and nothing else."""
    rows = [line for line in lines if not line.text.startswith("#")]
    machines = max(len(row.text.split()) for row in rows) // 4
    routes = _routes(rows, machines, 3, numbers, last=lines[-1])
    for route in routes:
        # With no header to go by, this is what tells the layout from any other block of numbers.
        if len(set(route.machines)) != machines:
            raise InputError(f"{route.line.place}: in this layout, a job visits each machine once")
    return Instance(name, machines, jobs_of(routes, machines))


def _routes(rows: Sequence[Line], machines: int, parts: int, numbers: NumberReader, last: Line) -> list[Route]:
    """Tables that were typed in seldom have one slip only, so the first few are named together."""
    routes, faults = [], []
    for row in rows:
        try:
            routes.append(_route(row, machines, parts, numbers, last=row == last))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n  ".join(faults[:3]))
    return routes


def _route(line: Line, machines: int, parts: int, numbers: NumberReader, last: bool) -> Route:
    words, width = line.text.split(), 1 + parts
    with located(line.place):
        if len(words) != machines * width:
            hint = "; the file may be cut off" if last and len(words) < machines * width else ""
            raise InputError(
                f"expected {machines * width} numbers, a machine and a duration for each of {machines} operations,"
                f" got {len(words)}{hint}"
            )
        groups = [words[at : at + width] for at in range(0, len(words), width)]
        return Route(
            line,
            [numbers.whole(group[0], "a machine", least=0) for group in groups],
            [duration(*map(numbers.time, group[1:])) for group in groups],
        )
