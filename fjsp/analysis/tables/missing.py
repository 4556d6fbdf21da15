"""The runs that have failed or are yet to run."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fjsp.analysis.run_sets import FolderRunSet
from fjsp.analysis.tables.columns import ComparisonColumns, run_set_columns


@dataclass(frozen=True, kw_only=True)
class MissingRunsRow(ComparisonColumns):
    """A row of `missing.csv`: the runs of one algorithm on one instance that have failed or are yet to run."""

    instance: str
    algorithm: str
    finished: int
    failed: int
    missing: int
    cause: str


def missing_rows(run_sets: Iterable[FolderRunSet]) -> Iterator[MissingRunsRow]:
    for run_set in run_sets:
        summary = run_set.summary
        if summary.failed or summary.missing:
            messages = filter(None, run_set.rows["error"].to_pylist())
            errors = Counter(message.strip().rpartition("\n")[2][:300] for message in messages)
            unrun = "waits for the runs behind a mean" if run_set.is_waiting else "not run yet"
            yield MissingRunsRow(
                **run_set_columns(run_set),
                finished=summary.runs,
                failed=summary.failed,
                missing=summary.missing,
                cause=errors.most_common(1)[0][0] if errors else unrun,
            )
