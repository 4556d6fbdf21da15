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


def write_table(path: Path, rows: Iterable[Any], has_fronts: bool = False) -> bool:
    """Write dataclasses as CSV, and return whether there were any.

    With none, an older table of that name is removed, so that it cannot pass for current. Only results that
    have fronts get the column `indicator`.
    """
    rest = iter(rows)
    if (first := next(rest, None)) is None:
        path.unlink(missing_ok=True)
        return False
    path.parent.mkdir(exist_ok=True)
    with atomic_file(path) as file:
        table = csv.writer(codecs.getwriter("utf-8")(file), lineterminator="\n")
        columns = [column for column in vars(first) if has_fronts or column != "indicator"]
        table.writerow(columns)
        table.writerows([inert(getattr(row, column)) for column in columns] for row in chain([first], rest))
    return True
