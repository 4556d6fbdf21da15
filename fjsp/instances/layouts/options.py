"""What a user can say of how a file is to be read."""

from collections.abc import Mapping

from pydantic import Field, field_validator

from fjsp.inputs.settings import Settings
from fjsp.inputs.tables import column_name


class ReadOptions(Settings):
    """A file's layout, its encoding and the roles of a table's columns. What is not given, its content tells."""

    format: str | None = None
    encoding: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)

    @field_validator("columns", mode="before")
    @classmethod
    def _as_text(cls, columns: object) -> object:
        if not isinstance(columns, Mapping | None):
            return columns
        return {column_name(str(role)): "" if each is None else str(each) for role, each in (columns or {}).items()}


BY_CONTENT = ReadOptions()
