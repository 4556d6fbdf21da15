"""The runs that have failed or are yet to run."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fjsp.analysis.run_sets import Cell
from fjsp.analysis.tables.columns import Placed, place_of_cell


@dataclass(frozen=True, kw_only=True)
class Absence(Placed):
    instance: str
    algorithm: str
    finished: int
    failed: int
    missing: int
    cause: str


def absences(cells: Iterable[Cell]) -> Iterator[Absence]:
    for cell in cells:
        summary = cell.summary
        if summary.failed or summary.missing:
            errors = Counter(
                error.strip().rpartition("\n")[2][:300] for error in cell.rows["error"].to_pylist() if error
            )
            unrun = "waits for the runs behind a mean" if cell.is_waiting else "not run yet"
            yield Absence(
                **place_of_cell(cell),
                finished=summary.runs,
                failed=summary.failed,
                missing=summary.missing,
                cause=errors.most_common(1)[0][0] if errors else unrun,
            )
