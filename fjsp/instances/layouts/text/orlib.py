"""Layouts with a job a line: OR-Library and JSPLIB, and its relatives with uneven routes, due dates or no header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.layout import LineLayout, Writer
from fjsp.instances.layouts.text import fjs
from fjsp.instances.layouts.text.lines import RouteAsRead, TextLine, job_rows, jobs_of, read_each
from fjsp.instances.layouts.text.numbers import TextNumbers, parts_of
from fjsp.instances.layouts.text.shapes import Shape, is_each_machine_once, share
from fjsp.instances.layouts.text.writing import NEEDS_SQUARE_SHOP, routes_of, text_of
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance
from fjsp.model.tfn import Exact

_TITLE = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
ROUTE_END = ["-1", "-1"]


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


def read_orlib(lines: Sequence[TextLine], name: str, numbers: TextNumbers, parts: int = 1) -> Instance:
    """Read a line `jobs machines`, and then for each job a line of `machine duration` pairs."""
    machines, routes = job_rows(lines, numbers, 2, lambda row, count: _route(row, row.words, count, parts, numbers))
    return Instance(name, machines, jobs_of(routes, machines))


def read_uneven(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read OR-Library's layout with routes of any length. If the first ends with `-1 -1`, all must."""
    data = [line for line in lines if line.is_data]
    has_ends = len(data) > 1 and data[1].words[-2:] == ROUTE_END

    def route(row: TextLine, _: int) -> RouteAsRead:
        words = row.words
        if has_ends and words[-2:] != ROUTE_END:
            raise InputError(f"{row.place}: the route does not end with -1 -1, as the first does{row.cut_hint}")
        words = words[:-2] if has_ends else words
        if len(words) % 2 or not words:
            raise InputError(f"{row.place}: expected pairs of a machine and a duration, got {len(words)} numbers")
        return _route(row, words, len(words) // 2, 1, numbers)

    machines, routes = job_rows(lines, numbers, 2, route)
    return Instance(name, machines, jobs_of(routes, machines))


def read_due_weight(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    """Read OR-Library's layout with a due date and a weight before each route."""

    def job(row: TextLine, machines: int) -> tuple[RouteAsRead, DueDate, Exact]:
        with located(row.place):
            if len(words := row.words) != 2 * machines + 2:
                raise InputError(
                    f"expected {2 * machines + 2} numbers: a due date, a weight, and a machine and a duration for each"
                    f" of {machines} operations; got {len(words)}{row.cut_hint}"
                )
            due = DueDate(tuple(map(numbers.time, parts_of(words[0]))))
            if (weight := numbers.time(words[1])) < 0:
                raise InputError(f"the weight {words[1]} is negative")
        return _route(row, words[2:], machines, 1, numbers), due, weight

    machines, rows = job_rows(lines, numbers, 2, job)
    jobs = zip(jobs_of([route for route, _, _ in rows], machines), rows, strict=True)
    return Instance(name, machines, tuple(replace(job, due=due, weight=weight) for job, (_, due, weight) in jobs))


def read_headless(lines: Sequence[TextLine], name: str, numbers: TextNumbers, parts: int = 1) -> Instance:
    """Read a file that has only a line for each job, of `machine duration` or `machine low mode high` groups."""
    rows = [line for line in lines if not line.is_comment]
    if not (machines := max((len(row.words) for row in rows), default=0) // (1 + parts)):
        raise InputError("no line has a machine and " + ("a duration" if parts == 1 else "the three parts of one"))
    routes = read_each(rows, lambda row: _route(row, row.words, machines, parts, numbers))
    for route in routes:
        # With no header to go by, this is what tells the layout from any other block of numbers.
        if len(set(route.machines)) != machines:
            raise InputError(f"{route.line.place}: in this layout, a job visits each machine once")
    return Instance(name, machines, jobs_of(routes, machines))


def _route(line: TextLine, words: list[str], machines: int, parts: int, numbers: TextNumbers) -> RouteAsRead:
    width = 1 + parts
    with located(line.place):
        if len(words) != machines * width:
            hint = line.cut_hint if len(words) < machines * width else ""
            raise InputError(
                f"expected {machines * width} numbers, a machine and a duration for each of {machines} operations,"
                f" got {len(words)}{hint}"
            )
        groups = [words[at : at + width] for at in range(0, len(words), width)]
        route = [numbers.whole(group[0], "a machine", least=0) for group in groups]
        return RouteAsRead(line, route, [numbers.duration_of(group[1:]) for group in groups])


def _is_like_fjs(shape: Shape) -> bool:
    return max(fjs.fit(shape, 1), fjs.fit(shape, 3)) >= 0.5


def is_plainly_uneven(shape: Shape) -> bool:
    """Whether the routes have end marks, or so many lengths that nothing else can be meant."""
    if shape.rows and all(row[-2:] == ROUTE_END for row in shape.rows[:2]):
        return True
    lengths, count = Counter(map(len, shape.rows)), len(shape.rows)
    are_pairs = 10 * sum(len(row) % 2 for row in shape.rows) < count
    return are_pairs and len(lengths) > 2 and 2 * lengths[2 * shape.machines] < count and not _is_like_fjs(shape)


def _uneven_fit(shape: Shape) -> float:
    """One route of another length, or a few among many, are taken for slips in a square shop."""
    others = sum(len(row) != 2 * shape.machines for row in shape.rows)
    is_meant = others >= max(2, len(shape.rows) / 4) and not _is_like_fjs(shape)
    return share(map(shape.are_pairs, shape.rows)) if is_meant else 0


def _headless_fit(shape: Shape, width: int) -> float:
    length = len(shape.header)
    fits = [len(row) == length and is_each_machine_once(row[::width]) for row in (shape.header, *shape.rows)]
    return share(fits) if length >= 2 * width and length % width == 0 and fits[0] and shape.rows else 0


def _write(shop: Instance) -> bytes:
    return text_of(
        [[len(shop.jobs), shop.machines]],
        ([n for m, time in one for n in (m - 1, time.mode)] for one in routes_of(shop)),
    )


ORLIB = LineLayout(
    "orlib",
    "OR-Library",
    read_orlib,
    lambda shape: shape.share_of_width(2 * shape.machines),
    writer=Writer(_write, NEEDS_SQUARE_SHOP),
)
FUZZY_ORLIB = LineLayout(
    "fuzzy-orlib",
    "a job shop with 'machine low mode high' for each operation",
    partial(read_orlib, parts=3),
    lambda shape: share(len(row) == 4 * shape.machines and is_each_machine_once(row[::4]) for row in shape.rows),
)
DUE_WEIGHT = LineLayout(
    "due-weight",
    "a job shop with a due date and then a weight before each route",
    read_due_weight,
    lambda shape: share(len(row) == 2 * shape.machines + 2 and shape.are_pairs(row[2:]) for row in shape.rows),
)
UNEVEN = LineLayout("uneven", "a job shop whose routes need not visit each machine once", read_uneven, _uneven_fit)
HEADLESS = LineLayout(
    "headless", "a job shop whose line with the size is missing", read_headless, partial(_headless_fit, width=2)
)
FUZZY_ROWS = LineLayout("fuzzy-rows", "fuzzy rows", partial(read_headless, parts=3), partial(_headless_fit, width=4))
