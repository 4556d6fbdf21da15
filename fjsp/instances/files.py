"""Reads an instance file, in whichever layout its content shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fjsp.inputs.errors import InputError, brief, located, unknown, warn
from fjsp.inputs.text import name_of, read_text
from fjsp.instances.fjs import has_shape, read_fjs
from fjsp.instances.json_layout import read_json
from fjsp.instances.ld import JOB_HEADING, read_ld
from fjsp.instances.lines import Line, split_lines
from fjsp.instances.numbers import NUMBER, NumberReader
from fjsp.instances.orlib import read_fuzzy_rows, read_orlib, sections
from fjsp.instances.oviedo import read_oviedo
from fjsp.model.instance import Instance

_LAYOUTS = "the layouts that can be read are JSON, Oviedo, OR-Library/JSPLIB, fjs and LD"
_Reader = Callable[[list[Line], str, NumberReader], Instance]


def read_instance(path: Path, pick: str | None = None) -> Instance:
    """`pick` names one instance in a file of many."""
    readers = _readers(path, many=pick is not None)
    if pick is None and len(readers) > 1:
        raise InputError(
            f"{path}: the file holds {len(readers)} instances; pick one, as in {path.name}:{next(iter(readers))}"
        )
    with located(str(path)):
        if pick is None:
            return next(iter(readers.values()))()
        if not readers:
            raise InputError(f"there is no line 'instance {pick}'; leave out ':{pick}' to read it as one instance")
        if pick.lower() not in readers:
            raise unknown("instance", pick, readers)
        return readers[pick.lower()]()


def read_all(path: Path) -> list[Instance]:
    """The file's instance, or each of its many."""
    readers = _readers(path, many=False)
    with located(str(path)):
        return [read() for read in readers.values()]


def _readers(path: Path, many: bool) -> dict[str, Callable[[], Instance]]:
    text, numbers = read_text(path), NumberReader(str(path))
    if not many and (text.lstrip().startswith(("{", "[")) or '"operations"' in text):
        return {"": partial(read_json, text, name_of(path), numbers)}
    lines = split_lines(text)
    with located(str(path)):
        found = sections(lines)
    if many or len(found) > 1:
        return {name: partial(read_orlib, own_lines, name, numbers) for name, own_lines in found.items()}
    return {"": partial(_read_lines, lines, path, numbers, may_be_cut=lines[-1].is_data and text[-1].isdigit())}


def _read_lines(lines: list[Line], path: Path, numbers: NumberReader, may_be_cut: bool) -> Instance:
    layouts, readings, faults = _layouts_of(lines), {}, []
    for layout, read in layouts.items():
        try:
            readings[layout] = read(lines, name_of(path), numbers)
        except InputError as error:
            faults.append(f"{error} (read as {layout})" if len(layouts) > 1 else str(error))
    if not readings:
        raise InputError(faults[0])
    layout, *others = readings
    if others:
        warn(f"{path}: this is read as {layout}, but could also be {others[0]}; check it with 'fjsp instances show'")
    if may_be_cut:
        warn(f"{path}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return readings[layout]


def _layouts_of(lines: list[Line]) -> dict[str, _Reader]:
    """Those that the file's shape allows, the likeliest first."""
    data = [line for line in lines if line.is_data]
    if not data:
        raise InputError(f"no instance is in this file; {_LAYOUTS}")
    header, *rows = data
    words = header.text.split()
    if len(words) == 1:
        return {"Oviedo": read_oviedo}
    if len(words) >= 8 and len(words) % 4 == 0 and all(map(NUMBER.fullmatch, words)):
        return {"fuzzy rows": read_fuzzy_rows}
    if len(words) > 3:
        raise InputError(f"{header.place}: no known layout begins with {brief(header.text)}; {_LAYOUTS}")
    if any(JOB_HEADING.fullmatch(line.text) for line in lines[lines.index(header) :][:2]):
        return {"LD": read_ld}
    fitting: dict[str, tuple[int, _Reader]] = {}
    if len(words) == 2:
        fitting["OR-Library"] = (
            sum(words[1].lstrip("0") == f"{len(row.text.split()) / 2:g}" for row in rows),
            read_orlib,
        )
    for layout, parts in (("fjs", 1), ("fuzzy fjs", 3)):
        fitting[layout] = sum(has_shape(row, parts) for row in rows), partial(read_fjs, parts=parts)
    # A fault is told in the terms of the layout that most rows fit.
    ranked = sorted(fitting, key=lambda layout: -fitting[layout][0])
    return {layout: fitting[layout][1] for layout in ranked}
