"""The CSV files in a results folder's `report`."""

import csv
import io
from collections.abc import Sequence
from dataclasses import astuple, fields
from typing import Any

from fjsp.inputs.files import write_atomically
from fjsp.results.folder import ResultsFolder


def write_table(folder: ResultsFolder, name: str, rows: Sequence[Any]) -> None:
    """The rows are dataclasses. With none, an older table of that name goes, so that it cannot pass for current."""
    path = folder.path / "report" / name
    if not rows:
        path.unlink(missing_ok=True)
        return
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(field.name for field in fields(rows[0]))
    table.writerows(map(_inert, astuple(row)) for row in rows)
    path.parent.mkdir(exist_ok=True)
    write_atomically(path, text.getvalue().encode())


def _inert(cell: object) -> object:
    """A spreadsheet would take such a name for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
