"""Logs through MLflow's client, to a server or to any database that MLflow can use."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, Metric, Param, RunTag
from mlflow.exceptions import MlflowException
from sqlalchemy import make_url

from fjsp.results.folder import ResultsFolder
from fjsp.tracking.location import artifact_uri, is_database_server
from fjsp.tracking.patience import PatientClient
from fjsp.tracking.protocol import (
    EXPERIMENT_TAGS,
    FOLDER_TAG,
    KILLED,
    LOGGED_TAGS,
    REPORT_TAG,
    RUNNING,
    LoggedRun,
    MlflowRun,
)
from fjsp.tracking.sqlite_file import make_tables
from fjsp.tracking.views import VIEW_TAGS, note_server_link


class MlflowClientStore:
    """The store that logs through MLflow's client."""

    chunk = 1

    def __init__(self, folder: ResultsFolder, uri: str) -> None:
        # A server chooses where artifacts go. For a bare database, MLflow would choose the current folder.
        self._artifacts = artifact_uri(folder.path) if is_database_server(uri) else None
        if uri.startswith("sqlite") and (file := make_url(uri).database):
            self._artifacts = artifact_uri(Path(file).parent)
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            # Another MLflow may be using the file, so an upgrade is left to its owner.
            make_tables(Path(file), may_upgrade=False)
        self._client = PatientClient(MlflowClient(uri))
        self._own_runs = f"tags.`{FOLDER_TAG}` = '{folder.manifest['id']}'"
        self._experiment = self._experiment_with_own_runs() or self._experiment_named(folder.manifest["study"])
        for key in VIEW_TAGS.keys() - self._client.get_experiment(self._experiment).tags.keys():
            self._client.set_experiment_tag(self._experiment, key, VIEW_TAGS[key])
        note_server_link(folder.path, uri, self._experiment)

    def _experiment_with_own_runs(self) -> str | None:
        """A user may have renamed it."""
        for experiments in _pages(partial(self._client.search_experiments, max_results=200)):
            ids = [experiment.experiment_id for experiment in experiments]
            # Where users have permissions, a page may be empty although later ones are not.
            for runs in _pages(partial(self._client.search_runs, ids, self._own_runs, max_results=1)) if ids else ():
                if runs:
                    return str(runs[0].info.experiment_id)
        return None

    def _experiment_named(self, study: str) -> str:
        """A deleted experiment keeps its name. Restoring it would bring back the runs of other folders too."""
        for number in count(1):
            name = study if number == 1 else f"{study} ({number})"
            if (experiment := self._client.get_experiment_by_name(name)) is None:
                try:
                    return str(self._client.create_experiment(name, self._artifacts, EXPERIMENT_TAGS))
                except MlflowException:
                    # Another study of the same name may have been quicker.
                    if (experiment := self._client.get_experiment_by_name(name)) is None:
                        raise
            if experiment.lifecycle_stage == "active":
                break
        return str(experiment.experiment_id)

    def logged(self) -> Iterator[LoggedRun]:
        for runs in _pages(partial(self._client.search_runs, [self._experiment], self._own_runs, max_results=500)):
            for run in runs:
                tags, has_dataset = map(run.data.tags.get, LOGGED_TAGS), bool(run.inputs and run.inputs.dataset_inputs)
                yield LoggedRun(run.info.run_id, run.info.status, run.info.start_time, has_dataset, *tags)

    def create(self, records: Sequence[MlflowRun]) -> list[str]:
        ids = []
        for record in records:
            ids.append(
                self._client.create_run(self._experiment, record.start, dict(record.tags), record.name).info.run_id
            )
            self._fill(ids[-1], record, record.parameters, {})
        return ids

    def update(self, records: Mapping[str, MlflowRun]) -> None:
        for run_id, record in records.items():
            # A tracker that was killed may have logged no parameters, and those that it did log cannot change.
            logged = self._client.get_run(run_id).data.params
            lacking = {key: value for key, value in record.parameters.items() if key not in logged}
            self._fill(run_id, record, lacking, record.tags)

    def revise(self, run_id: str, record: MlflowRun) -> str:
        """MLflow cannot remove a metric's points, so another curve needs a new run. It gets the notes and tags."""
        earlier = self._client.get_metric_history(run_id, record.curve[0].key) if record.curve else []
        if not earlier or {(p.step, p.value) for p in earlier} == {(p.step, p.value) for p in record.curve}:
            self.update({run_id: replace(record, curve=()) if earlier else record})
            return run_id
        run = self._client.get_run(run_id)
        kept = {key: value for key, value in run.data.tags.items() if key not in (REPORT_TAG, "report")}
        (new_id,) = self.create([replace(record, name=run.info.run_name, tags={**kept, **record.tags})])
        self.delete(run_id)
        return new_id

    def stop(self, run_id: str) -> None:
        self._client.set_terminated(run_id, KILLED)

    def attach(self, run_id: str, files: Mapping[str, bytes], tags: Mapping[str, str]) -> None:
        self._upload(run_id, files)
        self._client.log_batch(run_id, tags=[RunTag(*item) for item in tags.items()])

    def _upload(self, run_id: str, files: Mapping[str, bytes]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
                self._client.log_artifact(run_id, str(Path(folder, name)))

    def _fill(self, run_id: str, record: MlflowRun, parameters: Mapping[str, str], tags: Mapping[str, str]) -> None:
        # The files go first: the tag that says a summary is done must not arrive without them.
        self._upload(run_id, record.files)
        self._client.log_inputs(run_id, [DatasetInput(Dataset(**each._asdict())) for each in record.datasets])
        self._client.log_batch(
            run_id,
            [Metric(*metric) for metric in (*record.metrics, *record.curve)],
            [Param(*item) for item in parameters.items()],
            [RunTag(*item) for item in tags.items()],
        )
        if record.status == RUNNING:
            self._client.update_run(run_id, RUNNING)
        else:
            self._client.set_terminated(run_id, record.status, record.end)

    def delete(self, run_id: str) -> None:
        if self._client.get_run(run_id).info.status == RUNNING:
            self.stop(run_id)
        self._client.delete_run(run_id)


def _pages(search: Callable[..., Any]) -> Iterator[Any]:
    yield (page := search())
    while page.token:
        yield (page := search(page_token=page.token))
