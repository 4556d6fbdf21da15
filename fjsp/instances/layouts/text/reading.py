"""Reads a file of lines: each of its instances, in the layout that is given or that they show."""

from collections.abc import Sequence
from functools import partial

from fjsp.inputs.errors import InputError, located, warn
from fjsp.inputs.text import name_of
from fjsp.instances.layouts.captions import OPERATION_ROWS, PARALLEL, Captions, other_kinds
from fjsp.instances.layouts.layout import InstanceFile, Readers
from fjsp.instances.layouts.options import MACHINES_FIRST, Format
from fjsp.instances.layouts.registry import LINE_LAYOUTS
from fjsp.instances.layouts.text import matrices, orlib
from fjsp.instances.layouts.text.choosing import Reading, readings_of
from fjsp.instances.layouts.text.lines import TextLine, split_lines
from fjsp.instances.layouts.text.sizes import with_sizes_on_one_line
from fjsp.model.instance import Instance


def line_readers(file: InstanceFile) -> Readers:
    lines, name, source = split_lines(file.text), name_of(file.path), str(file.path)

    def section(own: Sequence[TextLine], title: str, layout: str) -> partial[Instance]:
        return partial(_read, own, title, source, file.format._replace(layout=file.format.layout and layout), layout)

    for layout in LINE_LAYOUTS.values():
        if layout.sections and len(numbered := layout.sections(lines)) > 1:
            return {key: section(own, f"{name}-{key}", layout.name) for key, own in numbered.items()}
    with located(source):
        titled = orlib.sections(lines)
    if file.pick is not None or len(titled) > 1:
        return {title: section(own, title, orlib.ORLIB.name) for title, own in titled.items()}
    return {"": partial(_read, lines, name, source, file.format, None)}


def _read(lines: Sequence[TextLine], name: str, source: str, given: Format, implied: str | None) -> Instance:
    """`implied` is the layout of the file that these lines are a section of."""
    kind, captions = given.matrix_kind, Captions(line.text for line in lines if not line.is_data)
    if is_guess := not (given.layout or kind):
        for doubt in captions.check_shop_is_handled():
            warn(f"{source}: {doubt}")
    elif kind and given.layout and given.layout not in matrices.layouts_for(kind):
        raise InputError(f"the format {kind} says what a matrix of times is, and {given.layout} is no such matrix")
    if is_guess and not implied and matrices.has_operation_rows(lines, captions):
        kind = OPERATION_ROWS
    if given.layout != "oviedo":
        lines = with_sizes_on_one_line(lines)
    layouts = [named] if (named := given.layout or implied) else matrices.layouts_for(kind)
    read = partial(readings_of, name=name, source=source, layouts=layouts)
    readings = matrices.in_either_order(lines, read, captions, given.has_machines_first)
    if not given.layout:
        readings = matrices.as_captioned(readings, captions)
    if is_guess:
        kind = matrices.stated_kind(readings[0], captions)
    _tell(readings, source, kind, captions, given)
    if _may_end_inside_a_number(lines[-1], readings[0]):
        warn(f"{source}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return matrices.on_parallel_machines(readings[0].instance) if kind == PARALLEL else readings[0].instance


def _tell(readings: list[Reading], source: str, kind: str | None, captions: Captions, given: Format) -> None:
    """Say how the file was read, unless that was asked for or is usual, and what else it could be."""
    reading, *others = readings
    title, name, notes = reading.layout.title, reading.layout.name, list(reading.notes)
    # A format replaces the whole reading, so each one that is offered repeats what is already settled.
    parallel, order = f",{PARALLEL}" * (kind == PARALLEL), f",{MACHINES_FIRST}" * reading.has_machines_first
    how = f" (--format {name}{parallel}{order})"
    if other := next((each.layout for each in others if each.has_machines_first == reading.has_machines_first), None):
        formats = " or ".join(f"--format {each}{parallel}{order}" for each in (name, other.name))
        how = f", but could also be {other.title}; {formats} decides"
    if reading.layout.rows and (other or not reading.is_usual):
        notes.insert(0, f"it has {reading.size}")
        if turned := next((each for each in others if each.has_machines_first and each.size != reading.size), None):
            notes.append(
                f"if the number of machines comes first, --format {MACHINES_FIRST}{parallel} gives {turned.size}"
            )
        notes += [other_kinds(order)] * (kind is None)
    if kind == PARALLEL:
        title, how = (text.replace("a flow shop", "parallel machines") for text in (title, how))
        notes += [f"each job runs on one machine, as {captions.parallel_machines()} says"] * (not given.matrix_kind)
    elif reading.layout in (orlib.ORLIB, orlib.UNEVEN) and not given.layout and (quote := captions.against_routes()):
        notes.append(f"if {quote} means that each job runs on one machine, give --format {PARALLEL}{order}")
    elif (quote := captions.saying("permutation")) and not reading.instance.why_no_flow_shop:
        notes.append(f"{quote} takes effect only with --permutation")
    if other or notes or not reading.is_usual or reading.has_machines_first != given.has_machines_first:
        warn("; ".join([f"{source}: this is read as {title}{how}", *notes]))


def _may_end_inside_a_number(last: TextLine, reading: Reading) -> bool:
    # Taillard's job shops end with a route, where a machine that lost a digit would stand twice.
    is_whole_route = reading.layout.name == "taillard" and len(set(last.words)) == len(last.words)
    return last.lacks_line_end and last.is_data and last.text[-1].isdigit() and not is_whole_route
