"""What the tracker needs of a place that MLflow reads from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

FOLDER_TAG, GROUP_TAG, RUN_TAG, SUMMARY_TAG = "fjsp.folder", "fjsp.group_id", "fjsp.run_id", "fjsp.summarised"
REPORT_TAG = "fjsp.report"
LOGGED_TAGS = GROUP_TAG, RUN_TAG, SUMMARY_TAG, REPORT_TAG
"""The last fields of `LoggedRun`."""
EXPERIMENT_TAGS = {
    # Tells the UI that the experiment is not about language models.
    "mlflow.experimentKind": "custom_model_development",
    "mlflow.note.content": "A parent run is an algorithm on an instance, and its children are the replications."
    " `tags.report = 'attached'` finds the runs that have the study's report.html among their artifacts.",
}


class Metric(NamedTuple):
    """One value of a metric, at one step."""

    key: str
    value: float
    timestamp: int
    step: int


@dataclass(frozen=True)
class MlflowRun:
    """An MLflow run that has ended. Times are in milliseconds."""

    name: str
    start: int
    end: int
    status: str = "FINISHED"
    tags: Mapping[str, str] = field(default_factory=dict)
    parameters: Mapping[str, str] = field(default_factory=dict)
    metrics: Sequence[Metric] = ()
    """Each key's in the order of their steps."""
    files: Mapping[str, bytes] = field(default_factory=dict)


class LoggedRun(NamedTuple):
    """A run that MLflow has already, with the tags by which it is recognised."""

    id: str
    status: str
    start: int
    group: str | None
    run: str | None
    summary: str | None
    report: str | None


class MlflowStore(Protocol):
    """A place that MLflow reads from: the folder's SQLite file, or a server."""

    chunk: int
    """How many runs `create` should be given at a time."""

    def logged(self) -> Iterator[LoggedRun]:
        """Return the runs that are logged for this folder. On a server, others may share the experiment."""

    def create(self, records: Sequence[MlflowRun]) -> list[str]: ...

    def update(self, run_id: str, record: MlflowRun) -> None:
        """Add tags, metrics and files to a logged run, and set its end."""

    def attach(self, run_id: str, files: Mapping[str, bytes], tags: Mapping[str, str]) -> None: ...

    def delete(self, run_id: str) -> None: ...
