"""The files that a report has taken results from."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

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
    groups = defaultdict(list)
    for run_set in run_sets:
        groups[run_set.source, run_set.algorithm].append(run_set)
    return [
        OutsideFileRow(
            *names,
            instances=len({each.instance for each in members}),
            notes=". ".join(members[0].notes),
            doubts=". ".join(dict.fromkeys(doubt for each in members for doubt in each.doubts)),
        )
        for names, members in groups.items()
    ]
