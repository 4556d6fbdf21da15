"""Lei's (2010) comparison for RKGA: the same algorithm on permutations with repetition."""

from dataclasses import replace
from typing import Literal

from fjsp.algorithms.rkga import RKGA, RkgaSettings


class OpgaSettings(RkgaSettings):
    """The settings of `opga`."""

    crossover: Literal["gox", "ppx"] = "gox"  # type: ignore[assignment]


OPGA = replace(
    RKGA,
    name="opga",
    summary="Lei's (2010) operation-based genetic algorithm: rkga's flow, on permutations of jobs",
    settings=OpgaSettings,
    features=frozenset({"maintenance"}),
    revision=1,
)
