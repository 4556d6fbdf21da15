"""The settings of the island model."""

from typing import Annotated, Literal

from pydantic import Field

from fjsp.algorithms.protocol import Algorithm
from fjsp.algorithms.registry import require
from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.settings import Settings, Whole

Topology = Literal["ring", "torus", "star", "complete", "random"]
Emigrants = Literal["best", "tournament", "random"]
Replacement = Literal["worst", "worst-if-better", "random"]


class Islands(Settings):
    count: Annotated[Whole, Field(ge=1, le=1024)]
    topology: Topology = "ring"
    interval: Annotated[Whole, Field(ge=1)] = 25
    migrants: Annotated[Whole, Field(ge=0)] = 2
    emigrants: Emigrants = "best"
    replacement: Replacement = "worst"

    def check_fit(self, algorithm: Algorithm, algorithm_settings: Settings) -> None:
        require(algorithm, {"islands, having no population": lambda able: able.has_population})
        population = dict(algorithm_settings).get("population")
        if not isinstance(population, int) or population < 1:
            raise InputError(f"on islands, the population must be a whole number above 0, not {brief(population)}")
        if self.migrants > population:
            raise InputError(f"{self.migrants} migrants cannot leave an island whose population is {population}")
