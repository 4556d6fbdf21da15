"""Files of bare numbers that are one step from a known layout, and what would mend them."""

from collections.abc import Sequence

from fjsp.inputs.errors import InputError
from fjsp.instances.layouts.text.lines import TextLine, count_in
from fjsp.instances.layouts.text.shapes import Shape, is_each_machine_once


def refuse_near_layout(data: Sequence[TextLine], shape: Shape) -> None:
    """Say what a file that fits no layout has instead, if that is plain."""
    jobs, machines, rows = shape.jobs, shape.machines, shape.rows
    if jobs < 2 or machines < 2:
        return
    if _has_two_matrices(shape) and all(map(is_each_machine_once, rows[:jobs])):
        raise _machines_first(data, shape)
    numbers = [count_in(row[0]) for row in rows]
    if not any(numbers == list(range(first, first + len(rows))) for first in (0, 1)):
        return
    for height, width, owner, rest, layout in (
        (jobs, machines, "job", "times", "flow-by-job"),
        (machines, jobs, "machine", "times", "taillard-flow"),
        (jobs, 2 * machines, "job", "numbers, in pairs of a machine and a time", "orlib"),
    ):
        if len(rows) == height and all(len(row) == width + 1 for row in rows):
            raise InputError(
                f"{data[1].place}: each of the {height} rows seems to have its {owner}'s number and then {width}"
                f" {rest}; if so, delete the first number of each row, which gives the layout {layout}"
            )


def refuse_machines_first(lines: Sequence[TextLine], shape: Shape) -> None:
    """Heed a heading `Machines` above the first of two matrices, since small times can look like routes."""
    places = [at for at, line in enumerate(lines) if line.is_data]
    if places[1:] and lines[places[1] - 1].text.lower().strip(" :#") == "machines" and _has_two_matrices(shape):
        raise _machines_first([lines[at] for at in places], shape)


def _has_two_matrices(shape: Shape) -> bool:
    return len(shape.rows) == 2 * shape.jobs and all(len(row) == shape.machines for row in shape.rows)


def _machines_first(data: Sequence[TextLine], shape: Shape) -> InputError:
    return InputError(
        f"{data[1].place}: a matrix of machines seems to begin here, and one of times on {data[1 + shape.jobs].place};"
        " if so, put the times first and the machines after them, which gives the layout taillard"
    )
