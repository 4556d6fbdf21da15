"""The report on finished or running studies."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from fjsp.analysis.report import writing
from fjsp.analysis.report.folder import PAGE, ReportFolder
from fjsp.analysis.results import load
from fjsp.analysis.simulation import SamplingSettings
from fjsp.analysis.tables.csv_file import REPORT
from fjsp.inputs.files import PathLike
from fjsp.inputs.paths import local_path


def write_report(
    *folders: PathLike,
    out: PathLike | None = None,
    samples: int | None = None,
    pdf: bool = False,
    instances: Sequence[str] = (),
    indicator: str | None = None,
    reference_point: float | None = None,
    reference: PathLike | None = None,
    outside: PathLike | Iterable[PathLike] = (),
    labels: Mapping[str, str] | None = None,
) -> Path:
    """Write the report on one results folder, or a report that compares several, as `fjsp report` does.

    Args:
        folders: The folders' paths, one argument for each.
        out: The report's folder. By default it is `report` in the results folder, or for several in the current one.
        samples: How many sets of durations each schedule is simulated with. By default it is the study's own number,
            or 1,000 where that is quick.
        pdf: Whether each chart is also written as a PDF.
        instances: The instances that get charts of their own. By default, a few do.
        indicator: What fronts are compared by, as in `load`.
        reference_point: Where the hypervolume ends, as in `load`.
        reference: A file that fixes what fronts are measured against, as in `load`.
        outside: One table or several with results from elsewhere, as in `load`.
        labels: Other labels under which to show some algorithms, as for `Results.renamed`.

    Returns:
        The path of the HTML page. The CSV files, the charts, the LaTeX tables and their workbook lie beside it.

    Raises:
        InputError: A folder or a table cannot be loaded, an instance is unknown, or `out` holds files that are no
            report's.
    """
    count = SamplingSettings.parse({"samples": samples}).samples
    results = load(*folders, indicator=indicator, reference_point=reference_point, reference=reference, outside=outside)
    results = results if labels is None else results.renamed(labels)
    usual = local_path(folders[0]) / REPORT if len(folders) == 1 else None
    place = local_path(out) if out is not None else usual or Path(REPORT)
    if usual is None or place.resolve() != usual.resolve():
        ReportFolder(place).check_is_free()
    writing.write_report(results, place, count, pdf, [instances] if isinstance(instances, str) else instances)
    return place / PAGE
