"""A whole study."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from fjsp.api.driver import StudyResult, drive
from fjsp.cluster.observer import StudyObserver
from fjsp.inputs.files import PathLike, safe_name
from fjsp.inputs.settings import Settings, Whole
from fjsp.results.folder import MANIFEST, STUDY
from fjsp.study.loading import find_study, load_study
from fjsp.study.plan import Study
from fjsp.study.schema import RunCount
from fjsp.tracking.location import check_tracking_uri


class _Arguments(Settings):
    runs: RunCount | None
    cpus: Annotated[Whole, Field(ge=1, le=100_000)] | None


def prepare_study(
    study: PathLike, out: PathLike | None, runs: int | None, cpus: int | None, tracking_uri: str | None
) -> tuple[Study, Path]:
    """The checked study, and its folder."""
    given = _Arguments.parse({"runs": runs, "cpus": cpus})
    if tracking_uri is not None:
        check_tracking_uri(tracking_uri)
    path = find_study(study)
    loaded = load_study(path, given.runs)
    if out is not None:
        return loaded, Path(out)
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
    """Run what `out` still lacks of a study, as `fjsp run` does."""
    loaded, folder = prepare_study(study, out, runs, cpus, tracking_uri)
    return drive(loaded, folder, address, cpus, tracking_uri, StudyObserver(), report)
