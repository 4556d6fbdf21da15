"""The keys of a study file."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from fjsp.algorithms.stop import Stop
from fjsp.inputs.errors import brief
from fjsp.inputs.settings import Settings, Whole
from fjsp.inputs.text import is_one_line
from fjsp.islands.settings import Islands
from fjsp.model.problem import ModelSettings

FORMAT = 1


def _line_of_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"expected text, got {brief(value)}; if it is meant as text, put it in quotes")
    if not is_one_line(str(value)):
        raise ValueError(f"expected one line of text, got {brief(value)}")
    return str(value)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _known_format(version: int) -> int:
    if version > FORMAT:
        raise ValueError(f"format {version} comes from a newer fjsp; this one reads format {FORMAT}")
    return version


Text = Annotated[str, BeforeValidator(_line_of_text)]
Name = Annotated[Text, Field(max_length=200)]
Seed = Annotated[Whole, Field(ge=0)]
RunCount = Annotated[Whole, Field(ge=1, le=1_000_000)]


class AlgorithmEntry(Settings):
    """The keys of an entry under `algorithms` that are not the algorithm's own settings."""

    name: Name
    label: Name | None = None
    stop: Stop | None = None
    islands: Islands | None = None


class StudyFile(ModelSettings):
    format: Annotated[Whole, Field(ge=1), AfterValidator(_known_format)] = FORMAT
    name: Name | None = None
    seed: Seed = 0
    runs: RunCount = 20
    instances: Annotated[list[Text], BeforeValidator(_listed), Field(min_length=1)]
    stop: Stop | None = None
    algorithms: Annotated[list[object], BeforeValidator(_listed), Field(min_length=1)]
