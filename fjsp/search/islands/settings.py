"""The settings of the island model."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fjsp.inputs.settings import Settings, Whole

Topology = Literal["ring", "torus", "star", "complete", "random"]
Emigrants = Literal["best", "tournament", "random"]
Replacement = Literal["worst", "worst-if-better", "random"]


class IslandSettings(Settings):
    """The number of islands, their topology, and how often and how they exchange migrants."""

    count: Annotated[Whole, Field(ge=1, le=1024)]
    topology: Topology = "ring"
    interval: Annotated[Whole, Field(ge=1)] = 25
    migrants: Annotated[Whole, Field(ge=0)] = 2
    emigrants: Emigrants = "best"
    replacement: Replacement = "worst"


def _counted(islands: object) -> object:
    return islands if islands is None or isinstance(islands, Mapping | IslandSettings) else {"count": islands}


IslandsOrCount = Annotated[IslandSettings | None, BeforeValidator(_counted)]
