"""Shares the generations among the parts of the search, by what each has gained of late."""

import numpy as np

from fjsp.kernels.rows import Scores
from fjsp.search.protocol import State

_LEAST_SHARE = 0.08
"""A part that gains nothing keeps this much, since it may yet catch up."""


def blank_effort(parts: int) -> State:
    return {"generation": np.zeros(1, np.int64), "credit": np.zeros(parts), "owed": np.zeros(parts)}


def next_part(state: State) -> int:
    """Choose the part that is furthest behind its share. The clock plays no role, so a run repeats from its seed."""
    credit, owed = state["credit"], state["owed"]
    earned = credit / credit.sum() if credit.any() else 1 / len(credit)
    owed += _LEAST_SHARE + (1 - _LEAST_SHARE * len(credit)) * earned
    chosen = int(owed.argmax())
    owed[chosen] -= 1
    state["generation"] += 1
    return chosen


def credit_gain(state: State, part: int, before: Scores, goals: int) -> None:
    """Credit a part with its gain on the first goal that has changed. The later a gain comes, the more it counts."""
    gain = next(filter(None, (before - state["record_score"])[1 : 1 + goals].tolist()), 0.0)
    state["credit"][part] += gain * float(state["generation"][0]) ** 3
