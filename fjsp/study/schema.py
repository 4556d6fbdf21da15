"""The keys of a study file."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from fjsp.inputs.errors import brief
from fjsp.inputs.settings import Settings, Whole
from fjsp.inputs.text import is_one_line
from fjsp.instances.options import ReadOptions
from fjsp.islands.settings import Islands
from fjsp.model.instance import DueDateRule
from fjsp.model.tfn import MaxRule

FORMAT = 3
"""2 adds `recorded`; 3 adds `one-sided` and corrects S10.1's doublets. A folder gets the lowest that serves."""


def _line_of_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"expected text, got {brief(value)}; if it is meant as text, put it in quotes")
    if not is_one_line(str(value)):
        raise ValueError(f"expected one line of text, got {brief(value)}")
    return str(value)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _joined(goals: object) -> object:
    return ",".join(map(str, goals)) if isinstance(goals, list) else goals


def _counted(islands: object) -> object:
    return islands if islands is None or isinstance(islands, Mapping | Islands) else {"count": islands}


def _known_format(version: int) -> int:
    if version > FORMAT:
        raise ValueError(f"format {version} comes from a newer fjsp; this one reads up to format {FORMAT}")
    return version


Name = Annotated[str, BeforeValidator(_line_of_text), Field(max_length=200)]
Seed = Annotated[Whole, Field(ge=0)]
RunCount = Annotated[Whole, Field(ge=1, le=1_000_000)]
SampleCount = Annotated[Whole, Field(ge=1, le=100_000)]
Entries = Annotated[list[object], BeforeValidator(_listed), Field(min_length=1)]
IslandsOrCount = Annotated[Islands | None, BeforeValidator(_counted)]


class AlgorithmEntry(Settings):
    """The keys of an entry under `algorithms` that are not the algorithm's own settings."""

    name: Name
    label: Name | None = None
    stop: dict[str, Any] | None = None
    islands: IslandsOrCount = None
    grid: dict[str, Any] | None = None


class FileEntry(ReadOptions):
    file: Name
    name: Name | None = None


class GeneratedEntry(Settings):
    """The keys of an entry under `instances` that are not the generator's own settings."""

    generate: Name
    base: object = Field(None, alias="from")
    count: Annotated[Whole, Field(ge=1, le=10_000)] = 1
    seed: Seed = 1
    name: Name | None = None


class Block(Settings):
    """What a block does not set, it takes from the study. `objective` and `stop` may refer to earlier blocks."""

    name: Name | None = None
    instances: Entries | None = None
    objective: Annotated[str, BeforeValidator(_joined)] = "makespan"
    max: MaxRule = "componentwise"
    due_dates: DueDateRule = "given"
    stop: dict[str, Any] | None = None
    algorithms: Entries | None = None


class Recorded(Settings):
    """What a results folder keeps of a user's class, so that it can be read without running the code."""

    revision: str
    maximised: bool = False
    needs_due_dates: bool = False


class StudyFile(Block):
    format: Annotated[Whole, Field(ge=1), AfterValidator(_known_format)] = FORMAT
    seed: Seed = 0
    runs: RunCount = 20
    simulate: SampleCount | None = None
    tracking: Literal["runs", "summaries"] = "runs"
    blocks: Entries | None = None
    recorded: dict[str, Any] = Field(default_factory=dict)
