"""The keys with which a study asks for an algorithm. No algorithm's setting may have one of their names."""

from typing import Any

from fjsp.inputs.settings import Name, Settings
from fjsp.search.islands.settings import IslandsOrCount


class AlgorithmEntry(Settings):
    """The keys of an entry under `algorithms` that are not the algorithm's own settings."""

    name: Name
    label: Name | None = None
    stop: dict[str, Any] | None = None
    islands: IslandsOrCount = None
    grid: dict[str, Any] | None = None
