"""Sequence-dependent set-up times: what a machine needs between one kind of operation and the next."""

from collections.abc import Mapping
from enum import Enum

from fjsp.model.tfn import TFN, ZERO

Kind = int | str
"""What an operation is, as far as set-ups go. By default it is its job's number."""


class Before(Enum):
    """What a set-up can follow, other than a kind."""

    EMPTY = "the machine while it is still empty"
    ANYTHING = "any kind, and the empty machine"


SetupKey = tuple[int | None, Kind | Before, Kind]
"""The machine, or None for all machines; what comes before; and the kind that comes after."""
Setups = Mapping[SetupKey, TFN]


def setup_time(setups: Setups, machine: int, before: Kind | Before, after: Kind) -> TFN:
    """Return the set-up that fits best: one that names what comes before wins, then one that names the machine."""
    for source in (before, Before.ANYTHING):
        for place in (machine, None):
            if (time := setups.get((place, source, after))) is not None:
                return time
    return ZERO


def precedence(key: SetupKey) -> tuple[bool, bool]:
    """Return a key by which, of two set-ups that fit, the winner sorts last."""
    return key[1] is not Before.ANYTHING, key[0] is not None
