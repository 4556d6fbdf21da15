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
from fjsp.cluster.observer import StudyObserver
from fjsp.inputs.errors import warn
from fjsp.inputs.files import is_disk_full
from fjsp.processes import uninterrupted
from fjsp.results.checkpoints import CheckpointStore
from fjsp.results.claiming import lock_folder
from fjsp.results.folder import ResultsFolder
from fjsp.results.run_index import RunIndex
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
        study, stored, writer = store.study, store.done, store.writer
        if lost := folder.record.lost(store.groups, store.index):
            warn(f"{out}: {lost_text(lost)}; they are made again")
        if set_aside or stored < study.size:
            ReportFolder(out / REPORT).clear()
        observer.planned(study.size - stored, stored, set_aside)
        with tracked(folder, tracking_uri):
            if stored < study.size:
                # A finished study, or a dry run, does not pay for importing Ray.
                from fjsp.cluster.rounds import ray_runner

                try:
                    with ray_runner(store, study.size - stored, address, cpus, observer) as runner:
                        store.forget_failures()
                        runner.complete()
                except KeyboardInterrupt:
                    with uninterrupted():
                        tabulate(read_folder(folder, study), samples=None).write(out)
                    raise
            study = store.study
            _discard_stale_checkpoints(study, out, writer.run_index)
            observer.finishing("Writing the report")
            study_tables = _write_tables(folder, study, report)
            observer.finishing("Logging to MLflow")
        failures, page = list(failures_of(study, writer.run_index)), out / REPORT / PAGE if report else None
        return StudyResult(**vars(study_tables), folder=out, failures=failures, report=page)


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


def _discard_stale_checkpoints(study: Study, out: Path, run_index: RunIndex) -> None:
    current = {group.id for group in study.groups(run_index).values()}
    CheckpointStore(out).discard(lambda group, number: group not in current or run_index.has_succeeded(group, number))


def failures_of(study: Study, run_index: RunIndex) -> Iterator[str]:
    groups = study.groups(run_index)
    yield from (f"{run.title}: {error}" for run, error in run_index.planned_failures(study))
    for draft in study.drafts:
        if draft not in groups:
            yield f"{draft.group.title}: not run, since runs are missing for mean({', '.join(draft.sources)})"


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
