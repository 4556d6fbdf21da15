"""Plain-Python decoders: from a sequence of job numbers to machine orders.

The k-th time that a job stands in the sequence means its k-th operation.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fjsp.inputs.errors import InputError, unknown
from fjsp.model.instance import Instance
from fjsp.model.schedule import Orders, run_from
from fjsp.model.tfn import TFN, ZERO, MaxRule, maximum, no_later


class _Slot(NamedTuple):
    """An operation with its machine and its times."""

    job: int
    operation: int
    machine: int
    start: TFN
    end: TFN


class _ScheduleBuilder:
    """A schedule under construction."""

    def __init__(self, instance: Instance, rule: MaxRule) -> None:
        self.instance, self.rule = instance, rule
        self.slots: dict[int, list[_Slot]] = defaultdict(list)
        self.ready = {number: TFN.crisp(job.release) for number, job in enumerate(instance.jobs, 1)}
        self.done = dict.fromkeys(self.ready, 0)

    def next_operation(self, job: int) -> tuple[int, TFN]:
        """Return the machine and the duration of a job's next operation."""
        return next(iter(self.instance.jobs[job - 1].operations[self.done[job]].items()))

    def trial(self, job: int, position: int | None = None) -> _Slot:
        """The job's next operation if it took this position on its machine; by default, the last."""
        machine, length = self.next_operation(job)
        position = len(self.slots[machine]) if position is None else position
        free = self.slots[machine][position - 1].end if position else ZERO
        start, end = run_from(self.instance, machine, maximum(self.rule, self.ready[job], free), length)
        return _Slot(job, self.done[job] + 1, machine, start, end)

    def place(self, job: int, position: int | None = None) -> None:
        slot = self.trial(job, position)
        self.slots[slot.machine].insert(len(self.slots[slot.machine]) if position is None else position, slot)
        self.ready[job], self.done[job] = slot.end, slot.operation


def _append(builder: _ScheduleBuilder, sequence: Sequence[int]) -> None:
    for job in sequence:
        builder.place(job)


def _insertion(builder: _ScheduleBuilder, sequence: Sequence[int]) -> None:
    for job in sequence:
        gaps = (
            position
            for position, follower in enumerate(builder.slots[builder.next_operation(job)[0]])
            # What is over when the job is ready may be its own predecessor: with zero durations, a cycle.
            if not no_later(builder.rule, follower.end, builder.ready[job])
            and no_later(builder.rule, builder.trial(job, position).end, follower.start)
        )
        builder.place(job, next(gaps, None))


def _giffler_thompson(builder: _ScheduleBuilder, sequence: Sequence[int]) -> None:
    """Build an active schedule as in González-Rodríguez, Vela and Puente (2010), Fig. 3."""
    waiting = list(sequence)
    while waiting:
        # A job's first remaining entry is its next operation, so these come leftmost first.
        trials = [builder.trial(job) for job in dict.fromkeys(waiting)]
        first = min(trials, key=lambda trial: (trial.end.low, trial.job))
        rivals = (trial for trial in trials if trial.machine == first.machine)
        chosen = next(t for t in rivals if t is first or not no_later("componentwise", first.end, t.start))
        builder.place(chosen.job)
        waiting.remove(chosen.job)


DECODERS: dict[str, Callable[[_ScheduleBuilder, Sequence[int]], None]] = {
    "append": _append,
    "insertion": _insertion,
    "gt": _giffler_thompson,
}


def decode(instance: Instance, sequence: Sequence[int], decoder: str, rule: MaxRule) -> Orders:
    if decoder not in DECODERS:
        raise unknown("decoder", decoder, DECODERS)
    if "alternative machines" in instance.features:
        raise InputError(f"{instance.name} has alternative machines, and an order of jobs does not choose among them")
    _check_sequence(instance, sequence)
    builder = _ScheduleBuilder(instance, rule)
    DECODERS[decoder](builder, sequence)
    return {machine: [(slot.job, slot.operation) for slot in slots] for machine, slots in builder.slots.items()}


def _check_sequence(instance: Instance, sequence: Sequence[int]) -> None:
    counts = Counter(sequence)
    for number in counts:
        if not 1 <= number <= len(instance.jobs):
            raise InputError(f"order: there is no job {number}; {instance.name} has jobs 1 to {len(instance.jobs)}")
    for number, job in enumerate(instance.jobs, 1):
        if counts[number] != len(job.operations):
            raise InputError(
                f"order: job {number} must stand once for each of its {len(job.operations)} operations,"
                f" and stands {counts[number]} time(s)"
            )
