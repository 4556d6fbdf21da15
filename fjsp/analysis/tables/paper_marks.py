"""The marks and notes that tell a reader how far a paper's figure compares with ours."""

from collections.abc import Sequence

from fjsp.analysis.summary import RunSummary
from fjsp.analysis.tables.families import FamilySummary


def marked_label(row: RunSummary | FamilySummary) -> str:
    return row.algorithm + (" ‡" if row.published_stand_in else " *" if row.published_setup is False else "")


def mark_notes(rows: Sequence[RunSummary | FamilySummary]) -> list[str]:
    notes = [f"‡: {each}." for each in sorted({row.published_stand_in for row in rows if row.published_stand_in})]
    if any(row.published_setup is False and not row.published_stand_in for row in rows):
        notes.append("*: the paper's figure is for one population with its settings and budget; these runs differ.")
    return notes
