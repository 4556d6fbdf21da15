"""What comes back from a run."""

import math
import os
import socket
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from fjsp.model.result import Result
from fjsp.search.islands.migration import Migration

Trips = NDArray[np.float64]
"""Migrations, a row each. A long run has millions."""

_LONGEST_ERROR = 4000


def as_trips(migrations: Sequence[Migration]) -> Trips:
    rows = [(*trip[:-1], math.nan if trip.replaced_value is None else trip.replaced_value) for trip in migrations]
    return np.array(rows, np.float64).reshape(-1, len(Migration._fields))


@dataclass(frozen=True)
class Outcome:
    """A result, or the error that took its place."""

    started: datetime
    result: Result | None = None
    error: str | None = None
    trips: Sequence[Trips] = ()
    node: str | None = field(default_factory=socket.gethostname)
    pid: int | None = field(default_factory=os.getpid)


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:_LONGEST_ERROR].encode(errors="replace").decode()
