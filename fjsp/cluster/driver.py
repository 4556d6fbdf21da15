"""Carries out a study: runs what its folder lacks, stores it, and has it tracked."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from fjsp.inputs.errors import warn
from fjsp.processes import uninterrupted
from fjsp.report.summary import Summary, summarise, write_summary
from fjsp.results.folder import ResultsFolder
from fjsp.results.setup import claim_folder
from fjsp.results.writer import ResultsWriter
from fjsp.study.plan import Run, Study
from fjsp.tracking.follower import TrackingError, follow


@dataclass(frozen=True)
class StudyResult:
    folder: Path
    summary: list[Summary]
    failures: list[str]
    """A line for each run that failed."""


class Observer:
    """Told how a study is getting on. This one keeps quiet."""

    def planned(self, missing: Sequence[Run], stored: int, set_aside: int) -> None:
        pass

    def connected(self, cpus: int) -> None:
        pass

    def ended(self, run: Run) -> None:
        pass

    def tracking(self) -> None:
        pass


def missing_runs(study: Study, folder: ResultsFolder | None) -> list[Run]:
    stored = {row["run_id"] for row in folder.runs(["run_id", "status"]) if row["status"] == "ok"} if folder else set()
    return [run for run in study.plan() if run.id not in stored]


def drive(
    study: Study, out: Path, address: str | None, cpus: int | None, tracking_uri: str | None, observer: Observer
) -> StudyResult:
    if address:
        from fjsp.cluster.connection import check_address

        check_address(address)
    with claim_folder(out, study) as folder:
        writer = ResultsWriter(folder)
        set_aside = writer.keep_only({group.id for group in study.groups})
        missing = missing_runs(study, folder)
        observer.planned(missing, study.runs * len(study.groups) - len(missing), set_aside)
        with _tracked(folder, tracking_uri):
            try:
                if missing:
                    _run_on_ray(missing, writer, address, cpus, observer)
            finally:
                with uninterrupted():
                    writer.flush()
                    rows = list(folder.runs())
                    summary = summarise(study.groups, rows)
                    write_summary(folder, summary)
            observer.tracking()
    failures = [
        f"{row['instance']}, {row['algorithm']}, replication {row['replication']}: {row['error']}"
        for row in rows
        if row["status"] == "failed"
    ]
    return StudyResult(out, summary, failures)


@contextmanager
def _tracked(folder: ResultsFolder, uri: str | None) -> Iterator[None]:
    try:
        with follow(folder, uri):
            yield
    except TrackingError as error:
        warn(f"MLflow is not up to date ({error}). The results are safe; 'fjsp track' logs what is missing.")


def _run_on_ray(
    runs: Sequence[Run], writer: ResultsWriter, address: str | None, cpus: int | None, observer: Observer
) -> None:
    # A finished study, or a dry run, does not pay for importing Ray.
    from fjsp.cluster.connection import ray_session
    from fjsp.cluster.dispatch import execute

    with ray_session(address, cpus) as usable_cpus, closing(execute(runs, usable_cpus)) as progress:
        observer.connected(usable_cpus)
        for finished in progress:
            for run, outcome in finished:
                writer.add(run, outcome)
                observer.ended(run)
            writer.flush_if_due()
        writer.flush()
