"""Makes an instance from another: fuzzy durations, due dates, weights, set-ups or periodic maintenance."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from typing import Annotated

import numpy as np
from pydantic import Field

from fjsp.inputs.errors import InputError, warn
from fjsp.inputs.settings import Real, Settings
from fjsp.instances.layouts.numbers import DECIMALS, LARGEST, exact
from fjsp.instances.maintenance import PeriodicWindow, with_maintenance
from fjsp.model.due import DueDate
from fjsp.model.instance import Instance, MaintenanceWindow
from fjsp.model.problem import note_dates_without_lags
from fjsp.model.setups import Kind, SetupKey
from fjsp.model.tfn import TFN, Exact

_Length = Annotated[Real, Field(ge=10**-DECIMALS, le=LARGEST)]
_MOST_SETUPS = 1_000_000


class _RandomTimes:
    """Draws times with no more decimals than the instance's most likely durations have."""

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        finest = math.lcm(*(time.mode.denominator for time in instance.durations))
        self._per_unit = next(10**digits for digits in range(DECIMALS + 1) if 10**digits % finest == 0)
        self._rng = rng

    def between(self, least: Exact, most: Exact) -> Exact:
        first, last = math.ceil(least * self._per_unit), math.floor(most * self._per_unit)
        return exact(Fraction(first + int(self._rng.random() * (last - first + 1)), self._per_unit))


class FuzzifySettings(Settings):
    """The settings of the generator `fuzzify`."""

    spread: Annotated[Real, Field(ge=0, le=2)] = 0.3


def fuzzify(instance: Instance, settings: FuzzifySettings, rng: np.random.Generator) -> Instance:
    """Make durations fuzzy as González-Rodríguez et al. (2010) do in section 5: symmetric, and at most `spread` times
    the mode wide.
    """
    if instance.maintenance:
        raise InputError("fuzzify before adding maintenance, whose windows are laid out for the durations")
    grid = _RandomTimes(instance, rng)

    def fuzzy(mode: Exact) -> TFN:
        reach = grid.between(0, mode * Fraction(exact(settings.spread), 2))
        return TFN(mode - reach, mode, mode + reach)

    made = instance.with_durations(lambda time: fuzzy(time.mode))
    if settings.spread and made.is_crisp:
        warn(f"fuzzify left {instance.name} crisp: its durations are too short for a spread of {settings.spread}")
    return made


def add_due_dates(instance: Instance, _: Settings, rng: np.random.Generator) -> Instance:
    if "alternative machines" in instance.features:
        raise InputError("the rule needs each machine's load, which alternative machines leave open")
    note_dates_without_lags(instance)
    grid = _RandomTimes(instance, rng)
    jobs = (
        replace(job, due=DueDate((each + grid.between(Fraction(others, 2), others),)))
        for job, (each, others) in zip(instance.jobs, _work(instance), strict=True)
    )
    return replace(instance, jobs=tuple(jobs))


def _work(instance: Instance) -> Iterator[tuple[Exact, Exact]]:
    """For each job: its end if it were alone, and the most work by others on one of its machines."""
    routes = [[(m, time.mode) for each in job.operations for m, time in each.items()] for job in instance.jobs]
    load: dict[int, Exact] = defaultdict(int)
    for machine, mode in (step for route in routes for step in route):
        load[machine] += mode
    for job, route in zip(instance.jobs, routes, strict=True):
        yield job.release + sum(mode for _, mode in route), max(load[machine] - mode for machine, mode in route)


def is_as_gonzalez_draws(instance: Instance) -> bool:
    """Whether `fuzzify` and `due-dates`, with the paper's spread, could have made it."""
    spread = exact(FuzzifySettings().spread)
    return all(
        time.expected == time.mode and time.high - time.low <= spread * time.mode for time in instance.durations
    ) and all(
        job.due is None or (len(job.due.numbers) == 1 and others <= 2 * (job.due.numbers[0] - each) <= 2 * others)
        for job, (each, others) in zip(instance.jobs, _work(instance), strict=True)
    )


