"""What comes back from a run."""

import os
import socket
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from fjsp.islands.migration import Migration
from fjsp.model.result import Result


@dataclass(frozen=True)
class Outcome:
    """A result, or the error that took its place."""

    started: datetime
    result: Result | None = None
    error: str | None = None
    migrations: Sequence[Migration] = ()
    node: str | None = field(default_factory=socket.gethostname)
    pid: int | None = field(default_factory=os.getpid)


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"
