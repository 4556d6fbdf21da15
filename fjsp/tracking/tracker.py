"""Brings MLflow up to date with a results folder. It can be stopped and started again at any point."""

import hashlib
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from mlflow.entities import RunTag

from fjsp.report.gantt import plot_gantt
from fjsp.report.summary import best_run, summarise
from fjsp.results.datasets import Row
from fjsp.results.folder import ResultsFolder, group_of
from fjsp.study.plan import Group
from fjsp.tracking import records
from fjsp.tracking.experiment import FOLDER_TAG, logged_runs, open_experiment

_GROUP_TAG, _RUN_TAG, _SUMMARY_TAG = "fjsp.group_id", "fjsp.run_id", "fjsp.summarised"
_STATUS = {"ok": "FINISHED", "failed": "FAILED"}


def _attempt(row: Row) -> tuple[str, int]:
    """Tells a run from an earlier one with the same id."""
    return _STATUS[row["status"]], records.milliseconds(row)


class Tracker:
    def __init__(self, folder: ResultsFolder, uri: str | None) -> None:
        self._folder, self._study = folder, folder.study()
        self._groups: dict[str, Group] = {}
        self._client, self._experiment = open_experiment(folder, uri)
        self._parents: dict[str, str] = {}
        self._summarised: dict[str, str | None] = {}
        self._children: dict[str, tuple[str, tuple[str, int]]] = {}
        self._rows: dict[str, dict[str, Row]] = defaultdict(dict)
        self._batch_of: dict[str, str] = {}
        self._batches_read: set[str] = set()
        logged = list(logged_runs(self._client, self._experiment, folder))
        stored_groups = set(map(group_of, folder.batches()))
        for run in logged:
            self._adopt(run, stored_groups)

    def _adopt(self, run: Any, stored_groups: set[str]) -> None:
        tags, info = run.data.tags, run.info
        group = tags.get(_GROUP_TAG)
        if info.status == "RUNNING":
            # An earlier tracker was killed in the middle of it.
            self._client.set_terminated(info.run_id, "KILLED")
            self._client.delete_run(info.run_id)
        elif group not in stored_groups:
            self._client.delete_run(info.run_id)
        elif _RUN_TAG in tags:
            self._children[tags[_RUN_TAG]] = info.run_id, (info.status, info.start_time)
        else:
            self._parents[group], self._summarised[group] = info.run_id, tags.get(_SUMMARY_TAG)

    def catch_up(self, final: bool) -> Iterator[None]:
        """Log what is new, and yield wherever it is safe to stop. Until `final`, only whole groups are summarised."""
        batches = [batch for batch in self._folder.batches() if batch not in self._batches_read]
        if not self._groups.keys() >= set(map(group_of, batches)):
            self._groups = {group.id: group for group in self._folder.groups(self._study)}
        for batch in batches:
            yield from self._log_batch(self._groups[group_of(batch)], batch)
        for group_id, rows in self._rows.items():
            if final or len(rows) >= self._study.runs:
                self._summarise(self._groups[group_id], list(rows.values()))
                yield

    def _log_batch(self, group: Group, batch: str) -> Iterator[None]:
        rows = self._folder.read("runs", batch)
        self._batches_read.add(batch)
        self._rows[group.id] |= {row["run_id"]: row for row in rows}
        self._batch_of |= {row["run_id"]: batch for row in rows}
        new = [row for row in rows if self._children.get(row["run_id"], (None, None))[1] != _attempt(row)]
        if new:
            traces, schedules = self._folder.by_run("traces", batch), self._folder.by_run("schedules", batch)
            for row in new:
                self._log_run(group, row, traces[row["run_id"]], schedules[row["run_id"]])
                yield

    def _create(self, group: Group, name: str, start: int, tags: dict[str, str]) -> str:
        own = {FOLDER_TAG: self._folder.manifest["id"], _GROUP_TAG: group.id, "mlflow.source.name": "fjsp"}
        own |= {"instance": group.instance[:200], "algorithm": group.label}
        run = self._client.create_run(self._experiment, start, own | tags, name[:250])
        return str(run.info.run_id)

    def _parent(self, group: Group, start: int) -> str:
        if group.id not in self._parents:
            parent = self._create(group, group.title, start, {"level": "summary"})
            self._client.log_batch(parent, params=records.parameters(group))
            # Closed at once, so that no crash can leave it open.
            self._client.set_terminated(parent)
            self._parents[group.id] = parent
        return self._parents[group.id]

    def _log_run(self, group: Group, row: Row, trace: list[Row], schedule: list[Row]) -> None:
        if row["run_id"] in self._children:
            self._client.delete_run(self._children[row["run_id"]][0])
        start, status = records.milliseconds(row), _STATUS[row["status"]]
        tags = {"mlflow.parentRunId": self._parent(group, start), _RUN_TAG: row["run_id"], "level": "replication"}
        tags |= {key: records.clipped(row[key]) for key in ("node", "error") if row[key]}
        child = self._create(group, f"{group.title} #{row['replication']}", start, tags)
        parameters = records.parameters(group, replication=row["replication"], seed=row["seed"])
        self._client.log_batch(child, records.run_metrics(row, trace), parameters)
        if schedule:
            self._client.log_text(child, records.schedule_csv(schedule), "schedule.csv")
        self._client.set_terminated(child, status, records.end_time(row))
        self._children[row["run_id"]] = child, _attempt(row)

    def _summarise(self, group: Group, rows: list[Row]) -> None:
        digest = hashlib.sha256(str(sorted((row["run_id"], _attempt(row)) for row in rows)).encode()).hexdigest()[:16]
        if self._summarised.get(group.id) == digest:
            return
        parent = self._parent(group, min(map(records.milliseconds, rows)))
        tags = [RunTag(_SUMMARY_TAG, digest)]
        if best := best_run(group, rows):
            schedule = self._folder.by_run("schedules", self._batch_of[best["run_id"]])[best["run_id"]]
            chart = plot_gantt(records.stored_result(group, best, schedule))
            self._client.log_figure(parent, chart, "gantt.png", save_kwargs={"dpi": 130})
            self._client.log_text(parent, records.schedule_csv(schedule), "schedule.csv")
            tags.append(RunTag("best_replication", str(best["replication"])))
        metrics = records.group_metrics(summarise(group, rows), int(1000 * time.time()))
        self._client.log_batch(parent, metrics, tags=tags)
        self._client.set_terminated(parent, end_time=max(map(records.end_time, rows)))
        self._summarised[group.id] = digest
