"""Reads an instance file, in whichever layout its content shows."""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

from fjsp.inputs.errors import InputError, brief, located, unknown, warn
from fjsp.inputs.garbage import without_collecting
from fjsp.inputs.tables import delimiter_of, is_workbook, read_delimited, read_workbook
from fjsp.inputs.text import name_of, read_text
from fjsp.instances.layouts.fjs import has_shape, read_fjs
from fjsp.instances.layouts.fjs_setups import read_fjs_setups
from fjsp.instances.layouts.json_reading import read_json
from fjsp.instances.layouts.ld import JOB_HEADING, read_ld
from fjsp.instances.layouts.lines import TextLine, split_lines
from fjsp.instances.layouts.numbers import NUMBER, NumberReader
from fjsp.instances.layouts.options import BY_CONTENT, ReadOptions
from fjsp.instances.layouts.orlib import has_uneven_routes, read_fuzzy_rows, read_orlib, read_uneven, sections
from fjsp.instances.layouts.oviedo import read_oviedo
from fjsp.instances.layouts.table.columns import COLUMNS
from fjsp.instances.layouts.table.layout import read_table
from fjsp.instances.layouts.taillard import has_headings, read_taillard, taillard_sections
from fjsp.instances.layouts.taillard_flow import flow_shop_sections, read_taillard_flow
from fjsp.model.instance import Instance

_LAYOUTS = (
    "the layouts that can be read are JSON, tables, Oviedo, OR-Library/JSPLIB, Taillard, fjs and LD; a table names"
    " its columns job, operation and machine"
)
_Reader = Callable[[list[TextLine], str, NumberReader], Instance]
_LINE_READERS: dict[str, _Reader] = {
    "orlib": read_orlib,
    "uneven": read_uneven,
    "fuzzy-rows": read_fuzzy_rows,
    "taillard": read_taillard,
    "taillard-flow": read_taillard_flow,
    "oviedo": read_oviedo,
    "fjs": partial(read_fjs, parts=1),
    "fuzzy-fjs": partial(read_fjs, parts=3),
    "fjs-setups": read_fjs_setups,
    "ld": read_ld,
}
_TABLE_MARKS = dict.fromkeys(("table", "csv", "tsv", "xlsx")) | {"table-point": ".", "table-comma": ","}
FORMATS = ("json", *_TABLE_MARKS, *_LINE_READERS)
_MOST_NUMBERS = 10_000_000


@without_collecting()
def read_instance(path: Path, pick: str | None = None, options: ReadOptions = BY_CONTENT) -> Instance:
    """Read one instance. `pick` names it in a file of many, or names a sheet."""
    readers = _readers(path, pick, options)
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


@without_collecting()
def read_all(path: Path, options: ReadOptions = BY_CONTENT) -> list[Instance]:
    """Read the file's instance, or each of its many."""
    readers = _readers(path, None, options)
    with located(str(path)):
        return [read() for read in readers.values()]


