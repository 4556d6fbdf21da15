"""What MLflow has of a folder. All logging goes through here, so that nothing is logged twice."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from fjsp.tracking.protocol import FOLDER_TAG, GROUP_TAG, REPORT_TAG, RUN_TAG, SUMMARY_TAG, MlflowRun, MlflowStore


class LoggedRuns:
    """The runs and summaries that MLflow has of one folder."""

    def __init__(self, store: MlflowStore, folder_id: str, current: Collection[str]) -> None:
        """Read what is logged.

        `current` has the ids of the groups and families that the folder holds, and all others are deleted.
        """
        self._store, self._folder_id, self.chunk = store, folder_id, store.chunk
        self.parents: dict[str, str] = {}
        self.summaries: dict[str, str | None] = {}
        self.reports: dict[str, str] = {}
        """The digest of the report that a parent has."""
        self._children: dict[str, tuple[str, str, int]] = {}
        for run in list(store.logged()):
            is_double = run.run in self._children if run.run else run.group in self.parents
            # One that is still running was left by a tracker that lost its connection or was killed.
            if run.status == "RUNNING" or is_double or run.group not in current or not run.group:
                store.delete(run.id)
            elif run.run:
                self._children[run.run] = run.id, run.status, run.start
            else:
                self.parents[run.group], self.summaries[run.group] = run.id, run.summary
                self.reports |= {run.group: run.report} if run.report else {}

    def has_run(self, run_id: str, status: str, start: int) -> bool:
        """Whether this very attempt is logged.

        The status and the start tell it from an earlier one with the same id.
        """
        return self._children.get(run_id, ())[1:] == (status, start)

    def add_parents(self, records: dict[str, MlflowRun]) -> None:
        if new := {
            group: self._tagged(record, group) for group, record in records.items() if group not in self.parents
        }:
            self.parents |= zip(new, self._store.create(list(new.values())), strict=True)

    def add_runs(self, runs: Sequence[tuple[str, MlflowRun]]) -> None:
        """Log runs, each with the id of its group, which has a parent already."""
        records = [self._tagged(record, group, **{"mlflow.parentRunId": self.parents[group]}) for group, record in runs]
        for record in records:
            if earlier := self._children.pop(record.tags[RUN_TAG], None):
                self._store.delete(earlier[0])
        for record, logged in zip(records, self._store.create(records), strict=True):
            self._children[record.tags[RUN_TAG]] = logged, record.status, record.start

    def summarise(self, group: str, record: MlflowRun, digest: str) -> None:
        self.add_parents({group: replace(record, metrics=(), files={})})
        self._store.update(self.parents[group], replace(record, tags={**record.tags, SUMMARY_TAG: digest}))
        self.summaries[group] = digest

    def attach_report(self, group: str, page: bytes, digest: str) -> None:
        self._store.attach(self.parents[group], {"report.html": page}, {REPORT_TAG: digest, "report": "attached"})
        self.reports[group] = digest

    def _tagged(self, record: MlflowRun, group: str, **more: str) -> MlflowRun:
        ours = {FOLDER_TAG: self._folder_id, GROUP_TAG: group, "mlflow.source.name": "fjsp"}
        return replace(record, tags={**ours, **record.tags, **more})
