"""Takes what comes back from the workers to the results folder."""

import os
import socket
from datetime import UTC, datetime
from time import monotonic, time

from fjsp.cluster.backlog import PendingRun
from fjsp.cluster.nodes import ClusterNodes
from fjsp.cluster.observer import StudyObserver
from fjsp.results.activity import StudyActivity, write_activity
from fjsp.results.checkpoints import CheckpointStore, RunProgress
from fjsp.results.datasets import tables_of
from fjsp.results.machines import record_machines
from fjsp.results.outcome import RunOutcome
from fjsp.results.writer import ResultsWriter, Tables
from fjsp.study.plan import Run

_LEAST_CHECKPOINT_SECONDS, _NOTE_SECONDS = 5.0, 2.0


class OutcomeRecorder:
    """Stores the outcomes and checkpoints that come back from the workers, and reports the progress."""

    def __init__(self, writer: ResultsWriter, missing: int, observer: StudyObserver) -> None:
        self._writer, self._missing, self._observer = writer, missing, observer
        self._checkpoints = CheckpointStore(writer.parts.root)
        self._unsaved: dict[str, PendingRun] = {}
        self._machines: dict[str, str] = {}
        self._cpus, self._noted = 0, -_NOTE_SECONDS
        self._done, self._first_end = 0, (0.0, 0)

    def checkpoint_interval(self, progress: RunProgress) -> float:
        """The seconds between a run's checkpoints.

        They are enough for the checkpoints of all CPUs to take about a tenth of the driver's time, at 100 MB/s.
        """
        return max(_LEAST_CHECKPOINT_SECONDS, self._cpus * (0.05 + progress.size / 1e7))

    def load(self, run: Run) -> RunProgress:
        return self._checkpoints.load(run.id)

    def advanced(self, work: PendingRun) -> None:
        self._unsaved[work.run.id] = work
        if not work.run.group.islands or monotonic() - work.saved >= self.checkpoint_interval(work.progress):
            self._save(work)

    def _save(self, work: PendingRun) -> None:
        self._checkpoints.save(work.run.id, work.progress)
        work.saved = monotonic()
        del self._unsaved[work.run.id]

    def arrived(self, run: Run, outcome: RunOutcome) -> None:
        self.finished(tables_of([(run, outcome)]))

    def failed(self, work: PendingRun, error: str) -> None:
        started = datetime.fromtimestamp(work.progress.started or time(), UTC)
        if work.run.id in self._unsaved:
            self._save(work)
        self.arrived(work.run, RunOutcome(started, error=error, node=work.node, pid=None))

    def finished(self, tables: Tables) -> None:
        if run_ids := tables["runs"]["run_id"].to_pylist():
            self._writer.add(tables)
            for run_id in self._unsaved.keys() & run_ids:
                del self._unsaved[run_id]
            self._done += len(run_ids)
            if self._done == len(run_ids):
                # The first runs have paid for compiling, so they say little about the rest.
                self._first_end = monotonic(), self._done
            self._observer.ended(len(run_ids), self._seconds_left())

    def _seconds_left(self) -> float | None:
        then, done = self._first_end
        return (monotonic() - then) / (self._done - done) * (self._missing - self._done) if self._done > done else None

    def tick(self, nodes: ClusterNodes) -> None:
        if nodes.machines != self._machines:
            self._machines = dict(nodes.machines)
            record_machines(self._writer.parts.root, self._machines)
        self._writer.write_what_is_due()
        if monotonic() - self._noted >= _NOTE_SECONDS:
            self._checkpoints.discard(self._writer.run_index.has_succeeded)
            self._cpus, self._noted = nodes.cpus, monotonic()
            self._observer.connected(self._cpus)
            activity = StudyActivity(socket.gethostname(), os.getpid(), self._cpus, nodes.names, self._seconds_left())
            write_activity(self._writer.parts.root, activity)

    def flush(self) -> None:
        self._writer.flush()
        self._checkpoints.discard(self._writer.run_index.has_succeeded)

    def keep_all(self) -> None:
        self.flush()
        for work in list(self._unsaved.values()):
            self._save(work)
