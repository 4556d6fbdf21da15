"""One island run, for `solve`."""

from contextlib import closing
from dataclasses import dataclass
from time import monotonic

from fjsp.cluster.backlog import PendingRun, RunBacklog
from fjsp.cluster.compile_notices import read_notices
from fjsp.cluster.connection import ray_session
from fjsp.cluster.hosts import IslandHostPool
from fjsp.cluster.island_runs import IslandRunScheduler
from fjsp.cluster.pickling import pickled_by_value
from fjsp.extend.faults import OwnCodeError
from fjsp.inputs.errors import InputError
from fjsp.model.result import Result
from fjsp.model.schedule import ScheduleError
from fjsp.results.outcome import RunOutcome
from fjsp.search.compiling import announce_compiling
from fjsp.search.islands.settings import IslandSettings
from fjsp.search.running import OnProgress
from fjsp.search.task import SearchTask
from fjsp.study.plan import Run, RunGroup

_NOTICE_SECONDS = 0.5


@dataclass(frozen=True)
class _SeededRun(Run):
    """A run whose seed the caller has chosen."""

    given_seed: int

    @property
    def seed(self) -> int:
        return self.given_seed


def _result_of(outcome: RunOutcome) -> Result:
    if outcome.result:
        return outcome.result
    kind, _, cause = str(outcome.error).partition(": ")
    for known in (ScheduleError, InputError, OwnCodeError):
        if kind == known.__name__:
            raise known(cause)
    raise OSError(f"the run kept failing: {outcome.error}")


def solve_on_islands(
    task: SearchTask, islands: IslandSettings, seed: int, cpus: int, on_progress: OnProgress | None
) -> Result:
    run = _SeededRun(RunGroup("", "", task, islands, 0, ""), 1, seed)
    backlog, notices_due = RunBacklog(iter([PendingRun(run)]), 1), 0.0
    on_progress = on_progress or (lambda _: None)
    with ray_session(None, cpus) as nodes, pickled_by_value(task), closing(IslandHostPool(nodes)) as hosts:
        for arrivals in IslandRunScheduler(backlog, islands.count, hosts).run():
            for _, progress in arrivals.checkpoints:
                on_progress(task.stop.progress(progress.checkpoint.tally.spent))
            if monotonic() >= notices_due:
                notices_due = monotonic() + _NOTICE_SECONDS
                announce_compiling(bool(read_notices()))
        # The scheduler stops once the run has ended, so the last arrivals have its outcome.
        result = _result_of(arrivals.outcomes[0][1])
        on_progress(1.0)
    return result
