"""One island run, for `solve`."""

from dataclasses import dataclass

from fjsp.cluster.backlog import Backlog, Work
from fjsp.cluster.connection import ray_session
from fjsp.cluster.island_runs import Fleet
from fjsp.cluster.nodes import Nodes
from fjsp.cluster.pickling import shipping
from fjsp.extend.faults import OwnCodeError
from fjsp.inputs.errors import InputError
from fjsp.model.result import Result
from fjsp.model.schedule import ScheduleError
from fjsp.results.checkpoints import Progress
from fjsp.results.outcome import Outcome
from fjsp.search.islands.settings import Islands
from fjsp.search.running import OnProgress
from fjsp.search.task import Task
from fjsp.study.plan import Group, Run


@dataclass(frozen=True)
class _SeededRun(Run):
    given_seed: int

    @property
    def seed(self) -> int:
        return self.given_seed


@dataclass
class _Listener:
    """Stands where a study has its folder."""

    on_progress: OnProgress
    result: Result | None = None

    def load(self, run: Run) -> Progress:
        return Progress()

    def advanced(self, work: Work) -> None:
        self.on_progress(work.run.group.task.stop.progress(work.progress.checkpoint.tally.spent))

    def failed(self, work: Work, error: str) -> None:
        kind, _, cause = error.partition(": ")
        for known in (ScheduleError, InputError, OwnCodeError):
            if kind == known.__name__:
                raise known(cause)
        raise OSError(f"the run kept failing: {error}")

    def arrived(self, run: Run, outcome: Outcome) -> None:
        self.result = outcome.result
        self.on_progress(1.0)

    def tick(self, nodes: Nodes) -> None:
        pass


def solve_on_islands(task: Task, islands: Islands, seed: int, cpus: int, on_progress: OnProgress | None) -> Result:
    run = _SeededRun(Group("", "", task, islands, 0, ""), 1, seed)
    listener = _Listener(on_progress or (lambda _: None))
    with ray_session(None, cpus) as nodes, shipping(task):
        Fleet(Backlog(iter([run]), 1, listener), islands.count, nodes, listener).run()
    assert listener.result
    return listener.result
