"""The dispatching simulator in plain Python, straight from the formulas: the baseline, and the tests' reference."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from fjsp.model.instance import Instance
from fjsp.model.schedule import Orders

_COMPLETION, _RELEASE = range(2)
_KAPPA, _B, _SLACK_SCALE = "1.5", 1, 100
Priority = tuple[int, Any]
"""A tier, and an index within it. Tier 1 is an endless priority, and those below 0 are priorities of zero."""


def _inverse(denominator: Any, numerator: Any = 1) -> Priority:
    return (0, numerator / denominator) if denominator else (1, 1)


class PlainSimulator:
    """It counts in floats, or in whatever `number` makes."""

    def __init__(
        self,
        instance: Instance,
        job_rule: str,
        machine_rule: str,
        number: Callable[[Any], Any] = float,
        exp: Callable[[Any], Any] = math.exp,
    ) -> None:
        self.job_rule, self.machine_rule, self.number, self.exp = job_rule, machine_rule, number, exp
        jobs = dict(enumerate(instance.jobs, 1))
        self.routes = {
            key: [{machine: number(time.expected) for machine, time in options.items()} for options in job.operations]
            for key, job in jobs.items()
        }
        self.later_work = {
            key: [sum(sum(each.values()) / len(each) for each in route[step + 1 :]) for step in range(len(route))]
            for key, route in self.routes.items()
        }
        self.releases = {key: number(job.release) for key, job in jobs.items()}
        self.due = {key: number(job.due.corners[2]) for key, job in jobs.items() if job.due}

    def run(
        self, job_genes: Mapping[tuple[int, int], Any], machine_genes: Mapping[tuple[int, int, int], Any]
    ) -> Orders:
        """The genes go by (job, operation) and by (job, operation, machine). One that is missing is 1."""
        self.step, self.buffers, self.busy_until = dict.fromkeys(self.routes, 0), defaultdict(list), {}
        events = sorted((release, _RELEASE, job, 0) for job, release in self.releases.items())
        orders = defaultdict(list)
        while events:
            self.now, kind, job, freed = heapq.heappop(events)
            candidates = [freed]
            if kind == _COMPLETION:
                del self.busy_until[freed]
                self.step[job] += 1
            if self.step[job] < len(self.routes[job]):
                candidates.insert(0, self._choose_machine(job, machine_genes))
                self.buffers[candidates[0]].append(job)
            for machine in candidates:
                if machine not in self.busy_until and self.buffers[machine]:
                    taken = self._choose_job(machine, job_genes)
                    self.buffers[machine].remove(taken)
                    self.busy_until[machine] = self.now + self._length(taken, machine)
                    heapq.heappush(events, (self.busy_until[machine], _COMPLETION, taken, machine))
                    orders[machine].append((taken, self.step[taken] + 1))
        return dict(orders)

    def _choose_machine(self, job: int, genes: Mapping[tuple[int, int, int], Any]) -> int:
        def weighed(machine: int) -> Priority:
            tier, index = self._machine_priority(job, machine)
            return tier, index * genes.get((job, self.step[job] + 1, machine), 1)

        return max(self.routes[job][self.step[job]], key=weighed)

    def _choose_job(self, machine: int, genes: Mapping[tuple[int, int], Any]) -> int:
        def weighed(job: int) -> Priority:
            tier, index = self._job_priority(self.job_rule, job, machine)
            if self.due and job not in self.due and self.job_rule != "none":
                tier, index = _inverse(self._length(job, machine))
                tier -= 2
            return tier, index * genes.get((job, self.step[job] + 1), 1)

        waiting = self.buffers[machine]
        return max(sorted(waiting), key=weighed) if len(waiting) > 1 else waiting[0]

    def _length(self, job: int, machine: int) -> Any:
        return self.routes[job][self.step[job]][machine]

    def _work(self, job: int, machine: int) -> Any:
        return self._length(job, machine) + self.later_work[job][self.step[job]]

    def _job_priority(self, rule: str, job: int, machine: int) -> Priority:
        length, work, due = self._length(job, machine), self._work(job, machine), self.due.get(job, self.number(0))
        slack = due - self.now - work
        if rule == "slrpn+spt":
            return _inverse(length * (max(slack / (len(self.routes[job]) - self.step[job]), 0) + 1))
        if rule == "cr+spt":
            return _inverse(length and length * max((due - self.now) / work, 1))
        if rule == "atc":
            mean = sum(self._length(other, machine) for other in self.buffers[machine]) / len(self.buffers[machine])
            return _inverse(
                length, length and self.exp(-max(slack - _B * (work - length), 0) / (self.number(_KAPPA) * mean))
            )
        if rule == "slack":
            return 0, self.exp(-slack / _SLACK_SCALE)
        return _inverse(due) if rule == "edd" else (0, 1)

    def _machine_priority(self, job: int, machine: int) -> Priority:
        rule, buffer, length = self.machine_rule, self.buffers[machine], self._length(job, machine)
        if rule.startswith(("min-", "max-")):
            return self._by_due_dates(machine, *rule.split("-")[1:])
        if rule in ("pt", "ninq", "none"):
            return _inverse(self.number({"pt": length, "ninq": len(buffer) + 1, "none": 1}[rule]))
        queued = sum(self._length(other, machine) for other in buffer)
        if rule == "winq":
            return _inverse(queued)
        done_in = queued + self.busy_until.get(machine, self.now) - self.now + length
        return _inverse(done_in if rule == "winq+rpt+pt" else done_in * length)

    def _by_due_dates(self, machine: int, extent: str, measure: str) -> Priority:
        dated = [job for job in self.buffers[machine] if job in self.due]
        combine = {"min": min, "max": max, "total": sum}[extent]
        if not dated:
            return 1, 1
        if measure == "slack":
            return 0, self.exp(combine(self.due[job] - self.now - self._work(job, machine) for job in dated))
        if measure == "edd":
            date = combine(self.due[job] for job in dated)
            return (0, date) if date else (-1, 1)
        tiers, indices = zip(*(self._job_priority(measure, job, machine) for job in dated), strict=True)
        return (-1, 1) if max(tiers) else _inverse(combine(indices))
