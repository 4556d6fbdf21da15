"""The records that describe a layout: how it is recognised, read and written. `registry` lists them all."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from fjsp.inputs.errors import InputError
from fjsp.inputs.tables import Roles
from fjsp.inputs.text import read_text
from fjsp.instances.layouts.options import Format
from fjsp.instances.layouts.text.lines import TextLine
from fjsp.instances.layouts.text.numbers import TextNumbers
from fjsp.instances.layouts.text.shapes import Shape
from fjsp.model.instance import Instance

Readers = dict[str, Callable[[], Instance]]
"""A reader for each instance in a file, by its name in lower case. A lone one has the name ''."""
_MOST_NUMBERS = 10_000_000


@dataclass(frozen=True)
class InstanceFile:
    """A file, and what its user has said of it. `pick` names one of its instances or sheets."""

    path: Path
    pick: str | None
    format: Format
    roles: Roles
    encoding: str | None

    @cached_property
    def text(self) -> str:
        text = read_text(self.path, encoding=self.encoding)
        if len(text) > 2 * _MOST_NUMBERS and next(islice(re.finditer(r"[0-9.]+", text), _MOST_NUMBERS, None), None):
            raise InputError(f"{self.path}: the file has over {_MOST_NUMBERS:,} numbers, which is the limit")
        return text


@dataclass(frozen=True)
class Writer:
    """Writes a layout. The file is read back, so it need not check what it can hold."""

    write: Callable[[Instance], bytes]
    needs: str = ""
    """What the layout asks of the operations."""
    fuzzy_layout: str | None = None
    """The layout that it writes for fuzzy durations, if that has another name."""


@dataclass(frozen=True)
class LineLayout:
    """A layout of lines of text."""

    name: str
    title: str
    read: Callable[[Sequence[TextLine], str, TextNumbers], Instance]
    fit: Callable[[Shape], float] | None = None
    """The share of a file's rows that have its shape."""
    is_marked: Callable[[Sequence[TextLine]], bool] | None = None
    """Whether a file's words or brackets leave no doubt of it."""
    sections: Callable[[Sequence[TextLine]], dict[str, Sequence[TextLine]]] | None = None
    """Splits a file of many instances, which are numbered."""
    rows: str | None = None
    """`job` or `machine`, if it is a bare matrix of times with a row for each of those."""
    writer: Writer | None = None


@dataclass(frozen=True)
class FileLayout:
    """A layout that takes a file whole, as JSON and the tables do."""

    name: str
    readers: Callable[[InstanceFile], Readers]
    is_marked: Callable[[InstanceFile], bool] | None = None
    has_columns: bool = False
    writer: Writer | None = None
