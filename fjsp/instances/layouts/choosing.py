"""The line-based layouts, and the choice among them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief, warn
from fjsp.instances.layouts.fjs import read_fjs
from fjsp.instances.layouts.fjs_setups import read_fjs_setups
from fjsp.instances.layouts.flow_shop import flow_shop_sections, read_flow_by_job, read_hybrid_flow, read_taillard_flow
from fjsp.instances.layouts.job_blocks import has_job_blocks, read_job_blocks
from fjsp.instances.layouts.ld import JOB_HEADING, read_ld
from fjsp.instances.layouts.lines import TextLine
from fjsp.instances.layouts.near_layouts import refuse_machines_first, refuse_near_layout
from fjsp.instances.layouts.numbers import NUMBER
from fjsp.instances.layouts.orlib import read_due_weight, read_headless, read_orlib, read_uneven
from fjsp.instances.layouts.oviedo import read_oviedo
from fjsp.instances.layouts.shapes import Shape
from fjsp.instances.layouts.taillard import has_headings, read_taillard
from fjsp.instances.layouts.text_numbers import TextNumbers
from fjsp.model.instance import Instance


class LineLayout(NamedTuple):
    """A layout of lines of text."""

    title: str
    read: Callable[[Sequence[TextLine], str, TextNumbers], Instance]
    fit: Callable[[Shape], float] | None = None
    """None for a layout that is known by its words or brackets."""


# Of several that fit a file, the first is taken.
LINE_LAYOUTS = {
    "fuzzy-rows": LineLayout("fuzzy rows", partial(read_headless, parts=3), Shape.fuzzy_rows),
    "headless": LineLayout("a job shop whose line with the size is missing", read_headless, Shape.headless),
    "orlib": LineLayout("OR-Library", read_orlib, Shape.orlib),
    "fjs": LineLayout("fjs", partial(read_fjs, parts=1), Shape.fjs),
    "fuzzy-fjs": LineLayout("fuzzy fjs", partial(read_fjs, parts=3), Shape.fuzzy_fjs),
    "fjs-setups": LineLayout(
        "fjs with a matrix of set-ups for each machine, from the row's operation to the column's",
        read_fjs_setups,
        Shape.fjs_setups,
    ),
    "fuzzy-orlib": LineLayout(
        "a job shop with 'machine low mode high' for each operation", partial(read_orlib, parts=3), Shape.fuzzy_orlib
    ),
    "taillard": LineLayout(
        "Taillard's job shop, with the times first and then the machines", read_taillard, Shape.taillard
    ),
    "taillard-flow": LineLayout("a flow shop with a row for each machine", read_taillard_flow, Shape.flow_by_machine),
    "flow-by-job": LineLayout("a flow shop with a row for each job", read_flow_by_job, Shape.flow_by_job),
    "hybrid-flow": LineLayout("a hybrid flow shop", read_hybrid_flow, Shape.hybrid_flow),
    "uneven": LineLayout("a job shop whose routes need not visit each machine once", read_uneven, Shape.uneven),
    "due-weight": LineLayout(
        "a job shop with a due date and then a weight before each route", read_due_weight, Shape.due_weight
    ),
    "job-blocks": LineLayout(
        "a flexible shop with a line for each operation and a column for each machine", read_job_blocks
    ),
    "oviedo": LineLayout("Oviedo", read_oviedo),
    "ld": LineLayout("LD", read_ld),
}
_KNOWN = (
    "the layouts that can be read are JSON, tables, Oviedo, OR-Library/JSPLIB, Taillard, flow shop matrices, fjs and"
    " LD; a table names its columns job, operation and machine"
)


class _Reading(NamedTuple):
    layout: str
    instance: Instance
    notes: list[str]


def read_lines(lines: Sequence[TextLine], name: str, source: str, given: str | None = None) -> Instance:
    """Read the lines in the layout that is given or that they show, and say in one line what was unusual."""
    faults: dict[str, InputError] = {}

    def readings_as(layouts: list[str]) -> list[_Reading]:
        found = []
        for layout in (layout for layout in layouts if layout not in faults):
            numbers = TextNumbers(source)
            try:
                found.append(_Reading(layout, LINE_LAYOUTS[layout].read(lines, name, numbers), list(numbers.notes)))
            except InputError as error:
                faults[layout] = error
        return found

    named = given or _named_layout(lines)
    data = [line for line in lines if line.is_data]
    usual = [named] if named else _usual_layouts(shape := Shape(data))
    if not (readings := readings_as(usual)):
        if named:
            raise faults[named]
        refuse_machines_first(lines, shape)
        fits = {layout: each.fit(shape) for layout, each in LINE_LAYOUTS.items() if each.fit}
        if not (readings := readings_as([layout for layout in fits if fits[layout] == 1])):
            refuse_near_layout(data, shape)
            likeliest = usual[0] if usual == ["uneven"] else max(fits, key=lambda each: (fits[each], each in usual))
            readings_as([likeliest])
            is_likely = usual == ["uneven"] or fits[likeliest] >= 0.5
            raise _refusal(data[0], shape, likeliest, faults.get(likeliest) if is_likely else None)
    _tell(readings, source, is_usual=readings[0].layout in usual)
    if _may_end_inside_a_number(lines[-1], readings[0]):
        warn(f"{source}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return readings[0].instance


def _named_layout(lines: Sequence[TextLine]) -> str | None:
    """Return the layout that the file's headings or brackets leave no doubt of, if there is one."""
    if has_job_blocks(lines):
        return "job-blocks"
    if (first := next((at for at, line in enumerate(lines) if line.is_data), None)) is None:
        raise InputError(f"no instance is in this file, since no line is mostly numbers; {_KNOWN}")
    if has_headings(lines):
        return "taillard"
    if flow_shop_sections(lines):
        return "taillard-flow"
    if (width := len(lines[first].text.split())) == 1:
        return "oviedo"
    return "ld" if width <= 3 and any(JOB_HEADING.fullmatch(line.text) for line in lines[first : first + 2]) else None


