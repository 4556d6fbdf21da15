"""`mean(BLOCK)` or `mean(BLOCK/LABEL)`: a target or a limit that an earlier block's runs decide."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from fjsp.inputs.errors import InputError
from fjsp.inputs.settings import KeyPath
from fjsp.model.metrics import MEASURES
from fjsp.model.objective import Goals, OwnMeasure
from fjsp.search.stop import StopRule

Mean = Callable[[str, str], float]
"""From what stands in the brackets, and a column of `runs`, to its mean."""

_MEAN = r"mean\((?P<source>[^()]+)\)"
_GOAL_AT_MEAN = r"(?P<goal>(?P<measure>[\w.-]+)\s*[<>]=\s*)" + _MEAN + r"(?=\s*(,|$))"


def resolve_objective(text: str, own: OwnMeasure | None, mean: Mean) -> Goals:
    def target(match: re.Match[str]) -> str:
        measure = match["measure"]
        if own and measure == own.name:
            raise InputError(f"the target of {measure} must be a number: other blocks do not measure it")
        if measure not in MEASURES:
            return f"{match['goal']}0"
        return f"{match['goal']}{mean(match['source'].strip(), measure):.6f}"

    return Goals.parse(re.sub(_GOAL_AT_MEAN, target, text), own)


def resolve_stop(limits: Mapping[str, Any], mean: Mean, path: KeyPath = ()) -> StopRule:
    resolved = dict(limits)
    for name, limit in limits.items():
        if isinstance(limit, str) and (match := re.fullmatch(_MEAN, limit.strip())):
            if name not in ("generations", "evaluations", "seconds"):
                raise InputError(f"only generations, evaluations and seconds can be a mean, not {name}")
            value = mean(match["source"].strip(), name)
            resolved[name] = max(0.001, round(value, 3)) if name == "seconds" else round(value)
    return StopRule.parse(resolved, path)
