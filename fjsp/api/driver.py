"""Carries out a study: runs what its folder lacks, stores it, and has it tracked."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fjsp.analysis.report.folder import PAGE, ReportFolder
from fjsp.analysis.run_sets import read_folder
from fjsp.analysis.summary import short_summary
from fjsp.analysis.tables.csv_file import REPORT
from fjsp.analysis.tables.study_tables import StudyTables, tabulate
from fjsp.api.observer import StudyObserver
from fjsp.inputs.errors import warn
from fjsp.inputs.files import is_disk_full
from fjsp.processes import uninterrupted
from fjsp.results.claiming import lock_folder
from fjsp.results.folder import ResultsFolder
from fjsp.results.run_record import lost_text
from fjsp.results.study_store import StudyStore
from fjsp.study.plan import Study
from fjsp.tracking.tracker_process import TrackingError, tracking


@dataclass(frozen=True, repr=False)
class StudyResult(StudyTables):
    """What `run_study` returns: the study's tables, its folder, its failures and its report's page."""

    folder: Path
    failures: list[str]
    """A line for each run that failed, and each group that could not start for that reason."""
    report: Path | None

    def __repr__(self) -> str:
        runs = sum(row.runs for row in self.summary)
        return f"<Study in {self.folder}: {runs:,} runs, {len(self.failures):,} failure(s)>"

    def _repr_html_(self) -> str:
        return short_summary(repr(self)[1:-1], self.summary).html()


def drive(
    study: Study,
    out: Path,
    address: str | None,
    cpus: int | None,
    tracking_uri: str | None,
    observer: StudyObserver,
    report: bool,
) -> StudyResult:
    """Run what the folder lacks of a study on Ray, while MLflow follows it, and then write the report."""
    if address:
        from fjsp.cluster.connection import check_address

        check_address(address)
    with explaining_full_disk(out), lock_folder(out, study) as folder:
        store = StudyStore(folder)
        set_aside = store.adopt(study)
        missing = store.study.size - store.done
        if lost := folder.record.lost(store.groups, store.index):
            warn(f"{out}: {lost_text(lost)}; they are made again")
        if set_aside or missing:
            ReportFolder(out / REPORT).clear()
        observer.planned(missing, store.done, set_aside)
        with tracked(folder, tracking_uri):
            if missing:
                # A finished study, or a dry run, does not pay for importing Ray.
                from fjsp.api.rounds import rounds_on_ray

                try:
                    with rounds_on_ray(store, missing, address, cpus, observer) as rounds:
                        store.forget_failures()
                        rounds.complete()
                except KeyboardInterrupt:
                    with uninterrupted():
                        tabulate(read_folder(folder, store.study), samples=None).write(out)
                    raise
            store.discard_stale_checkpoints()
            observer.finishing("Writing the report")
            study_tables = _write_tables(folder, store.study, report)
            observer.finishing("Logging to MLflow")
        page = out / REPORT / PAGE if report else None
        return StudyResult(**vars(study_tables), folder=out, failures=list(store.failures()), report=page)


def _write_tables(folder: ResultsFolder, study: Study, with_page: bool) -> StudyTables:
    """Write the report, or only its main tables, and return the tables to print."""
    run_sets = read_folder(folder, study)
    if not with_page:
        (study_tables := tabulate(run_sets, study.samples)).write(folder.path)
        return study_tables
    # Here, since SciPy, pandas and Matplotlib take seconds to import.
    from fjsp.analysis.report.writing import write_report
    from fjsp.analysis.results import Results

    study_tables = write_report(Results(run_sets), folder.path / REPORT)
    # The page has ME and F unasked; the printed tables do not.
    return study_tables if study.samples or not study_tables.simulated else tabulate(run_sets, samples=None)


@contextmanager
def explaining_full_disk(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if not is_disk_full(error):
            raise
        advice = f"What is stored in {out} is whole; make room, and the same command resumes"
        raise OSError(f"{error.filename or out}: {error.strerror}. {advice}") from None


@contextmanager
def tracked(folder: ResultsFolder, uri: str | None) -> Iterator[None]:
    with tracking(folder, uri) as tracker:
        yield
        try:
            tracker.finish(patient=False)
        except TrackingError as error:
            warn(f"MLflow is not up to date ({error}). The results are safe; 'fjsp track' logs what is missing.")
