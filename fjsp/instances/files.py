"""Reads an instance file, in whichever layout its content shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fjsp.inputs.errors import InputError, brief, located, unknown, warn
from fjsp.inputs.text import name_of, read_text
from fjsp.instances.json_layout import read_json
from fjsp.instances.lines import Line, split_lines
from fjsp.instances.numbers import NUMBER, NumberReader
from fjsp.instances.orlib import read_fuzzy_rows, read_orlib, sections
from fjsp.instances.oviedo import read_oviedo
from fjsp.model.instance import Instance

_LAYOUTS = "the layouts that can be read are JSON, Oviedo and OR-Library/JSPLIB"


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
    instance = _layout_of(lines)(lines, name_of(path), numbers)
    if may_be_cut:
        warn(f"{path}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return instance


def _layout_of(lines: list[Line]) -> Callable[[list[Line], str, NumberReader], Instance]:
    first = next((line for line in lines if line.is_data), None)
    if first is None:
        raise InputError(f"no instance is in this file; {_LAYOUTS}")
    width = len(first.text.split())
    if width == 1:
        return read_oviedo
    if width == 2:
        return read_orlib
    if width >= 8 and width % 4 == 0 and all(map(NUMBER.fullmatch, first.text.split())):
        return read_fuzzy_rows
    raise InputError(f"{first.place}: no known layout begins with {brief(first.text)}; {_LAYOUTS}")
