"""Opens a study's experiment, and lists what a folder has logged there."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.exceptions import MlflowException

from fjsp.inputs.files import PARTIAL
from fjsp.results.folder import ResultsFolder
from fjsp.tracking.store import DATABASE, artifact_uri, database_uri, follow_move

FOLDER_TAG = "fjsp.folder"
# Tells the UI that the experiment is not about language models.
_KIND = {"mlflow.experimentKind": "custom_model_development"}


def open_experiment(folder: ResultsFolder, uri: str | None) -> tuple[Any, str]:
    """A client, and the experiment's id."""
    client = MlflowClient(uri or _local_store(folder.path))
    name = folder.manifest["study"]
    if (experiment := client.get_experiment_by_name(name)) is None:
        try:
            return client, client.create_experiment(name, None if uri else artifact_uri(folder.path), _KIND)
        except MlflowException:
            # Another study of the same name may have been quicker.
            if (experiment := client.get_experiment_by_name(name)) is None:
                raise
    if experiment.lifecycle_stage == "deleted":
        client.restore_experiment(experiment.experiment_id)
    return client, experiment.experiment_id


def _local_store(folder: Path) -> str:
    database = folder / DATABASE
    if not database.exists():
        # The tables take seconds to make, and MLflow cannot open a database that has only some of them.
        partial = folder / (PARTIAL + DATABASE)
        for leftover in folder.glob(f"{partial.name}*"):
            leftover.unlink()
        MlflowClient(database_uri(partial)).search_experiments()
        partial.replace(database)
    follow_move(folder)
    return database_uri(database)


def logged_runs(client: Any, experiment: str, folder: ResultsFolder) -> Iterator[Any]:
    """Only this folder's: on a server, others may share the experiment."""
    token = None
    while True:
        page = client.search_runs([experiment], f"tags.`{FOLDER_TAG}` = '{folder.manifest['id']}'", page_token=token)
        yield from page
        if not (token := page.token):
            return