def _usual_layouts(shape: Shape) -> list[str]:
    """Return the layouts that are tried first and need no remark, the likeliest first."""
    width = len(shape.header)
    if width > 3:
        return ["fuzzy-rows"] * (width >= 8 and width % 4 == 0 and all(map(NUMBER.fullmatch, shape.header)))
    if width == 2 and shape.is_plainly_uneven():
        return ["uneven"]
    return ["orlib"] * (width == 2) + ["fjs", "fuzzy-fjs"]


def _tell(readings: list[_Reading], source: str, is_usual: bool) -> None:
    (layout, _, notes), *others = readings
    how = f" (--format {layout})"
    if others:
        other = others[0].layout
        how = f", but could also be {LINE_LAYOUTS[other].title}; --format {layout} or --format {other} decides"
    if others or notes or not is_usual:
        warn("; ".join([f"{source}: this is read as {LINE_LAYOUTS[layout].title}{how}", *notes]))


def _may_end_inside_a_number(last: TextLine, reading: _Reading) -> bool:
    # Taillard's job shops end with a route, where a machine that lost a digit would stand twice.
    is_whole_route = reading.layout == "taillard" and len(set(last.words)) == len(last.words)
    return last.lacks_line_end and last.is_data and last.text[-1].isdigit() and not is_whole_route


def _refusal(header: TextLine, shape: Shape, likeliest: str, fault: InputError | None) -> InputError:
    """Tell the fault in the terms of the layout that most rows fit, or else what was found."""
    jobs, machines = shape.jobs, shape.machines
    if fault:
        may_be_uneven = (
            likeliest == "orlib" and shape.orlib() < 1 and shape.has_only_pairs() and len(shape.rows) == jobs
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
