"""Runs on Ray all that a folder lacks. Each round may complete a mean that further blocks wait for."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from fjsp.cluster.backlog import RunBacklog
from fjsp.cluster.batches import run_plain
from fjsp.cluster.connection import ray_session
from fjsp.cluster.hosts import IslandHostPool
from fjsp.cluster.island_runs import IslandRunScheduler
from fjsp.cluster.monitor import ProgressMonitor
from fjsp.cluster.observer import StudyObserver
from fjsp.cluster.recorder import OutcomeRecorder
from fjsp.cluster.remaining import in_order_of_making
from fjsp.processes import uninterrupted
from fjsp.results.study_store import StudyStore
from fjsp.study.plan import RunGroup


class RayRunner:
    """Makes runs on a Ray that is connected."""

    def __init__(self, store: StudyStore, hosts: IslandHostPool, recorder: OutcomeRecorder) -> None:
        self._store, self._hosts, self._recorder = store, hosts, recorder

    def complete(self) -> None:
        """Make and store all the runs of a study that the folder lacks."""
        store, hosts, recorder = self._store, self._hosts, self._recorder

        def backlog_of(groups: list[RunGroup]) -> RunBacklog:
            count = sum(1 for _ in store.index.lacking(study, groups))
            return RunBacklog(in_order_of_making(study, groups, store.index), count, recorder)

        while store.lacking():
            study, groups = store.study, store.groups
            recorder.begin_round(study)
            if plain := backlog_of([group for group in groups if not group.islands]):
                # Hosts hold their CPUs, so there are none while tasks run.
                hosts.resize(0)
                run_plain(plain, hosts.nodes, recorder)
            most_islands = max((group.islands.count for group in groups if group.islands), default=0)
            on_islands = backlog_of([group for group in groups if group.islands])
            IslandRunScheduler(on_islands, most_islands, hosts, recorder).run()
            recorder.flush()
            store.end_round()


@contextmanager
def ray_runner(
    store: StudyStore, missing: int, address: str | None, cpus: int | None, observer: StudyObserver
) -> Iterator[RayRunner]:
    """Be connected to Ray while the block runs. However it ends, what has come back from the workers is stored."""
    recorder = OutcomeRecorder(store.writer, ProgressMonitor(store.folder.path, missing, observer))
    with ray_session(address, cpus) as nodes, closing(IslandHostPool(nodes)) as hosts:
        recorder.tick(nodes)
        try:
            yield RayRunner(store, hosts, recorder)
        except OSError:
            with uninterrupted(), suppress(OSError):
                recorder.keep_all()
            raise
        except BaseException:
            with uninterrupted():
                recorder.keep_all()
            raise
        recorder.monitor.finish(nodes)