def _readers(path: Path, pick: str | None, options: ReadOptions) -> dict[str, Callable[[], Instance]]:
    layout, roles = options.format or ("table" if options.columns else None), options.columns
    if layout is not None and (layout := layout.lower()) not in FORMATS:
        raise unknown("format", layout, FORMATS)
    if roles and layout not in _TABLE_MARKS:
        raise InputError(f"{path}: only a table has columns to choose from, and the format {layout} is none")
    name, numbers, mark = name_of(path), NumberReader(str(path)), _TABLE_MARKS.get(layout or "")
    if layout in (None, *_TABLE_MARKS) and is_workbook(path):
        return {
            (pick or "").lower(): lambda: read_table(
                read_workbook(path, pick, COLUMNS, roles), name + f"-{pick}" * bool(pick), numbers, mark
            )
        }
    text = read_text(path, encoding=options.encoding)
    if len(text) > 2 * _MOST_NUMBERS and next(islice(re.finditer(r"[0-9.]+", text), _MOST_NUMBERS, None), None):
        raise InputError(f"{path}: the file has over {_MOST_NUMBERS:,} numbers, which is the limit")
    if pick is None and layout not in _LINE_READERS:
        if layout in _TABLE_MARKS or (layout is None and not text.lstrip().startswith("{") and _is_table(text)):
            return {"": lambda: read_table(read_delimited(text, COLUMNS, roles), name, numbers, mark)}
        if layout == "json" or text.lstrip().startswith(("{", "[")) or '"operations"' in text:
            return {"": partial(read_json, text, name, numbers)}
    lines = split_lines(text)
    for split, read in ((taillard_sections, read_taillard), (flow_shop_sections, read_taillard_flow)):
        if len(numbered := split(lines)) > 1:
            return {key: partial(read, each, f"{name}-{key}", numbers) for key, each in numbered.items()}
    with located(str(path)):
        found = sections(lines)
    if pick is not None or len(found) > 1:
        return {title: partial(read_orlib, own_lines, title, numbers) for title, own_lines in found.items()}
    return {"": partial(_read_lines, lines, path, numbers, lines[-1].is_data and text[-1].isdigit(), layout)}


def _is_table(text: str) -> bool:
    """Whether the text is a table.

    Another layout's heading may say "job, machine" too, but its rows have no such delimiter.
    """
    delimiter = delimiter_of(text, {})
    return bool(
        delimiter
        and (
            delimiter_of(text, {}, keys=3)
            or (delimiter != "\t" and "(" not in text and delimiter in text.rstrip().rpartition("\n")[2])
        )
    )


def _read_lines(
    lines: list[TextLine], path: Path, numbers: NumberReader, may_be_cut: bool, given: str | None
) -> Instance:
    layouts, readings, faults = {given: _LINE_READERS[given]} if given else _layouts_of(lines), {}, []
    for layout, read in layouts.items():
        try:
            readings[layout] = read(lines, name_of(path), numbers)
        except InputError as error:
            faults.append(f"{error} (read as {layout})" if len(layouts) > 1 else str(error))
    if not readings:
        raise InputError(faults[0])
    layout, *others = readings
    if others:
        warn(f"{path}: this is read as {layout}, but could also be {others[0]}; --format decides")
    if may_be_cut:
        warn(f"{path}: {lines[-1].place} has no line end; if the file is cut off, its last number is incomplete")
    return readings[layout]


def _layouts_of(lines: list[TextLine]) -> dict[str, _Reader]:
    """Return the layouts that the file's shape allows, the likeliest first."""
    data = [line for line in lines if line.is_data]
    if not data:
        raise InputError(f"no instance is in this file; {_LAYOUTS}")
    if has_headings(lines):
        return {"Taillard": read_taillard}
    if flow_shop_sections(lines):
        return {"Taillard's flow shop": read_taillard_flow}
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
    jobs = int(words[0]) if words[0].isdecimal() and len(words[0]) < 10 else len(rows)
    if len(rows) > jobs + 1 and all(has_shape(row, 1) for row in rows[:jobs]):
        return {"fjs with set-ups": read_fjs_setups}
    fitting: dict[str, tuple[int, _Reader]] = {}
    if len(words) == 2:
        fitting["OR-Library"] = (
            sum(words[1].lstrip("0") == f"{len(row.text.split()) / 2:g}" for row in rows),
            read_orlib,
        )
    for layout, parts in (("fjs", 1), ("fuzzy fjs", 3)):
        fitting[layout] = sum(has_shape(row, parts) for row in rows), partial(read_fjs, parts=parts)
    is_like_fjs = 2 * max(fitting["fjs"][0], fitting["fuzzy fjs"][0]) >= len(rows)
    if len(words) == 2 and not is_like_fjs and has_uneven_routes(rows, words[1]):
        return {"uneven routes": read_uneven}
    # A fault is told in the terms of the layout that most rows fit.
    ranked = sorted(fitting, key=lambda layout: -fitting[layout][0])
    return {layout: fitting[layout][1] for layout in ranked}
