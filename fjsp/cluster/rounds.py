"""Runs on Ray all that a folder lacks. Each round may complete a mean that further blocks wait for."""

from contextlib import suppress

from fjsp.cluster.backlog import RunBacklog
from fjsp.cluster.batches import run_plain
from fjsp.cluster.connection import ray_session
from fjsp.cluster.island_runs import IslandRunScheduler
from fjsp.cluster.observer import StudyObserver
from fjsp.cluster.recorder import OutcomeRecorder
from fjsp.processes import uninterrupted
from fjsp.results.superseding import forget_failures, match_study
from fjsp.results.writer import ResultsWriter
from fjsp.study.plan import RunGroup, Study


def run_rounds(
    study: Study, writer: ResultsWriter, missing: int, address: str | None, cpus: int | None, observer: StudyObserver
) -> None:
    recorder = OutcomeRecorder(writer, missing, observer)

    def backlog_of(groups: list[RunGroup]) -> RunBacklog:
        count = sum(1 for _ in writer.run_index.lacking(study, groups))
        return RunBacklog(writer.run_index.lacking(study, groups), count, recorder)

    with ray_session(address, cpus) as nodes:
        forget_failures(writer, study)
        recorder.tick(nodes)
        try:
            while any(writer.run_index.lacking(study, groups := list(study.groups(writer.run_index).values()))):
                run_plain(backlog_of([group for group in groups if not group.islands]), nodes, recorder)
                # Hosts hold their CPUs, so they start only when the tasks are through.
                most_islands = max((group.islands.count for group in groups if group.islands), default=0)
                IslandRunScheduler(
                    backlog_of([group for group in groups if group.islands]), most_islands, nodes, recorder
                ).run()
                recorder.flush()
                match_study(writer, study)
        except OSError:
            with uninterrupted(), suppress(OSError):
                recorder.keep_all()
            raise
        except BaseException:
            with uninterrupted():
                recorder.keep_all()
            raise
