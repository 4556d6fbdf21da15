"""`tune`: carries out a tuning step by step, as a study that grows."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path

from fjsp.analysis.fronts import indicator_settings
from fjsp.analysis.plots.style import rendered
from fjsp.analysis.report.folder import ReportFolder
from fjsp.analysis.tables.csv_file import REPORT
from fjsp.api.driver import explaining_full_disk, tracked
from fjsp.api.observer import StudyObserver
from fjsp.api.rounds import Rounds, rounds_on_ray
from fjsp.api.studies import check_arguments
from fjsp.cluster.connection import check_address
from fjsp.inputs.errors import InputError, warn
from fjsp.inputs.files import PathLike, safe_name, write_atomically
from fjsp.inputs.paths import local_path
from fjsp.model.short_tables import ShortTable
from fjsp.results.claiming import lock_folder
from fjsp.results.run_index import RunIndex
from fjsp.results.study_store import StudyStore
from fjsp.results.superseding import SUPERSEDED
from fjsp.study.loading import find_study
from fjsp.study.plan import Study
from fjsp.tuning.chart import draw_candidates
from fjsp.tuning.fairness import warn_of_overshoot
from fjsp.tuning.findings import TunedAlgorithm, write_candidates, write_importance
from fjsp.tuning.losses import RunRanker
from fjsp.tuning.plan import TuningPlan, load_tuning
from fjsp.tuning.tuned_study import TUNED_STUDY, write_tuned_study
from fjsp.tuning.tuner import AlgorithmTuner, growing_studies

FINDINGS = "tuning"


@dataclass(frozen=True, repr=False)
class TuningResult:
    """What `tune` returns."""

    folder: Path
    study: Path
    """The study that tests the winners."""
    algorithms: list[TunedAlgorithm]
    failures: list[str]

    def __repr__(self) -> str:
        runs = sum(each.runs for each in self.algorithms)
        return f"<Tuning in {self.folder}: {runs:,} runs, {len(self.failures):,} failure(s)>"

    def _repr_html_(self) -> str:
        rows = [
            (each.algorithm, key, value, each.defaults[key], each.importance.get(key))
            for each in self.algorithms
            for key, value in each.settings.items()
        ]
        headings = "algorithm", "setting", "tuned", "default", "importance"
        return ShortTable.of(repr(self)[1:-1], headings, rows, tuple).html()


def tune(
    study: PathLike,
    out: PathLike | None = None,
    *,
    address: str | None = None,
    cpus: int | None = None,
    tracking_uri: str | None = None,
) -> TuningResult:
    """Search each algorithm's `space` for its best settings, as `fjsp tune` does.

    Args:
        study: The path of a study file in which some algorithms have a `space`.
        out: The results folder. By default it is `results/NAME-tuning`, after the study's name.
        address: The address of a Ray cluster, as for `run_study`.
        cpus: The most CPUs to use. The result does not depend on it.
        tracking_uri: An MLflow server. By default, MLflow's data goes into `mlflow.db` in the results folder.

    Returns:
        An object with `folder`, `study` (the path of the study that tests the winners), `failures` (a line for each run
        that failed) and `algorithms`. Each of those has `algorithm` (its label), `settings` (the winner's), `defaults`,
        `importance` (a share for each setting), and the numbers of `candidates` and `runs`.

    Raises:
        InputError: The study or an argument is wrong, the cluster cannot be reached, the folder is in use or holds
            something else, or every candidate of an algorithm has failed.
        OSError: The disk is full, or Ray does not start. What is stored is whole, and the same call resumes.
    """
    plan, folder = prepare_tuning(study, out, cpus, tracking_uri)
    return drive_tuning(plan, folder, address, cpus, tracking_uri, StudyObserver())


def prepare_tuning(
    study: PathLike, out: PathLike | None, cpus: int | None, tracking_uri: str | None
) -> tuple[TuningPlan, Path]:
    """Load and check a tuning, and choose its results folder."""
    check_arguments(None, cpus, tracking_uri)
    plan = load_tuning(find_study(study))
    return plan, Path("results", safe_name(plan.training.name)) if out is None else local_path(out)


def drive_tuning(
    plan: TuningPlan, out: Path, address: str | None, cpus: int | None, uri: str | None, observer: StudyObserver
) -> TuningResult:
    """Go through the races from their start. Steps whose runs are stored cost nothing, and so a tuning resumes."""
    if address:
        check_address(address)
    tuners = [AlgorithmTuner(algorithm, plan.budget, plan.seed) for algorithm in plan.algorithms]
    with explaining_full_disk(out), lock_folder(out, plan.training) as folder:
        store = StudyStore(folder)
        store.forget_failures(of_any_study=True)
        earlier_groups = store.index.group_ids
        steps = growing_studies(plan, tuners, RunRanker(folder.parts, indicator_settings({out: plan.training})))
        study = _first_unfinished(steps, store)
        _make_current(store, study)
        stored = store.done
        missing = plan.budget * len(tuners) - stored if stored < study.size else 0
        observer.planned(missing, stored, 0)
        with tracked(folder, uri):
            _complete(steps, store, rounds_on_ray(store, missing, address, cpus, observer))
            if earlier_groups - store.index.group_ids:
                warn(f"some stored runs are not part of this tuning; they are now in {out / SUPERSEDED}")
            failures = list(store.failures())
            _check_winners(tuners, store.index, failures)
            observer.finishing("Writing the findings")
            tuned = _write_findings(out, plan, tuners)
            observer.finishing("Logging to MLflow")
    return TuningResult(out, out / TUNED_STUDY, tuned, failures)


def _first_unfinished(steps: Iterator[Study], store: StudyStore) -> Study:
    """Pass over the steps whose runs are stored, up to the last."""
    for study in steps:
        if _lacks_runs(store, study):
            break
    return study


def _complete(later_steps: Iterator[Study], store: StudyStore, ray: AbstractContextManager[Rounds]) -> None:
    """Make the runs of the folder's step and of the later ones. Ray starts only if needed."""
    with ExitStack() as stack:
        rounds = None
        while True:
            if any(store.lacking()):
                rounds = rounds or stack.enter_context(ray)
                rounds.complete()
            if (following := next(later_steps, None)) is None:
                return
            _make_current(store, following)


def _lacks_runs(store: StudyStore, study: Study) -> bool:
    return any(store.index.lacking(study, study.groups().values()))


def _make_current(store: StudyStore, study: Study) -> None:
    """Make a step's study the folder's, and remove what was concluded from another."""
    out = store.folder.path
    if store.adopt(study) or _lacks_runs(store, study):
        (out / TUNED_STUDY).unlink(missing_ok=True)
        shutil.rmtree(out / FINDINGS, ignore_errors=True)
        ReportFolder(out / REPORT).clear()


def _check_winners(tuners: Iterable[AlgorithmTuner], run_index: RunIndex, failures: Sequence[str]) -> None:
    for tuner in tuners:
        if tuner.race.winner is None:
            labels = tuple(f" {tuner.label(candidate)} #" for candidate in tuner.race.candidates)
            example = next((f", as in {line}" for line in failures if any(label in line for label in labels)), "")
            raise InputError(f"{tuner.algorithm.label}: every candidate that was left has failed{example}")
        warn_of_overshoot([draft.group for draft in tuner.variant(tuner.race.winner).drafts], run_index)


def _write_findings(out: Path, plan: TuningPlan, tuners: Sequence[AlgorithmTuner]) -> list[TunedAlgorithm]:
    tuned = list(map(TunedAlgorithm.of, tuners))
    write_candidates(out / FINDINGS / "candidates.csv", tuners)
    write_importance(out / FINDINGS / "importance.csv", tuned)
    for number, (tuner, each) in enumerate(zip(tuners, tuned, strict=True), 1):
        figure = draw_candidates(tuner.race, each)
        for kind in ("svg", "pdf"):
            name = f"{number}-{safe_name(each.algorithm)}.{kind}"
            write_atomically(out / FINDINGS / name, rendered(figure, kind))
    write_tuned_study(out, plan.test, tuners)
    return tuned
