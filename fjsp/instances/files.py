"""Reads an instance file, in whichever layout its content shows."""

from pathlib import Path

from fjsp.inputs.errors import InputError, brief, located, unknown, warn
from fjsp.inputs.text import read_text
from fjsp.instances.json_layout import read_json
from fjsp.instances.lines import Line, split_lines
from fjsp.instances.numbers import NUMBER, NumberReader
from fjsp.instances.orlib import read_fuzzy_rows, read_orlib, sections
from fjsp.instances.oviedo import read_oviedo
from fjsp.model.instance import Instance

_LAYOUTS = "the layouts that can be read are JSON, Oviedo and OR-Library/JSPLIB"


def read_instance(path: Path, pick: str | None = None) -> Instance:
    """`pick` names one instance in a file of many."""
    text = read_text(path)
    numbers = NumberReader(str(path))
    with located(str(path)):
        if pick is None and (text.lstrip().startswith(("{", "[")) or '"operations"' in text):
            return read_json(text, path.stem, numbers)
        lines = split_lines(text)
        if pick is not None or len(sections(lines)) > 1:
            return _read_section(lines, path, pick, numbers)
        instance = _read_lines(lines, path, numbers)
    if lines[-1].is_data and text[-1].isdigit():
        warn(f"{path}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return instance


def _read_section(lines: list[Line], path: Path, pick: str | None, numbers: NumberReader) -> Instance:
    found = sections(lines)
    if not found:
        raise InputError(f"there is no line 'instance {pick}'; leave out ':{pick}' to read the file as one instance")
    if pick is None:
        raise InputError(f"the file holds {len(found)} instances; pick one, as in {path.name}:{next(iter(found))}")
    if pick.lower() not in found:
        raise unknown("instance", pick, found)
    return read_orlib(found[pick.lower()], pick.lower(), numbers)


def _read_lines(lines: list[Line], path: Path, numbers: NumberReader) -> Instance:
    first = next((line for line in lines if line.is_data), None)
    if first is None:
        raise InputError(f"no instance is in this file; {_LAYOUTS}")
    width = len(first.text.split())
    if width == 1:
        return read_oviedo(lines, path.stem, numbers)
    if width == 2:
        return read_orlib(lines, path.stem, numbers)
    if width >= 8 and width % 4 == 0 and all(map(NUMBER.fullmatch, first.text.split())):
        return read_fuzzy_rows(lines, path.stem, numbers)
    raise InputError(f"{first.place}: no known layout begins with {brief(first.text)}; {_LAYOUTS}")
