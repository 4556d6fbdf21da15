"""The a-posteriori evaluation of González-Rodríguez et al. (2010), section 3.3: a schedule under real durations."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjsp.inputs.settings import Settings
from fjsp.kernels.branch_and_bound import optimal_makespans
from fjsp.model.instance import Instance
from fjsp.model.least_lags import LeastLags
from fjsp.model.schedule import Orders
from fjsp.model.tfn import TFN, ZERO
from fjsp.study.schema import SampleCount, Seed

LOWER_BOUND = (
    "each sample's optimum on a small job shop; otherwise the longest job, the mean load, or a machine's load with the"
    " least time before and after it; of set-ups and transport only the least that no order avoids"
)
LATER_DATE = (
    "F later: the same, with each crisp due date 1.3 times as late, a reading inferred from the figures of"
    " González-Rodríguez et al. (2010)"
)
DEFAULT_SAMPLES = 1000
_LATER_FACTOR = 1.3
_MOST_OPERATIONS_SOLVED = 40
Samples = NDArray[np.float64]
SIMULATED_MEASURES = ("me_percent", "f_percent", "f_later_percent")


class SamplingSettings(Settings):
    """How many sets of durations are drawn, and from which seed."""

    samples: SampleCount | None
    seed: Seed = 0


class _Means(NamedTuple):
    """The four figures of a simulation that unpack as a tuple."""

    makespan: float
    lower_bound: float
    makespan_error: float
    """ME: by what share the makespan exceeds the lower bound."""
    feasibility_error: float | None
    """F: the share of due dates that are missed. None without due dates."""


class SimulationResult(_Means):
    """How a schedule fares under sampled durations, as means over the samples.

    The first four figures also unpack as a tuple.
    """

    later_feasibility_error: float | None = None
    """F with each crisp due date 1.3 times as late. None unless a due date is crisp."""
    bound_is_optimum: bool = False
    """Whether the lower bound is each sample's optimal makespan."""


@dataclass(frozen=True)
class SimulatedRun:
    """A row of `simulation.csv`: one stored run under sampled durations."""

    run_id: str
    instance: str
    algorithm: str
    block: str
    samples: int
    makespan: float
    lower_bound: float
    me_percent: float
    f_percent: float | None
    f_later_percent: float | None
    bound_is_optimum: bool


def is_small_job_shop(instance: Instance) -> bool:
    """Whether the shop is small and plain enough for each sample's optimum to be sought."""
    return instance.operation_count <= _MOST_OPERATIONS_SOLVED and not instance.features


