"""Plain-Python decoders: from a sequence of job numbers to machine orders.

The k-th time that a job stands in the sequence means its k-th operation.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from fjsp.inputs.errors import InputError, unknown
from fjsp.model.instance import Instance
from fjsp.model.schedule import Orders, ScheduledOperation, run_after
from fjsp.model.tfn import TFN, MaxRule, no_later


class _ScheduleBuilder:
    """A schedule under construction."""

    def __init__(self, instance: Instance, rule: MaxRule) -> None:
        self.instance, self.rule = instance, rule
        self.slots: dict[int, list[ScheduledOperation]] = defaultdict(list)
        self._latest: dict[int, ScheduledOperation] = {}

    def job_end(self, job: int) -> TFN:
        return self._latest[job].end if job in self._latest else TFN.crisp(self.instance.jobs[job - 1].release)

    def trial(self, job: int, position: int | None = None) -> ScheduledOperation:
        """The job's next operation if it took this position on its machine; by default, the last."""
        latest = self._latest.get(job)
        step = latest.operation + 1 if latest else 1
        machine = next(iter(self.instance.jobs[job - 1].operations[step - 1]))
        position = len(self.slots[machine]) if position is None else position
        before = self.slots[machine][position - 1] if position else None
        times = run_after(self.instance, self.rule, (job, step, machine), latest, before)
        return ScheduledOperation(job, step, machine, position + 1, *times)

    def fits_before(self, slot: ScheduledOperation, follower: ScheduledOperation) -> bool:
        setup = self.instance.setup(slot.machine, (slot.job, slot.operation), (follower.job, follower.operation))
        return no_later(self.rule, slot.end + setup, follower.start)

    def place(self, job: int, position: int | None = None) -> None:
        slot = self._latest[job] = self.trial(job, position)
        self.slots[slot.machine].insert(slot.position - 1, slot)


def _append(builder: _ScheduleBuilder, sequence: Sequence[int]) -> None:
    for job in sequence:
        builder.place(job)


def _insertion(builder: _ScheduleBuilder, sequence: Sequence[int]) -> None:
    for job in sequence:
        gaps = (
            position
            for position, follower in enumerate(builder.slots[builder.trial(job).machine])
            # What is over when the job is ready may be its own predecessor: with zero durations, a cycle.
            if not no_later(builder.rule, follower.end, builder.job_end(job))
            and builder.fits_before(builder.trial(job, position), follower)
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
    if instance.permutation:
        if decoder != "append":
            raise InputError(f"with one job order the decoder must be append, since {decoder} could let a job overtake")
        if len(sequence) == len(instance.jobs):
            sequence = [job for job in sequence for _ in instance.jobs[0].operations]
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
