"""What a user can say of how a file is to be read."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from pydantic import Field, field_validator

from fjsp.inputs.errors import InputError, unknown
from fjsp.inputs.settings import Settings
from fjsp.inputs.tables import column_name
from fjsp.instances.layouts.captions import MATRIX_KINDS

MACHINES_FIRST = "machines-first"


class ReadOptions(Settings):
    """A file's layout, its encoding and the roles of a table's columns. What is not given, its content tells."""

    format: str | None = None
    encoding: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    """Several notes have the roles `note`, `note2` and so on."""

    @field_validator("columns", mode="before")
    @classmethod
    def _as_text(cls, columns: object) -> object:
        if not isinstance(columns, Mapping | None):
            return columns
        roles = {column_name(str(role)): "" if each is None else each for role, each in (columns or {}).items()}
        if isinstance(notes := roles.get("note"), list | tuple | set):
            del roles["note"]
            roles |= note_roles([*map(str, notes)])
        return {role: str(header) for role, header in roles.items()}


BY_CONTENT = ReadOptions()


def note_roles(headers: Collection[str]) -> dict[str, str]:
    return {f"note{n if n > 1 else ''}": header for n, header in enumerate(dict.fromkeys(headers), 1)}


class Format(NamedTuple):
    """The parts of a format such as `flow-by-job,parallel-machines`."""

    layout: str | None = None
    matrix_kind: str | None = None
    has_machines_first: bool = False

    @classmethod
    def parse(cls, text: str | None, layouts: Collection[str]) -> "Format":
        layouts = [name for name in layouts if name not in MATRIX_KINDS]
        names = dict.fromkeys([] if text is None else re.split(r"\s*,\s*", text.strip().lower()))
        for name in names:
            if name not in (known := (*MATRIX_KINDS, MACHINES_FIRST, *layouts)):
                raise unknown("format", name, known)
        groups = [[name for name in names if name in group] for group in (layouts, MATRIX_KINDS)]
        if clash := next((group for group in groups if group[1:]), None):
            raise InputError(f"the formats {' and '.join(clash)} exclude each other")
        layout, kind = (next(iter(group), None) for group in groups)
        return cls(layout, kind, MACHINES_FIRST in names)
