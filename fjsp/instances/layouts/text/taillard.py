"""Taillard's own layout: the size and some other figures, a block of times, and a block of machines."""

from collections.abc import Sequence

from fjsp.inputs.errors import InputError, located
from fjsp.instances.layouts.layout import LineLayout, Writer
from fjsp.instances.layouts.text.lines import (
    RouteAsRead,
    TextLine,
    cut_off,
    header_and_rows,
    jobs_of,
    numbered_sections,
    shop_size,
)
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.instances.layouts.text.shapes import Shape, is_each_machine_once, matrix_fit
from fjsp.instances.layouts.text.writing import NEEDS_SQUARE_SHOP, routes_of, text_of
from fjsp.model.instance import Instance


def _says(line: TextLine, start: str) -> bool:
    return line.text.lower().startswith(start)


def has_headings(lines: Sequence[TextLine]) -> bool:
    header = next((at for at, line in enumerate(lines) if line.is_data), len(lines))
    return (
        any(line.text.lower().strip(" :") == "times" for line in lines[header + 1 : header + 2])
        and len(lines[header].text.split()) > 1
    )


def taillard_sections(lines: Sequence[TextLine]) -> dict[str, Sequence[TextLine]]:
    """Split one of Taillard's files, which hold ten instances each, into sections by their number."""
    return numbered_sections(lines, [at for at, line in enumerate(lines) if _says(line, "nb of jobs")])


def read_taillard(lines: Sequence[TextLine], name: str, numbers: TextNumbers) -> Instance:
    header, rows = header_and_rows(lines)
    jobs, machines = shop_size(header, numbers, 6)
    for row in rows:
        if (count := len(row.words)) != machines:
            raise InputError(f"{row.place}: expected {machines} numbers, got {count}{row.cut_hint}")
    if len(rows) < 2 * jobs:
        raise cut_off(lines, f"the {jobs} rows of times and the {jobs} rows of machines are complete")
    if len(rows) > 2 * jobs:
        raise InputError(f"{rows[2 * jobs].place}: more rows than the {jobs} jobs that {header.place} announces have")
    routes = []
    for times, route in zip(rows[:jobs], rows[jobs:], strict=True):
        with located(times.place):
            lengths = [numbers.duration(word) for word in times.words]
        with located(route.place):
            routes.append(
                RouteAsRead(route, [numbers.whole(word, "a machine", least=0) for word in route.text.split()], lengths)
            )
    return Instance(name, machines, jobs_of(routes, machines))


def _fit(shape: Shape) -> float:
    routes = shape.rows[shape.jobs :]
    has_routes = 2 * sum(map(is_each_machine_once, routes)) > len(routes)
    return matrix_fit(shape.rows, 2 * shape.jobs, shape.machines) if has_routes else 0


def _write(shop: Instance) -> bytes:
    times = [[time.mode for _, time in each] for each in routes_of(shop)]
    machines = [[m for m, _ in each] for each in routes_of(shop)]
    return text_of(
        [["Nb of jobs, Nb of Machines"], [len(shop.jobs), shop.machines], ["Times"]], times, [["Machines"]], machines
    )


_TITLE = "Taillard's job shop, with the times first and then the machines"
TAILLARD = LineLayout(
    "taillard", _TITLE, read_taillard, _fit, has_headings, taillard_sections, writer=Writer(_write, NEEDS_SQUARE_SHOP)
)
