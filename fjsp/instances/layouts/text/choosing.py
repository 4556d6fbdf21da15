"""The line-based layouts, and the choice among them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fjsp.inputs.errors import InputError, brief, warn
from fjsp.instances.layouts.captions import (
    FLOW_SHOP,
    OPERATION_ROWS,
    OTHER_KINDS,
    PARALLEL,
    Captions,
    check_gaps,
    no_flow_shop,
)
from fjsp.instances.layouts.numbers import NUMBER
from fjsp.instances.layouts.options import MACHINES_FIRST, Format
from fjsp.instances.layouts.text.fjs import read_fjs
from fjsp.instances.layouts.text.fjs_setups import read_fjs_setups
from fjsp.instances.layouts.text.flow_shop import (
    flow_shop_sections,
    read_flow_by_job,
    read_hybrid_flow,
    read_taillard_flow,
)
from fjsp.instances.layouts.text.job_blocks import has_job_blocks, read_job_blocks
from fjsp.instances.layouts.text.ld import JOB_HEADING, read_ld
from fjsp.instances.layouts.text.lines import TextLine
from fjsp.instances.layouts.text.near_layouts import refuse_machines_first, refuse_near_layout
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.instances.layouts.text.operation_rows import read_operation_rows
from fjsp.instances.layouts.text.orlib import read_due_weight, read_headless, read_orlib, read_uneven
from fjsp.instances.layouts.text.oviedo import read_oviedo
from fjsp.instances.layouts.text.shapes import Shape
from fjsp.instances.layouts.text.sizes import with_sizes_on_one_line, with_sizes_swapped
from fjsp.instances.layouts.text.taillard import has_headings, read_taillard
from fjsp.model.instance import Instance
from fjsp.model.tfn import ZERO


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
    OPERATION_ROWS: LineLayout("a flexible shop with a row for each operation", read_operation_rows),
    "oviedo": LineLayout("Oviedo", read_oviedo),
    "ld": LineLayout("LD", read_ld),
}
_ROWS = {"taillard-flow": "machine", "flow-by-job": "job"}
"""The layouts that are a bare matrix of times, and what their rows are."""
_KNOWN = (
    "the layouts that can be read are JSON, tables, Oviedo, OR-Library/JSPLIB, Taillard, flow shop matrices, fjs and"
    " LD; a table names its columns job, operation and machine"
)


class _Reading(NamedTuple):
    layout: str
    instance: Instance
    notes: list[str]
    is_usual: bool
    has_machines_first: bool = False

    @property
    def size(self) -> str:
        return f"{len(self.instance.jobs)} jobs on {self.instance.machines} machines"


def read_lines(
    lines: Sequence[TextLine], name: str, source: str, given: Format, implied: str | None = None
) -> Instance:
    """Read the lines in the format that is given or that they show, and say in one line what was unusual.

    `implied` is the layout of the file that these lines are a section of.
    """
    kind, captions = given.matrix_kind, Captions(line.text for line in lines if not line.is_data)
    is_guess = not (given.layout or kind)
    if is_guess:
        captions.refuse_unhandled_shop()
    if kind == OPERATION_ROWS or (is_guess and not implied and _is_said_to_have_operation_rows(lines, captions)):
        implied = kind = OPERATION_ROWS
    if given.layout != "oviedo":
        lines = with_sizes_on_one_line(lines)
    if kind and given.layout not in (None, *_ROWS, *["orlib", "uneven"] * (kind == PARALLEL)):
        raise InputError(f"the format {kind} says what a matrix of times is, and {given.layout} is no such matrix")
    named = given.layout or implied
    layouts = [named] if named else [*_ROWS, *["orlib"] * (kind == PARALLEL)] if kind else []
    readings = _in_either_order(lines, name, source, layouts, captions, given.has_machines_first)
    if not given.layout and readings[0].layout in (*_ROWS, "hybrid-flow"):
        readings = _as_captioned(readings, captions)
    if is_guess:
        kind = _stated_kind(readings[0], captions)
    _tell(readings, source, kind, captions, given)
    if _may_end_inside_a_number(lines[-1], readings[0]):
        warn(f"{source}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return _on_parallel_machines(readings[0].instance) if kind == PARALLEL else readings[0].instance


def _is_said_to_have_operation_rows(lines: Sequence[TextLine], captions: Captions) -> bool:
    widths = [len(line.words) for line in lines if line.is_data]
    return len({*widths[1:]}) == 1 and captions.rows_are() == "operation"


def _in_either_order(
    lines: Sequence[TextLine], name: str, source: str, layouts: list[str], captions: Captions, has_machines_first: bool
) -> list[_Reading]:
    """Return the readings with the jobs' number first. A bare matrix also has those with the machines' number first."""

    def swapped() -> list[_Reading]:
        found = _readings(with_sizes_swapped(lines), name, source, layouts)
        return [each._replace(has_machines_first=True) for each in found]

    if has_machines_first:
        return swapped()
    others = []
    try:
        readings = _readings(lines, name, source, layouts)
    except InputError as error:
        with suppress(InputError):
            others = swapped()
        if not others:
            raise
        if captions.order_of_sizes() == ("machine", True):
            return others
        raise InputError(f"{error}; if the number of machines comes first, give --format {MACHINES_FIRST}") from None
    if readings[0].layout in _ROWS or captions.order_of_sizes() == ("machine", True):
        with suppress(InputError):
            others = swapped()
    return readings + [each for each in others if each.layout in (*_ROWS, "hybrid-flow")]


def _readings(lines: Sequence[TextLine], name: str, source: str, layouts: list[str]) -> list[_Reading]:
    """Read the lines in each of the `layouts` that holds them, or without any in those that they fit."""
    faults: dict[str, InputError] = {}

    def readings_as(layouts: list[str], is_usual: bool = False) -> list[_Reading]:
        found = []
        for layout in (layout for layout in layouts if layout not in faults):
            numbers = TextNumbers(source)
            try:
                instance = LINE_LAYOUTS[layout].read(lines, name, numbers)
            except InputError as error:
                faults[layout] = error
            else:
                found.append(_Reading(layout, instance, list(numbers.notes), is_usual))
        return found

    data = [line for line in lines if line.is_data]
    if named := layouts or [*filter(None, [_named_layout(lines)])]:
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


def _as_captioned(readings: list[_Reading], captions: Captions) -> list[_Reading]:
    """Keep the readings of a matrix that agree with what the file says of its sizes and its rows."""
    rows, (first, is_sure) = captions.rows_are(), captions.order_of_sizes() or (None, False)

    def agrees(reading: _Reading) -> bool:
        jobs, stages = len(reading.instance.jobs), len(reading.instance.jobs[0].operations)
        has_order = first == ("machine" if reading.has_machines_first else "job")
        its_rows = _ROWS.get(reading.layout)
        return (
            captions.count_of("job") in (None, jobs)
            and captions.count_of("machine") in (None, stages, reading.instance.machines)
            and (not (rows and its_rows) or rows == its_rows)
            and (not first or (has_order if is_sure else first == its_rows or (has_order and jobs != stages)))
        )

    if kept := [*filter(agrees, readings)]:
        return kept
    raise InputError(
        f"the numbers fit {LINE_LAYOUTS[readings[0].layout].title}, with {readings[0].size}, but the file's headings"
        f" give other sizes or rows; correct them, or give --format {readings[0].layout}"
    )


def _stated_kind(reading: _Reading, captions: Captions) -> str | None:
    """Return the kind of shop that a file's words give, and refuse a flow shop that they speak against."""
    if reading.layout in _ROWS:
        kind = captions.matrix_kind()
        if quote := captions.other_data():
            raise no_flow_shop(f"{quote} suggests that not all of these numbers are durations")
        if kind == OPERATION_ROWS:
            raise no_flow_shop("the rows are said to be operations")
        if kind is None:
            check_gaps(reading.instance.durations.count(ZERO), reading.instance.operation_count)
        return kind
    quote = not captions.naming(FLOW_SHOP) and (captions.naming(PARALLEL) or captions.naming("job shop"))
    if reading.layout == "hybrid-flow" and quote:
        raise InputError(f"the numbers fit a hybrid flow shop (--format hybrid-flow), but the file says {quote}")
    return PARALLEL if reading.layout in ("orlib", "uneven") and captions.parallel_machines() else None


