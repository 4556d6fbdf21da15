"""The report on finished or running studies."""

from collections.abc import Sequence
from pathlib import Path

from fjsp.analysis.report import writing
from fjsp.analysis.report.folder import PAGE, ReportFolder
from fjsp.analysis.results import load
from fjsp.analysis.simulation import SamplingSettings
from fjsp.analysis.tables.csv_file import REPORT
from fjsp.inputs.files import PathLike


def write_report(
    *folders: PathLike,
    out: PathLike | None = None,
    samples: int | None = None,
    pdf: bool = False,
    instances: Sequence[str] = (),
) -> Path:
    """Write the report on one results folder, or one that compares several, and return the path of its page."""
    count, results = SamplingSettings.parse({"samples": samples}).samples, load(*folders)
    own = Path(folders[0], REPORT) if len(folders) == 1 else None
    place = Path(out) if out is not None else own or Path(REPORT)
    if own is None or place.resolve() != own.resolve():
        ReportFolder(place).check_is_free()
    writing.write_report(results, place, count, pdf, [instances] if isinstance(instances, str) else instances)
    return place / PAGE
