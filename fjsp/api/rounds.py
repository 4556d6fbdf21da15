"""The loop of a study: the cluster makes the runs that the folder lacks, and the folder stores what comes back."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic, thread_time

from fjsp.api.observer import StudyObserver
from fjsp.cluster.runner import RayRunner, ray_runner
from fjsp.cluster.time_left import TimeLeftEstimator
from fjsp.processes import uninterrupted
from fjsp.results.activity import write_activity
from fjsp.results.arrivals import Arrivals
from fjsp.results.study_store import StudyStore

_SHORTEST_PAUSE, _LONGEST_PAUSE, _SHARE_OF_DRIVER = 1.0, 20.0, 0.01
_LAST_STEP = "Writing the tables and logging to MLflow"


class Rounds:
    """Makes a folder's runs in rounds, of which each may complete a mean that further blocks wait for."""

    def __init__(self, store: StudyStore, runner: RayRunner, missing: int, observer: StudyObserver) -> None:
        self._store, self._runner, self._observer = store, runner, observer
        self._time_left, self._note_due = TimeLeftEstimator(missing), 0.0

    def complete(self) -> None:
        """Make and store all the runs that the folder's study lacks."""
        store, nodes = self._store, self._runner.nodes
        while any(store.lacking()):
            begun = store.begun()
            self._time_left.plan(store.study, store.index, monotonic())
            self._time_left.note(Arrivals(checkpoints=begun), nodes.cpus, monotonic())
            for arrivals in self._runner.make(store.study, store.index, {run.id: each for run, each in begun}):
                store.add(arrivals, nodes.cpus, nodes.machines)
                self._show_progress(arrivals)
            store.end_round()

    def _show_progress(self, arrivals: Arrivals) -> None:
        """Tell the display and `fjsp status` each second, or less often where that would burden the driver."""
        self._time_left.note(arrivals, self._runner.nodes.cpus, monotonic())
        if ended := sum(len(tables["runs"]) for tables in arrivals.ended()):
            self._observer.ended(ended)
        if monotonic() < self._note_due:
            return
        cpu_began, activity = thread_time(), self._runner.activity()
        if activity.compiling:
            self._time_left.pause(monotonic())
        if left := self._time_left.estimate(activity.cpus, monotonic()):
            activity = activity.with_time_left(left.least, None if activity.compiling else left.most)
        pause = (thread_time() - cpu_began) / _SHARE_OF_DRIVER
        self._note_due = monotonic() + min(max(_SHORTEST_PAUSE, pause), _LONGEST_PAUSE)
        write_activity(self._store.folder.path, activity)
        self._observer.noted(activity)


@contextmanager
def rounds_on_ray(
    store: StudyStore, missing: int, address: str | None, cpus: int | None, observer: StudyObserver
) -> Iterator[Rounds]:
    """Be connected to Ray while the block runs. However it ends, what has come back from the workers is stored."""
    with ray_runner(address, cpus) as runner:
        try:
            yield Rounds(store, runner, missing, observer)
        except BaseException as error:
            # After a full disk, the first error is the one to tell.
            with uninterrupted(), suppress(*[OSError] * isinstance(error, OSError)):
                store.flush()
            raise
        write_activity(store.folder.path, runner.activity()._replace(step=_LAST_STEP, compiling=()))
        observer.finishing("Leaving Ray")
