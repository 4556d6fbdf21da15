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

MigrationRows = NDArray[np.float64]
"""Migrations, a row each. A long run has millions."""

_LONGEST_ERROR = 4000


def migration_rows(migrations: Sequence[Migration]) -> MigrationRows:
    rows = [
        (*migration[:-1], math.nan if migration.replaced_value is None else migration.replaced_value)
        for migration in migrations
    ]
    return np.array(rows, np.float64).reshape(-1, len(Migration._fields))


@dataclass(frozen=True)
class RunOutcome:
    """What a run ended with: a result, or the error that took its place."""

    started: datetime
    result: Result | None = None
    error: str | None = None
    migration_log: Sequence[MigrationRows] = ()
    node: str | None = field(default_factory=socket.gethostname)
    pid: int | None = field(default_factory=os.getpid)


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:_LONGEST_ERROR].encode(errors="replace").decode()
