"""Chooses among the line-based layouts, by a file's words or by the shape of its rows."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief
from fjsp.instances.layouts.layout import LineLayout
from fjsp.instances.layouts.numbers import NUMBER
from fjsp.instances.layouts.registry import FORMATS, LINE_LAYOUTS
from fjsp.instances.layouts.text.lines import TextLine
from fjsp.instances.layouts.text.near_layouts import refuse_machines_first, refuse_near_layout
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.instances.layouts.text.orlib import is_plainly_uneven
from fjsp.instances.layouts.text.shapes import Shape
from fjsp.model.instance import Instance

_KNOWN = f"the layouts that can be read are {', '.join(FORMATS)}; a table names its columns job, operation and machine"


class Reading(NamedTuple):
    """An instance as one layout reads it. One that is not usual gets a warning."""

    layout: LineLayout
    instance: Instance
    notes: list[str]
    is_usual: bool
    has_machines_first: bool = False

    @property
    def size(self) -> str:
        return f"{len(self.instance.jobs)} jobs on {self.instance.machines} machines"


def readings_of(lines: Sequence[TextLine], name: str, source: str, layouts: list[str]) -> list[Reading]:
    """Read the lines in each of the `layouts` that holds them, or without any in those that they fit."""
    faults: dict[str, InputError] = {}

    def readings_as(layouts: list[str], is_usual: bool = False) -> list[Reading]:
        found = []
        for layout in (layout for layout in layouts if layout not in faults):
            numbers = TextNumbers(source)
            try:
                instance = LINE_LAYOUTS[layout].read(lines, name, numbers)
            except InputError as error:
                faults[layout] = error
            else:
                found.append(Reading(LINE_LAYOUTS[layout], instance, list(numbers.notes), is_usual))
        return found

    data = [line for line in lines if line.is_data]
    if named := layouts or _marked_layouts(lines):
        if readings := readings_as(named, True):
            return readings
        fits = {each: fit(Shape(data)) if data and (fit := LINE_LAYOUTS[each].fit) else 0 for each in named}
        raise faults[max(fits, key=fits.__getitem__)]
    if readings := readings_as(usual := _usual_layouts(shape := Shape(data)), True):
        return readings
    refuse_machines_first(lines, shape)
    fits = {layout: each.fit(shape) for layout, each in LINE_LAYOUTS.items() if each.fit}
    if readings := readings_as([layout for layout in fits if fits[layout] == 1]):
        return readings
    refuse_near_layout(data, shape)
    likeliest = usual[0] if usual == ["uneven"] else max(fits, key=lambda each: (fits[each], each in usual))
    readings_as([likeliest])
    is_likely = usual == ["uneven"] or fits[likeliest] >= 0.5
    raise _refusal(data[0], shape, likeliest, faults.get(likeliest) if is_likely else None)


def _marked_layouts(lines: Sequence[TextLine]) -> list[str]:
    marked = (name for name, each in LINE_LAYOUTS.items() if each.is_marked and each.is_marked(lines))
    if not (found := [*islice(marked, 1)]) and not any(line.is_data for line in lines):
        raise InputError(f"no instance is in this file, since no line is mostly numbers; {_KNOWN}")
    return found


def _usual_layouts(shape: Shape) -> list[str]:
    """Return the layouts that are tried first and need no remark, the likeliest first."""
    width = len(shape.header)
    if width > 3:
        return ["fuzzy-rows"] * (width >= 8 and width % 4 == 0 and all(map(NUMBER.fullmatch, shape.header)))
    if width == 2 and is_plainly_uneven(shape):
        return ["uneven"]
    return ["orlib"] * (width == 2) + ["fjs", "fuzzy-fjs"]


def _refusal(header: TextLine, shape: Shape, likeliest: str, fault: InputError | None) -> InputError:
    """Tell the fault in the terms of the layout that most rows fit, or else what was found."""
    jobs, machines = shape.jobs, shape.machines
    if fault:
        may_be_uneven = (
            likeliest == "orlib"
            and shape.share_of_width(2 * machines) < 1
            and all(map(shape.are_pairs, shape.rows))
            and len(shape.rows) == jobs
        )
        hint = "; if the routes are meant to differ in length, give --format uneven" * may_be_uneven
        return InputError(f"{fault} (read as {LINE_LAYOUTS[likeliest].title}){hint}")
    if not (jobs and machines and shape.rows):
        return InputError(
            f"{header.place}: no known layout begins with {brief(header.text)} and goes on with {shape}; most begin"
            f" with a line that has the numbers of jobs and machines, which may be missing here; {_KNOWN}"
        )
    return InputError(
        f"{header.place} announces {jobs} jobs and {machines} machines, and is followed by {shape}, which fits no known"
        f" layout; a job shop has {jobs} rows of {2 * machines} numbers, and a flow shop {machines} rows of {jobs};"
        " correct the size, or name the layout with --format to learn which line does not fit it"
    )
