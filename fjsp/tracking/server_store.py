"""Logs through MLflow's client, to a server or to any database that MLflow can use."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag
from mlflow.exceptions import MlflowException

from fjsp.results.folder import ResultsFolder
from fjsp.tracking.protocol import EXPERIMENT_TAGS, FOLDER_TAG, LOGGED_TAGS, LoggedRun, MlflowRun


class MlflowClientStore:
    """The store that logs through MLflow's client."""

    chunk = 1

    def __init__(self, folder: ResultsFolder, uri: str) -> None:
        self._client, self._folder_id = MlflowClient(uri), folder.manifest["id"]
        self._experiment = self._open_experiment(folder.manifest["study"])

    def _open_experiment(self, name: str) -> str:
        if (experiment := self._client.get_experiment_by_name(name)) is None:
            try:
                return str(self._client.create_experiment(name, tags=EXPERIMENT_TAGS))
            except MlflowException:
                # Another study of the same name may have been quicker.
                if (experiment := self._client.get_experiment_by_name(name)) is None:
                    raise
        if experiment.lifecycle_stage == "deleted":
            self._client.restore_experiment(experiment.experiment_id)
        return str(experiment.experiment_id)

    def logged(self) -> Iterator[LoggedRun]:
        query, token = f"tags.`{FOLDER_TAG}` = '{self._folder_id}'", None
        while True:
            page = self._client.search_runs([self._experiment], query, max_results=500, page_token=token)
            for run in page:
                tags = map(run.data.tags.get, LOGGED_TAGS)
                yield LoggedRun(run.info.run_id, run.info.status, run.info.start_time, *tags)
            if not (token := page.token):
                return

    def create(self, records: Sequence[MlflowRun]) -> list[str]:
        ids = []
        for record in records:
            ids.append(
                self._client.create_run(self._experiment, record.start, dict(record.tags), record.name).info.run_id
            )
            self._fill(ids[-1], record, [Param(*item) for item in record.parameters.items()], [])
        return ids

    def update(self, run_id: str, record: MlflowRun) -> None:
        self._fill(run_id, record, [], [RunTag(*item) for item in record.tags.items()])

    def attach(self, run_id: str, files: Mapping[str, bytes], tags: Mapping[str, str]) -> None:
        self._upload(run_id, files)
        self._client.log_batch(run_id, tags=[RunTag(*item) for item in tags.items()])

    def _upload(self, run_id: str, files: Mapping[str, bytes]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
                self._client.log_artifact(run_id, str(Path(folder, name)))

    def _fill(self, run_id: str, record: MlflowRun, parameters: list[Param], tags: list[RunTag]) -> None:
        # The files go first: the tag that says a summary is done must not arrive without them.
        self._upload(run_id, record.files)
        self._client.log_batch(run_id, [Metric(*metric) for metric in record.metrics], parameters, tags)
        self._client.set_terminated(run_id, record.status, record.end)

    def delete(self, run_id: str) -> None:
        if self._client.get_run(run_id).info.status == "RUNNING":
            self._client.set_terminated(run_id, "KILLED")
        self._client.delete_run(run_id)
