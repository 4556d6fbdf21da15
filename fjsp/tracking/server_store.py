"""Logs through MLflow's client, to a server or to any database that MLflow can use."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag
from mlflow.exceptions import MlflowException
from sqlalchemy import make_url

from fjsp.results.folder import ResultsFolder
from fjsp.tracking.patience import PatientClient
from fjsp.tracking.protocol import EXPERIMENT_TAGS, FOLDER_TAG, LOGGED_TAGS, LoggedRun, MlflowRun
from fjsp.tracking.sqlite_file import make_tables


class MlflowClientStore:
    """The store that logs through MLflow's client."""

    chunk = 1

    def __init__(self, folder: ResultsFolder, uri: str) -> None:
        if uri.startswith("sqlite") and (file := make_url(uri).database):
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            # Another MLflow may be using the file, so an upgrade is left to its owner.
            make_tables(Path(file), may_upgrade=False)
        self._client = PatientClient(MlflowClient(uri))
        self._own_runs = f"tags.`{FOLDER_TAG}` = '{folder.manifest['id']}'"
        self._experiment = self._experiment_with_own_runs() or self._experiment_named(folder.manifest["study"])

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
                    return str(self._client.create_experiment(name, tags=EXPERIMENT_TAGS))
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
                tags = map(run.data.tags.get, LOGGED_TAGS)
                yield LoggedRun(run.info.run_id, run.info.status, run.info.start_time, *tags)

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


def _pages(search: Callable[..., Any]) -> Iterator[Any]:
    yield (page := search())
    while page.token:
        yield (page := search(page_token=page.token))
