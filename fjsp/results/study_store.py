"""A locked results folder as the driver uses it: it knows which runs its study lacks, and stores those that arrive."""

from collections.abc import Iterator, Mapping
from time import monotonic

from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import CheckpointStore, RunProgress, checkpoint_interval
from fjsp.results.claiming import store_study
from fjsp.results.folder import ResultsFolder
from fjsp.results.further_measures import fill_in_further_measures
from fjsp.results.machines import record_machines
from fjsp.results.run_index import RunIndex
from fjsp.results.superseding import match_study, open_writer
from fjsp.study.plan import Run, RunGroup, Study

_TIDYING_SECONDS = 2.0


class StudyStore:
    """Keeps a folder's study file, datasets and checkpoints in line with each other, while runs are added."""

    study: Study
    """The study that was adopted last, with any further runs that the folder has had."""

    def __init__(self, folder: ResultsFolder) -> None:
        self.folder, self.writer = folder, open_writer(folder)
        self._checkpoints = CheckpointStore(folder.path)
        self._unsaved: dict[str, RunProgress] = {}
        self._saved_at: dict[str, float] = {}
        self._machines: dict[str, str] = {}
        self._tidying_due = 0.0

    @property
    def index(self) -> RunIndex:
        return self.writer.run_index

    @property
    def groups(self) -> list[RunGroup]:
        """The study's groups that wait for no mean."""
        return list(self.study.groups(self.index).values())

    @property
    def done(self) -> int:
        return self.index.done(self.study, self.groups)

    def lacking(self) -> Iterator[Run]:
        """Yield the runs that can be made now."""
        return self.index.lacking(self.study, self.groups)

    def begun(self) -> list[tuple[Run, RunProgress]]:
        """Load the checkpoints of the runs that can be made now."""
        ids = self._checkpoints.run_ids
        loaded = [(run, self._checkpoints.load(run.id)) for run in (self.lacking() if ids else ()) if run.id in ids]
        return [(run, progress) for run, progress in loaded if progress.started]

    def failures(self) -> Iterator[str]:
        """Yield a line for each run that has failed, and each group that could not start for that reason."""
        yield from (f"{run.title}: {error}" for run, error in self.index.planned_failures(self.study))
        groups = self.study.groups(self.index)
        for draft in (draft for draft in self.study.drafts if draft not in groups):
            yield f"{draft.group.title}: not run, since runs are missing for mean({', '.join(draft.sources)})"

    def add(self, arrivals: Arrivals, cpus: int, machines: Mapping[str, str]) -> None:
        """Take in what has come back from the workers, and write what is due."""
        self._unsaved |= {run.id: progress for run, progress in arrivals.checkpoints}
        for tables in arrivals.ended():
            self.writer.add(tables)
            for run_id, status in zip(*tables["runs"].select(["run_id", "status"]).to_pydict().values(), strict=True):
                self._saved_at.pop(run_id, None)
                # A failed run is retried from its checkpoint.
                if (progress := self._unsaved.pop(run_id, None)) and status != "ok":
                    self._checkpoints.save(run_id, progress)
        for run, progress in arrivals.checkpoints:
            # Islands return more often than it pays to write.
            waited = monotonic() - self._saved_at.setdefault(run.id, monotonic())
            if not run.group.islands or waited >= checkpoint_interval(progress, cpus):
                self._save(run.id)
        if machines != self._machines:
            self._machines = dict(machines)
            record_machines(self.folder.path, machines)
        self.writer.write_what_is_due()
        if monotonic() >= self._tidying_due:
            self._checkpoints.discard(self.index.has_succeeded)
            self._tidying_due = monotonic() + _TIDYING_SECONDS

    def _save(self, run_id: str) -> None:
        self._checkpoints.save(run_id, self._unsaved[run_id])
        self._saved_at[run_id] = monotonic()
        del self._unsaved[run_id]

    def flush(self) -> None:
        """Write all that has arrived."""
        self.writer.flush()
        for run_id in list(self._unsaved):
            self._save(run_id)
        self._checkpoints.discard(self.index.has_succeeded)

    def discard_stale_checkpoints(self) -> None:
        current = {group.id for group in self.groups}
        self._checkpoints.discard(lambda group, number: group not in current or self.index.has_succeeded(group, number))

    def adopt(self, study: Study) -> int:
        """Make a study the folder's, and return how many stored runs are set aside for that."""
        fill_in_further_measures(self.writer, study)
        self.study = self.folder.record.extended(study, self.index)
        store_study(self.folder.path, self.study)
        return self.end_round()

    def end_round(self) -> int:
        """Store what waits, and match the datasets to the groups that are known now. Returns the runs set aside."""
        self.flush()
        set_aside, runs = match_study(self.writer, self.study).set_aside, self.study.runs
        # Relabelling renames checkpoints too.
        self._checkpoints = CheckpointStore(self.folder.path)
        self.study = self.folder.record.extended(self.study, self.index)
        if self.study.runs != runs:
            store_study(self.folder.path, self.study)
        return set_aside

    def forget_failures(self, of_any_study: bool = False) -> None:
        """Remove the study's failed runs from the datasets, so that they are tried again."""
        if of_any_study:
            ids = {f"{group}-{replication}" for group, replication in self.index.failures}
        else:
            ids = {run.id for run, _ in self.index.planned_failures(self.study)}
        self.writer.remove("run_id", ids)
