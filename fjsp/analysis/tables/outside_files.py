"""The files that a report has taken results from."""

from collections.abc import Iterable
from dataclasses import dataclass

from fjsp.analysis.grouping import grouped
from fjsp.analysis.run_sets import OutsideRunSet

OUTSIDE_FILES = "outside_files.csv"


@dataclass(frozen=True)
class OutsideFileRow:
    """A row of `outside_files.csv`: one algorithm of one file."""

    source: str
    algorithm: str
    instances: int
    notes: str
    doubts: str


def outside_file_rows(run_sets: Iterable[OutsideRunSet]) -> list[OutsideFileRow]:
    return [
        OutsideFileRow(
            *names,
            instances=len({each.instance for each in members}),
            notes=". ".join(members[0].notes),
            doubts=". ".join(dict.fromkeys(doubt for each in members for doubt in each.doubts)),
        )
        for names, members in grouped(run_sets, lambda each: (each.source, each.algorithm)).items()
    ]
