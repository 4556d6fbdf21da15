"""CSV files of a report."""

import codecs
import csv
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from fjsp.inputs.files import atomic_file
from fjsp.inputs.spreadsheets import inert

REPORT = "report"


def write_table(path: Path, rows: Iterable[Any]) -> bool:
    """Write dataclasses as CSV, and return whether there were any.

    With none, an older table of that name is removed, so that it cannot pass for current.
    """
    rest = iter(rows)
    if (first := next(rest, None)) is None:
        path.unlink(missing_ok=True)
        return False
    path.parent.mkdir(exist_ok=True)
    with atomic_file(path) as file:
        table = csv.writer(codecs.getwriter("utf-8")(file), lineterminator="\n")
        table.writerow(vars(first))
        table.writerows(map(inert, vars(row).values()) for row in chain([first], rest))
    return True
