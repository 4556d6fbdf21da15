"""Best, mean and deviation of each algorithm on each instance."""

import csv
import io
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields

from fjsp.report.published import published_figure
from fjsp.results.datasets import Row, stored_metrics
from fjsp.results.files import write_atomically
from fjsp.results.folder import ResultsFolder
from fjsp.study.plan import Group


@dataclass(frozen=True)
class Summary:
    """One algorithm on one instance. A figure that the runs cannot give is None."""

    instance: str
    algorithm: str
    objective: str
    max: str
    runs: int
    failed: int
    best: float | None
    mean: float | None
    std: float | None
    evaluations: float | None
    seconds: float | None
    published_best: float | None
    published_mean: float | None
    published_source: str | None


def best_run(group: Group, rows: Iterable[Row]) -> Row | None:
    """By the objective's own order; among equals, the first replication."""
    objective = group.task.problem.objective
    finished = (row for row in rows if row["status"] == "ok")
    return min(finished, key=lambda row: (objective.key(stored_metrics(row)), row["replication"]), default=None)


def summarise_group(group: Group, rows: Sequence[Row]) -> Summary:
    finished = [row for row in rows if row["status"] == "ok"]
    best, figure, problem = best_run(group, rows), published_figure(group.task), group.task.problem

    def mean(column: str) -> float | None:
        return statistics.fmean(row[column] for row in finished) if finished else None

    return Summary(
        instance=group.instance,
        algorithm=group.label,
        objective=str(problem.objective),
        max=problem.rule,
        runs=len(finished),
        failed=len(rows) - len(finished),
        best=best["value"] if best else None,
        mean=mean("value"),
        std=statistics.stdev(row["value"] for row in finished) if len(finished) > 1 else None,
        evaluations=mean("evaluations"),
        seconds=mean("seconds"),
        published_best=figure.best if figure else None,
        published_mean=figure.mean if figure else None,
        published_source=figure.source if figure else None,
    )


def summarise(groups: Iterable[Group], rows: Iterable[Row]) -> list[Summary]:
    by_group = defaultdict(list)
    for row in rows:
        by_group[row["group_id"]].append(row)
    return [summarise_group(group, by_group[group.id]) for group in groups]


def write_summary(folder: ResultsFolder, summaries: Iterable[Summary]) -> None:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(field.name for field in fields(Summary))
    table.writerows(map(_inert, asdict(summary).values()) for summary in summaries)
    (folder.path / "report").mkdir(exist_ok=True)
    write_atomically(folder.path / "report" / "summary.csv", text.getvalue().encode())


def _inert(cell: object) -> object:
    """A spreadsheet would take such a name for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