def _on_parallel_machines(shop: Instance) -> Instance:
    """Make the machines of each job's route the alternatives for its one operation."""
    jobs = []
    for number, job in enumerate(shop.jobs, 1):
        options = {machine: time for operation in job.operations for machine, time in operation.items()}
        if len(options) < sum(map(len, job.operations)):
            raise InputError(f"job {number} lists a machine twice, so these are no parallel machines")
        jobs.append(replace(job, operations=(options,), kinds=job.kinds[:1]))
    return replace(shop, jobs=tuple(jobs))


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


def _tell(readings: list[_Reading], source: str, kind: str | None, captions: Captions, given: Format) -> None:
    """Say how the file was read, unless that was asked for or is usual, and what else it could be."""
    reading, *others = readings
    title, notes = LINE_LAYOUTS[reading.layout].title, list(reading.notes)
    how = f" (--format {reading.layout}{f',{MACHINES_FIRST}' * reading.has_machines_first})"
    if other := next((each.layout for each in others if each.has_machines_first == reading.has_machines_first), None):
        how = f", but could also be {LINE_LAYOUTS[other].title}; --format {reading.layout} or --format {other} decides"
    is_guess = not (reading.is_usual or given.layout)
    if reading.layout in _ROWS and (is_guess or other):
        notes.insert(0, f"it has {reading.size}")
        if turned := next((each for each in others if each.has_machines_first and each.size != reading.size), None):
            notes.append(f"if the number of machines comes first, --format {MACHINES_FIRST} gives {turned.size}")
        notes += [OTHER_KINDS] * (kind is None)
    if kind == PARALLEL:
        title = title.replace("a flow shop", "parallel machines")
        notes += [f"each job runs on one machine, as {captions.parallel_machines()} says"] * (not given.matrix_kind)
    elif quote := captions.saying("permutation"):
        notes += [f"{quote} takes effect only with --permutation"] * (not reading.instance.why_no_flow_shop)
    if other or notes or is_guess or reading.has_machines_first != given.has_machines_first:
        warn("; ".join([f"{source}: this is read as {title}{how}", *notes]))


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
