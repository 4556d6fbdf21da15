"""Reads an instance file, in whichever layout its content shows."""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

from fjsp.inputs.errors import InputError, located, unknown
from fjsp.inputs.garbage import without_collecting
from fjsp.inputs.text import name_of, read_text
from fjsp.inputs.workbooks import is_workbook
from fjsp.instances.layouts.captions import OPERATION_ROWS
from fjsp.instances.layouts.json_layouts import json_readers
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.options import BY_CONTENT, Format, ReadOptions
from fjsp.instances.layouts.stand_ins import warn_of_stand_ins
from fjsp.instances.layouts.table.files import TableOptions, read_delimited, read_workbook
from fjsp.instances.layouts.table.headers.delimiters import is_table
from fjsp.instances.layouts.text.choosing import LINE_LAYOUTS, read_lines
from fjsp.instances.layouts.text.flow_shop import flow_shop_sections
from fjsp.instances.layouts.text.lines import split_lines
from fjsp.instances.layouts.text.orlib import sections
from fjsp.instances.layouts.text.taillard import taillard_sections
from fjsp.model.instance import Instance

_TABLE_MARKS = dict.fromkeys(("table", "csv", "tsv", "xlsx")) | {"table-point": ".", "table-comma": ","}
FORMATS = ("json", *_TABLE_MARKS, *LINE_LAYOUTS)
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
            return _checked(next(iter(readers.values()))(), path)
        if not any(readers):
            raise InputError(f"there is no line 'instance {pick}'; leave out ':{pick}' to read it as one instance")
        if pick.lower() not in readers:
            raise unknown("instance", pick, readers)
        return _checked(readers[pick.lower()](), path)


@without_collecting()
def read_all(path: Path, options: ReadOptions = BY_CONTENT) -> list[Instance]:
    """Read the file's instance, or each of its many."""
    readers = _readers(path, None, options)
    with located(str(path)):
        return [_checked(read(), path) for read in readers.values()]


def _checked(instance: Instance, path: Path) -> Instance:
    warn_of_stand_ins(instance, str(path))
    return instance


def _readers(path: Path, pick: str | None, options: ReadOptions) -> dict[str, Callable[[], Instance]]:
    given, roles = Format.parse(options.format, [each for each in FORMATS if each != OPERATION_ROWS]), options.columns
    layout = given.layout or ("table" if roles else None)
    if roles and layout not in _TABLE_MARKS:
        raise InputError(f"{path}: only a table has columns to choose from, and the format {layout} is none")
    name, numbers = name_of(path), NumberReader(str(path))
    how = TableOptions(roles, _TABLE_MARKS.get(layout or ""), given)
    if layout in (None, *_TABLE_MARKS) and is_workbook(path):
        name += f"-{pick}" * bool(pick)
        return {(pick or "").lower(): partial(read_workbook, path, pick, name, numbers, how)}
    text = read_text(path, encoding=options.encoding)
    if len(text) > 2 * _MOST_NUMBERS and next(islice(re.finditer(r"[0-9.]+", text), _MOST_NUMBERS, None), None):
        raise InputError(f"{path}: the file has over {_MOST_NUMBERS:,} numbers, which is the limit")
    if pick is None and layout not in LINE_LAYOUTS:
        if layout in _TABLE_MARKS or (layout is None and not text.lstrip().startswith("{") and is_table(text)):
            return {"": partial(read_delimited, text, name, numbers, how)}
        if layout == "json" or text.lstrip().startswith(("{", "[")) or '"operations"' in text:
            return _json_readers(text, name, path, given)
    elif layout not in LINE_LAYOUTS and text.lstrip().startswith("{"):
        return _json_readers(text, name, path, given)
    lines = split_lines(text)
    for split, its_layout in ((taillard_sections, "taillard"), (flow_shop_sections, "taillard-flow")):
        if len(numbered := split(lines)) > 1:
            return {
                key: partial(
                    read_lines,
                    each,
                    f"{name}-{key}",
                    str(path),
                    given._replace(layout=given.layout and its_layout),
                    its_layout,
                )
                for key, each in numbered.items()
            }
    with located(str(path)):
        found = sections(lines)
    if pick is not None or len(found) > 1:
        return {
            title: partial(read_lines, own, title, str(path), given._replace(layout=given.layout and "orlib"), "orlib")
            for title, own in found.items()
        }
    return {"": partial(read_lines, lines, name, str(path), given)}


def _json_readers(text: str, name: str, path: Path, given: Format) -> dict[str, Callable[[], Instance]]:
    if given.matrix_kind or given.has_machines_first:
        raise InputError(f"{path}: this is JSON, which says itself what its shop is; leave out the format")
    return json_readers(text, name, path)
