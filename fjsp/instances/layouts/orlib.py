"""Layouts with a job a line: OR-Library and JSPLIB, and their headless form with fuzzy durations."""

import re
from collections import Counter
from collections.abc import Sequence

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.lines import RouteAsRead, TextLine, job_rows, jobs_of, read_each
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.model.instance import Instance
from fjsp.model.tfn import duration

_TITLE = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
_ROUTE_END = ["-1", "-1"]


def sections(lines: Sequence[TextLine]) -> dict[str, Sequence[TextLine]]:
    """The parts of a file that holds many instances, each under a line `instance NAME`."""
    found: dict[str, list[TextLine]] = {}
    for line in lines:
        if title := _TITLE.fullmatch(line.text):
            if title[1].lower() in found:
                raise InputError(f"{line.place}: a second instance is named {title[1]!r}")
            current = found[title[1].lower()] = [line]
        elif found:
            current.append(line)
    return dict(found)


def read_orlib(lines: Sequence[TextLine], name: str, numbers: NumberReader) -> Instance:
    """Read a line `jobs machines`, and then for each job a line of `machine duration` pairs."""
    machines, routes = job_rows(
        lines, numbers, (2,), lambda row, count: _route(row, count, 1, numbers, row == lines[-1])
    )
    return Instance(name, machines, jobs_of(routes, machines))


def has_uneven_routes(rows: Sequence[TextLine], machines: str) -> bool:
    """Whether the rows are routes that are meant to differ in length, and not a square shop's with a slip in them."""
    routes = [row.text.split() for row in rows]
    if routes and all(words[-2:] == _ROUTE_END for words in routes[:2]):
        return True
    lengths = Counter(f"{len(words) / 2:g}" for words in routes)
    are_pairs = 10 * sum(len(words) % 2 for words in routes) < len(routes)
    return are_pairs and len(lengths) > 2 and 2 * lengths[machines.lstrip("0")] < len(routes)


def read_uneven(lines: Sequence[TextLine], name: str, numbers: NumberReader) -> Instance:
    """Read OR-Library's layout with routes of any length. If the first ends with `-1 -1`, all must."""
    data = [line for line in lines if line.is_data]
    has_ends = len(data) > 1 and data[1].text.split()[-2:] == _ROUTE_END

    def route(row: TextLine, _: int) -> RouteAsRead:
        words = row.text.split()
        if has_ends and words[-2:] != _ROUTE_END:
            raise InputError(f"{row.place}: the route does not end with -1 -1, as the first does; it may be cut off")
        words = words[:-2] if has_ends else words
        if len(words) % 2 or not words:
            raise InputError(f"{row.place}: expected pairs of a machine and a duration, got {len(words)} numbers")
        return _route(row._replace(text=" ".join(words)), len(words) // 2, 1, numbers, False)

    machines, routes = job_rows(lines, numbers, (2,), route)
    return Instance(name, machines, jobs_of(routes, machines))


def read_fuzzy_rows(lines: Sequence[TextLine], name: str, numbers: NumberReader) -> Instance:
    """Read a file that has only a line of `machine low mode high` groups for each job."""
    rows = [line for line in lines if not line.text.startswith("#")]
    if not (machines := max((len(row.text.split()) for row in rows), default=0) // 4):
        raise InputError("no line has a machine and the three parts of a duration")
    routes = read_each(rows, lambda row: _route(row, machines, 3, numbers, row == lines[-1]))
    for route in routes:
        # With no header to go by, this is what tells the layout from any other block of numbers.
        if len(set(route.machines)) != machines:
            raise InputError(f"{route.line.place}: in this layout, a job visits each machine once")
    return Instance(name, machines, jobs_of(routes, machines))


def _route(line: TextLine, machines: int, parts: int, numbers: NumberReader, last: bool) -> RouteAsRead:
    words, width = line.text.split(), 1 + parts
    with located(line.place):
        if len(words) != machines * width:
            hint = "; the file may be cut off" if last and len(words) < machines * width else ""
            raise InputError(
                f"expected {machines * width} numbers, a machine and a duration for each of {machines} operations,"
                f" got {len(words)}{hint}"
            )
        groups = [words[at : at + width] for at in range(0, len(words), width)]
        route = [numbers.whole(group[0], "a machine", least=0) for group in groups]
        return RouteAsRead(line, route, [duration(*map(numbers.time, group[1:])) for group in groups])
