"""A locked results folder as the driver uses it: it knows its study, and which runs that lacks."""

from fjsp.results.claiming import store_study
from fjsp.results.folder import ResultsFolder
from fjsp.results.further_measures import fill_in_further_measures
from fjsp.results.run_index import RunIndex
from fjsp.results.superseding import match_study, open_writer
from fjsp.study.plan import Run, RunGroup, Study


class StudyStore:
    """Keeps a folder's study file and datasets in line with each other, while runs are added."""

    study: Study
    """The study that was adopted last, with any further runs that the folder has had."""

    def __init__(self, folder: ResultsFolder) -> None:
        self.folder, self.writer = folder, open_writer(folder)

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

    def lacking(self) -> list[Run]:
        """Return the runs that can be made now."""
        return list(self.index.lacking(self.study, self.groups))

    def adopt(self, study: Study) -> int:
        """Make a study the folder's, and return how many stored runs are set aside for that."""
        fill_in_further_measures(self.writer, study)
        self.study = self.folder.record.extended(study, self.index)
        store_study(self.folder.path, self.study)
        return self.end_round()

    def end_round(self) -> int:
        """Store what waits, and match the datasets to the groups that are known now. Returns the runs set aside."""
        self.writer.flush()
        set_aside, runs = match_study(self.writer, self.study), self.study.runs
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
        if ids:
            self.writer.remove(lambda runs: [run_id in ids for run_id in runs["run_id"].to_pylist()])