class Realisations:
    """Crisp versions of an instance. Every schedule meets the same ones, so their differences are not chance."""

    def __init__(self, instance: Instance, samples: int, seed: int) -> None:
        rng = np.random.default_rng(seed)
        self._instance, self._samples, self._seed = instance, samples, seed
        self.durations = {
            step: {machine: _draw(time, samples, rng) for machine, time in options.items()}
            for step, options in instance.options_by_step().items()
        }
        self._windows = {machine: np.array(each, float) for machine, each in instance.windows.items()}

    @cached_property
    def optima(self) -> Samples | None:
        """Each sample's optimal makespan, if the shop is small and easy enough."""
        if not is_small_job_shop(self._instance):
            return None
        table = np.column_stack([each for options in self.durations.values() for each in options.values()])
        found = optimal_makespans(self._instance, table[:1] if self._instance.is_crisp else table)
        return None if found is None else np.resize(found, self._samples)

    @cached_property
    def lower_bounds(self) -> Samples:
        return self._simple_bounds() if self.optima is None else self.optima

    def _simple_bounds(self) -> Samples:
        """Return a lower bound for each sample.

        An operation takes its least time, and counts toward a machine's load only if it has no other. Its least set-up
        counts as work right before it.
        """
        bounds, heads, loads, tails = [], defaultdict(list), defaultdict(list), defaultdict(list)
        all_work, unit = np.zeros(self._samples), self._instance.extent.denominator
        lags = LeastLags(self._instance, lambda time: int(time.low * unit))
        for number, job in enumerate(self._instance.jobs, 1):
            route = [self.durations[number, step] for step in range(1, len(job.operations) + 1)]
            least = [np.min(list(options.values()), axis=0) for options in route]
            setups = [lags.setup(self._instance.kind(number, step), each) for step, each in enumerate(route, 1)]
            trips = np.cumsum([0, *map(lags.transport, route, route[1:])]) / unit
            ends = max(float(job.release), setups[0][1] / unit) + np.cumsum(least, axis=0) + trips[:, None]
            bounds.append(ends[-1])
            all_work += np.sum(least, axis=0)
            for (machine, *others), duration, end, (setup, _) in zip(route, least, ends, setups, strict=True):
                if not others:
                    heads[machine].append(end - duration - setup / unit)
                    loads[machine].append(duration + setup / unit)
                    tails[machine].append(ends[-1] - end)
        bounds += [np.min(heads[m], axis=0) + np.sum(loads[m], axis=0) + np.min(tails[m], axis=0) for m in loads]
        return np.asarray(np.max([*bounds, all_work / len(self._instance.used_machines)], axis=0))

    def job_ends(self, orders: Orders) -> dict[int, Samples]:
        """Return each job's end in each sample.

        The machines keep their orders, and each operation starts as soon as it can.
        """
        jobs = self._instance.jobs
        job_end = {number: np.full(self._samples, float(job.release)) for number, job in enumerate(jobs, 1)}
        machine_end = dict.fromkeys(orders, np.zeros(self._samples))
        machine_of = {operation: machine for machine, order in orders.items() for operation in order}
        last_on: dict[int, tuple[int, int]] = {}
        for job, step in _in_order(self.durations, orders):
            machine = machine_of[job, step]
            duration = self.durations[job, step][machine]
            longest = float(jobs[job - 1].operations[step - 1][machine].high)
            setup = self._instance.setup(machine, last_on.get(machine), (job, step))
            transport = self._instance.transport.get((machine_of.get((job, step - 1), 0), machine), ZERO)
            ready = job_end[job] + self._lag(transport, (job, step, 0))
            start = np.maximum(ready, machine_end[machine] + self._lag(setup, (job, step, 1)))
            last_on[machine] = job, step
            job_end[job] = machine_end[machine] = self._end(machine, start, duration, longest)
        return job_end

    def _lag(self, time: TFN, key: tuple[int, int, int]) -> Samples | float:
        """Draw an operation's set-up or transport. Whichever one a schedule gives it, the luck is the same."""
        if time.low == time.high:
            return float(time.low)
        return _draw(time, self._samples, np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key)))

    def _end(self, machine: int, start: Samples, duration: Samples, longest: float) -> Samples:
        end = start + duration
        windows = self._windows.get(machine, np.zeros((0, 2)))
        for down, up in windows[np.searchsorted(windows[:, 1], start.min(), side="right") :]:
            if max(end.max(), start.max() + longest) < down:
                break
            if self._instance.resumable:
                inside = (down <= start) & (start < up)
                end = np.where(inside, up + duration, np.where((start < down) & (end > down), end + up - down, end))
                start = np.where(inside, up, start)
            else:
                # Nobody knows the duration at the start, so the longest must fit.
                start = np.where((start < up) & (start + longest > down), up, start)
                end = start + duration
        return end

    def simulate(self, orders: Orders) -> SimulationResult:
        ends = self.job_ends(orders)
        makespans, bounds = np.max(list(ends.values()), axis=0), self.lower_bounds
        errors = np.divide(makespans - bounds, bounds, out=np.zeros_like(bounds), where=bounds > 0)
        means = float(makespans.mean()), float(bounds.mean()), max(0.0, round(float(errors.mean()), 14))
        simulation = SimulationResult(*means, self._share_missed(ends, 1))
        if any(len(due.numbers) == 1 for due in self._instance.due_dates):
            simulation.later_feasibility_error = self._share_missed(ends, _LATER_FACTOR)
        simulation.bound_is_optimum = self.optima is not None
        return simulation

    def _share_missed(self, ends: dict[int, Samples], crisp_factor: float) -> float | None:
        """Return the share of due dates that are missed.

        A flexible due date has a later date of its own, so only the crisp ones are multiplied.
        """
        dates = {
            number: float(job.due.numbers[-1]) * (crisp_factor if len(job.due.numbers) == 1 else 1)
            for number, job in enumerate(self._instance.jobs, 1)
            if job.due
        }
        # A crisp job that ends on its date must not miss it by the rounding of a sum.
        return float(np.mean([ends[job] > date * (1 + 1e-12) for job, date in dates.items()])) if dates else None


def _draw(time: TFN, samples: int, rng: np.random.Generator) -> Samples:
    """Draw durations from the triangular distribution that has the shape of the TFN."""
    low, mode, high = map(float, time)
    return rng.triangular(low, mode, high, samples) if low < high else np.full(samples, low)


def _in_order(operations: Iterable[tuple[int, int]], orders: Orders) -> Iterable[tuple[int, int]]:
    waits_for = {(job, step): [(job, step - 1)] if step > 1 else [] for job, step in operations}
    for order in orders.values():
        for earlier, later in pairwise(order):
            waits_for[later].append(earlier)
    return TopologicalSorter(waits_for).static_order()