class WeightSettings(Settings):
    """The settings of the generator `weights`."""

    due_date_factor: Annotated[Real, Field(gt=0, le=1000)] | None = None


def add_weights(instance: Instance, settings: WeightSettings, rng: np.random.Generator) -> Instance:
    """Give a random fifth of the jobs the weight 4, another fifth 1, and the others 2."""
    places, fifth = rng.permutation(len(instance.jobs)).tolist(), round(len(instance.jobs) / 5)
    if settings.due_date_factor:
        note_dates_without_lags(instance)
    jobs = []
    for job, place in zip(instance.jobs, places, strict=True):
        due = job.due
        if settings.due_date_factor:
            work = sum(min(time.mode for time in options.values()) for options in job.operations)
            due = DueDate((job.release + math.floor(exact(settings.due_date_factor) * work),))
        jobs.append(replace(job, due=due, weight=4 if place < fifth else 1 if place < 2 * fifth else 2))
    return replace(instance, jobs=tuple(jobs))


class SetupSettings(Settings):
    """The settings of the generator `setups`. Both are shares of the longest most likely duration."""

    setup: Annotated[Real, Field(ge=0, le=100)] = 0.5
    transport: Annotated[Real, Field(ge=0, le=100)] = 0.0


def add_setups(instance: Instance, settings: SetupSettings, rng: np.random.Generator) -> Instance:
    """Draw a crisp set-up for each machine and pair of different kinds, and a transport for each pair of machines."""
    if instance.maintenance:
        raise InputError("add set-ups before maintenance, whose windows are laid out for the times")
    if (instance.setups and settings.setup) or (instance.transport and settings.transport):
        raise InputError("it has such times already")
    kinds: dict[int, dict[Kind, None]] = defaultdict(dict)
    for options, kind in zip(instance.operations, instance.kinds, strict=True):
        for machine in options if settings.setup else ():
            kinds[machine][kind] = None
    machines = instance.used_machines if settings.transport else []
    if (count := sum(len(each) ** 2 for each in (machines, *kinds.values()))) > _MOST_SETUPS:
        raise InputError(f"that gives {count:,} times; the limit is {_MOST_SETUPS:,}")
    grid, longest = _RandomTimes(instance, rng), max(time.mode for time in instance.durations)
    longest_setup, longest_trip = (exact(share) * longest for share in (settings.setup, settings.transport))
    setups: dict[SetupKey, TFN] = {
        (machine, *pair): TFN.crisp(grid.between(0, longest_setup))
        for machine, each in sorted(kinds.items())
        for pair in permutations(each, 2)
    }
    transport = {way: TFN.crisp(grid.between(0, longest_trip)) for way in permutations(machines, 2)}
    return replace(instance, setups={**instance.setups, **setups}, transport={**instance.transport, **transport})


class MaintenanceSettings(Settings):
    """The settings of the generator `maintenance`."""

    period: _Length | None = None
    duration: _Length | None = None
    staggered: bool = True
    resumable: bool = False
    due_date_factor: Annotated[Real, Field(gt=0, le=1000)] = 1.0


def add_maintenance(instance: Instance, settings: MaintenanceSettings, _: np.random.Generator) -> Instance:
    if instance.maintenance:
        raise InputError("it has maintenance already")
    period = exact(settings.period or 5 * max(time.high for time in instance.durations) or 1)
    duration = exact(settings.duration or Fraction(period, 10))
    unit = Fraction(1, math.lcm(period.denominator, duration.denominator))
    plans = []
    for number, machine in enumerate(machines := instance.used_machines, 1):
        share = Fraction(number, len(machines)) if settings.staggered else 1
        start = exact((period - duration) * share // unit * unit)
        plans.append(PeriodicWindow(MaintenanceWindow(machine, start, start + duration), period))
    factor = exact(settings.due_date_factor)
    jobs = (
        replace(job, due=job.due and DueDate(tuple(exact(factor * date) for date in job.due.numbers)))
        for job in instance.jobs
    )
    return with_maintenance(replace(instance, jobs=tuple(jobs), resumable=settings.resumable), [], plans)
