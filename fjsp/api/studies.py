"""`run_study`, and the checks that it shares with `fjsp run`."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from fjsp.api.driver import StudyResult, drive
from fjsp.api.observer import StudyObserver
from fjsp.inputs.files import PathLike, safe_name
from fjsp.inputs.paths import local_path
from fjsp.inputs.settings import Settings, Whole
from fjsp.results.folder import MANIFEST, STUDY
from fjsp.study.loading import find_study, load_study
from fjsp.study.plan import Study
from fjsp.study.schema import RunCount
from fjsp.tracking.location import check_tracking_uri


class _Arguments(Settings):
    """The arguments of `run_study` that need a check."""

    runs: RunCount | None
    cpus: Annotated[Whole, Field(ge=1, le=100_000)] | None


def check_arguments(runs: int | None, cpus: int | None, tracking_uri: str | None) -> _Arguments:
    given = _Arguments.parse({"runs": runs, "cpus": cpus})
    if tracking_uri is not None:
        check_tracking_uri(tracking_uri)
    return given


def prepare_study(
    study: PathLike, out: PathLike | None, runs: int | None, cpus: int | None, tracking_uri: str | None
) -> tuple[Study, Path]:
    """Load and check a study, and choose its results folder."""
    given = check_arguments(runs, cpus, tracking_uri)
    path = find_study(study)
    loaded = load_study(path, given.runs)
    if out is not None:
        return loaded, local_path(out)
    is_stored_copy = path.name == STUDY and path.with_name(MANIFEST).exists()
    return loaded, path.parent if is_stored_copy else Path("results", safe_name(loaded.name))


def run_study(
    study: PathLike,
    out: PathLike | None = None,
    *,
    address: str | None = None,
    cpus: int | None = None,
    runs: int | None = None,
    tracking_uri: str | None = None,
    report: bool = True,
) -> StudyResult:
    """Run what a results folder still lacks of a study, as `fjsp run` does.

    Args:
        study: The path of a study file, or the name of a shipped study, such as `quickstart`.
        out: The results folder. By default it is `results/NAME`, after the study's name.
        address: The address of a Ray cluster, `auto`, or `slurm` for the nodes of the Slurm job that this runs in. By
            default, Ray is started on this machine, unless it is connected already.
        cpus: The most CPUs to use. By default, it is all that this process or the cluster may use.
        runs: The replications of each algorithm on each instance, in place of the study's own number.
        tracking_uri: An MLflow server. By default, MLflow's data goes into `mlflow.db` in the results folder.
        report: Whether to write the report's page and charts. Its main tables are written in any case.

    Returns:
        An object with `folder`, `report` (the path of the page, or None), `failures` (a line for each run that failed)
        and `summary` (a row for each algorithm on each instance, with the columns of `summary.csv` as attributes).

    Raises:
        InputError: The study or an argument is wrong, the cluster cannot be reached, or the folder is in use or holds
            something else. A run that fails raises nothing, and is listed in `failures`.
        OSError: The disk is full, or Ray does not start. What is stored is whole, and the same call resumes.
    """
    loaded, folder = prepare_study(study, out, runs, cpus, tracking_uri)
    return drive(loaded, folder, address, cpus, tracking_uri, StudyObserver(), report)
