"""Carries out a study: runs what its folder lacks, stores it, and has it tracked."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from fjsp.inputs.errors import warn
from fjsp.processes import uninterrupted
from fjsp.report.findings import Findings, write_findings
from fjsp.results.folder import ResultsFolder
from fjsp.results.setup import claim_folder
from fjsp.results.writer import ResultsWriter
from fjsp.study.plan import Run, Study
from fjsp.tracking.follower import TrackingError, follow


@dataclass(frozen=True)
class StudyResult(Findings):
    folder: Path
    failures: list[str]
    """A line for each run that failed, and each group that could not start for that reason."""


class Observer:
    """Told how a study is getting on. This one keeps quiet."""

    def planned(self, missing: int, stored: int, set_aside: int) -> None:
        pass

    def connected(self, cpus: int) -> None:
        pass

    def ended(self, run: Run) -> None:
        pass

    def finishing(self, step: str) -> None:
        pass


def drive(
    study: Study, out: Path, address: str | None, cpus: int | None, tracking_uri: str | None, observer: Observer
) -> StudyResult:
    if address:
        from fjsp.cluster.connection import check_address

        check_address(address)
    with claim_folder(out, study) as folder:
        writer = ResultsWriter(folder)
        set_aside = writer.align_with(study)
        ready, stored = folder.lacking(study)
        observer.planned(study.runs * len(study.drafts) - stored, stored, set_aside)
        with _tracked(folder, tracking_uri):
            try:
                if ready:
                    _run_on_ray(study, folder, writer, address, cpus, observer)
            except BaseException:
                with uninterrupted():
                    writer.flush()
                    write_findings(folder, folder.groups(study), samples=None)
                raise
            observer.finishing("Simulating" if study.samples else "Summarising")
            findings = write_findings(folder, folder.groups(study), study.samples)
            observer.finishing("Logging to MLflow")
        return StudyResult(**vars(findings), folder=out, failures=list(_failures(study, folder)))


def _failures(study: Study, folder: ResultsFolder) -> Iterator[str]:
    rows = list(folder.runs())
    groups = study.groups(rows)
    titles = {group.id: group.title for group in groups.values()}
    for row in rows:
        if row["status"] == "failed" and row["replication"] <= study.runs:
            yield f"{titles[row['group_id']]} #{row['replication']}: {row['error'].strip().splitlines()[-1]}"
    for draft in study.drafts:
        if draft not in groups:
            yield f"{draft.group.title}: not run, since runs are missing for mean({', '.join(draft.sources)})"


@contextmanager
def _tracked(folder: ResultsFolder, uri: str | None) -> Iterator[None]:
    try:
        with follow(folder, uri):
            yield
    except TrackingError as error:
        warn(f"MLflow is not up to date ({error}). The results are safe; 'fjsp track' logs what is missing.")


def _run_on_ray(
    study: Study,
    folder: ResultsFolder,
    writer: ResultsWriter,
    address: str | None,
    cpus: int | None,
    observer: Observer,
) -> None:
    # A finished study, or a dry run, does not pay for importing Ray.
    from fjsp.cluster.connection import ray_session
    from fjsp.cluster.dispatch import execute

    tried: set[str] = set()
    with ray_session(address, cpus) as usable_cpus:
        observer.connected(usable_cpus)
        # Each round may complete a mean that further blocks wait for.
        while runs := [run for run in folder.lacking(study)[0] if run.id not in tried]:
            tried.update(run.id for run in runs)
            with closing(execute(runs, usable_cpus)) as progress:
                for finished in progress:
                    for run, outcome in finished:
                        writer.add(run, outcome)
                        observer.ended(run)
                    writer.flush_if_due()
            writer.flush()
            writer.align_with(study)
