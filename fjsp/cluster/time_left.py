"""The time until a study's last run ends, as a range. It knows nothing of Ray, and is told the time."""

from collections import Counter, defaultdict
from typing import NamedTuple

from fjsp.results.arrivals import Arrivals
from fjsp.results.checkpoints import LEAST_CHECKPOINT_SECONDS
from fjsp.results.run_index import RunIndex
from fjsp.study.plan import RunGroup, Study

_MARGIN = 1.25
"""For runs of uneven length, and a machine whose load changes."""
_Kind = tuple[str, ...]


class TimeLeft(NamedTuple):
    """The least and the most seconds that are expected. There is no most while some run's length is unknown."""

    least: float
    most: float | None


class TimeLeftEstimator:
    """Takes each run to be as long as the others of its kind, and shares the sum among the CPUs.

    A kind is an algorithm on an instance or a family, and a whole tuning is one. Work is in seconds times CPUs.
    """

    def __init__(self, missing: int) -> None:
        self._missing = missing
        self._kinds: dict[str, _Kind] = {}
        self._examples: dict[_Kind, RunGroup] = {}
        self._left, self._ended = Counter[_Kind](), Counter[_Kind]()
        self._ended_work = defaultdict[_Kind, float](float)
        self._begun = defaultdict[_Kind, dict[str, tuple[float, float | None]]](dict)
        """The work so far of the runs that have a checkpoint, and the share of its limit that each has used."""
        self._last_arrival = self._available_work = 0.0

    def plan(self, study: Study, stored: RunIndex, now: float) -> None:
        """Begin a round, or a step of a tuning."""
        groups, self._left, self._last_arrival = study.groups(stored), Counter(), now
        for draft in study.drafts:
            group = groups.get(draft, draft.group)
            kind = self._kinds[group.id] = () if study.raced_runs else group.kind
            self._left[kind] += sum(1 for _ in stored.lacking(study, [group]))
            # Until a mean is known, a stand-in holds the place of the limit.
            if draft in groups or not draft.stop:
                self._examples[kind] = group
        if study.raced_runs:
            self._left[()] = max(self._left[()], self._missing - self._ended[()])

    def note(self, arrivals: Arrivals, cpus: int, now: float) -> None:
        for run, progress in arrivals.checkpoints:
            kind = self._kinds[run.group.id]
            work = progress.checkpoint.tally.spent.seconds * arrivals.hosts.get(run.id, self._width(kind, cpus))
            self._begun[kind][run.id] = work, progress.share_of(run.group.task.stop)
        for tables in (ended := arrivals.ended()):
            for row in tables["runs"].select(["run_id", "group_id", "seconds"]).to_pylist():
                self._left[kind := self._kinds[row["group_id"]]] -= 1
                self._begun[kind].pop(row["run_id"], None)
                if row["seconds"] is not None:
                    self._ended[kind] += 1
                    self._ended_work[kind] += row["seconds"] * arrivals.hosts.get(row["run_id"], 1)
        if ended or arrivals.checkpoints:
            # The first runs also pay for starting workers, which tells nothing of later ones.
            is_warm = self._ended.total() > cpus
            self._available_work = self._available_work + cpus * (now - self._last_arrival) if is_warm else self._done()
            self._last_arrival = now

    def pause(self, now: float) -> None:
        """Leave out the time since the last arrival, since it went into compiling."""
        self._last_arrival = now

    def estimate(self, cpus: int, now: float) -> TimeLeft | None:
        """Return the time left on so many CPUs, or None if nothing tells."""
        work, longest, tail, is_known = 0.0, 0.0, 0.0, True
        for kind, count in (+self._left).items() if cpus else ():
            if (length := self._length(kind, cpus)) is None:
                is_known = False
                continue
            left = max(0.0, count * length - sum(done for done, _ in self._begun[kind].values()))
            work, width = work + left, self._width(kind, cpus)
            longest = max(longest, left / count / width)
            # The last run may start when the other CPUs have nothing more to do.
            tail = max(tail, min(left, length) * (1 / width - 1 / cpus))
        if not work:
            return None
        # Setting a run up, checking it and sending it back are not part of its seconds.
        overhead = max(0.0, self._available_work - self._done()) / max(1, self._ended.total())
        # The runs under way have got further than their last word says.
        shared = max(longest, work / cpus - min(tail, LEAST_CHECKPOINT_SECONDS))
        least = max(0.0, shared - (now - self._last_arrival)) / _MARGIN
        most = ((work + overhead * self._left.total()) / cpus + tail) * _MARGIN
        return TimeLeft(least, most if is_known else None)

    def _done(self) -> float:
        return sum(self._ended_work.values()) + sum(done for runs in self._begun.values() for done, _ in runs.values())

    def _width(self, kind: _Kind, cpus: int) -> int:
        islands = self._examples[kind].islands
        return min(islands.count, cpus) if islands else 1

    def _length(self, kind: _Kind, cpus: int) -> float | None:
        """Return the mean work of the runs that have ended or have a checkpoint, or else that of a time limit."""
        expected = [done / share for done, share in self._begun[kind].values() if share]
        if count := self._ended[kind] + len(expected):
            return (self._ended_work[kind] + sum(expected)) / count
        task = self._examples[kind].task if kind in self._examples else None
        if task and task.stop.seconds and (task.algorithm.solver or len(task.stop.limits) == 1):
            return task.stop.seconds * self._width(kind, cpus)
        return None
