"""An instance and a schedule as the NumPy arrays that users' code reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule
from fjsp.model.setups import Before, Kind, precedence
from fjsp.model.tfn import TFN

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]
_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    view = array.view()
    view.flags.writeable = False
    return view


class ShopData:
    """An instance as read-only NumPy arrays, which fjsp gives to your own algorithm or objective.

    Operations stand job after job, along each route. Jobs and machines are numbered from 1, so job `j` is in row
    `j - 1`. A fuzzy time is a last axis of low, mode and high.

    Attributes:
        name: The instance's name.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self.name = instance, instance.name

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        """The jobs' names, as results show them."""
        return tuple(self._instance.job_label(job + 1) for job in range(len(self._instance.jobs)))

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        """The machines' names, or `M1`, `M2` and so on if they have none."""
        return self._instance.machine_names or tuple(f"M{machine + 1}" for machine in range(self._instance.machines))

    @cached_property
    def job(self) -> Numbers:
        """Each operation's job number. It is also a valid order."""
        lengths = [len(job.operations) for job in self._instance.jobs]
        return read_only(np.repeat(np.arange(1, len(lengths) + 1), lengths))

    @cached_property
    def durations(self) -> Floats:
        """The fuzzy durations, by operation and machine. They are NaN where the machine cannot run it."""
        durations = np.full((len(self.job), self._instance.machines, 3), np.nan)
        for operation, options in enumerate(self._instance.operations):
            for machine, time in options.items():
                durations[operation, machine - 1] = list(time)
        return read_only(durations)

    @cached_property
    def releases(self) -> Floats:
        """The time before which each job cannot start."""
        return read_only(np.array([job.release for job in self._instance.jobs], float))

    @cached_property
    def due_dates(self) -> Floats:
        """Each job's last time that satisfies fully, and its first that does not at all; NaN without a due date."""
        dates = [job.due.corners[2:] if job.due else (np.nan, np.nan) for job in self._instance.jobs]
        return read_only(np.array(dates, float))

    @cached_property
    def weights(self) -> Floats:
        """Each job's weight, which is 1 by default."""
        return read_only(np.array([job.weight for job in self._instance.jobs], float))

    @cached_property
    def powers(self) -> Floats:
        """Each machine's active and idle power; NaN where the instance gives none."""
        machines = range(1, self._instance.machines + 1)
        return read_only(np.array([self._instance.power.get(each, (np.nan, np.nan)) for each in machines], float))

    @cached_property
    def transport(self) -> Floats:
        """The fuzzy transport times, by the machine that a job leaves and the one that it goes to."""
        times = np.zeros((self._instance.machines, self._instance.machines, 3))
        for (source, target), time in self._instance.transport.items():
            times[source - 1, target - 1] = list(time)
        return read_only(times)

    @cached_property
    def kind(self) -> Numbers:
        """Each operation's kind. The kinds are numbered from 1, in the order in which they first occur."""
        return read_only(np.array([self._kind_numbers[kind] for kind in self._instance.kinds]))

    @cached_property
    def setups(self) -> Floats:
        """The fuzzy set-ups, by machine, the kind before and the kind after. Kind 0 is the machine while it is empty.

        So `setups[machine - 1, kind[a], kind[b]]` lies between the operations `a` and `b`.
        """
        numbers: dict[Kind | Before, int | slice] = {Before.ANYTHING: slice(None), Before.EMPTY: 0}
        numbers.update(self._kind_numbers.items())
        times = np.zeros((self._instance.machines, len(numbers) - 1, len(numbers) - 1, 3))
        for machine, before, after in sorted(self._instance.setups, key=precedence):
            if before in numbers and after in numbers:
                place = slice(None) if machine is None else machine - 1
                times[place, numbers[before], numbers[after]] = list(self._instance.setups[machine, before, after])
        return read_only(times)

    @cached_property
    def _kind_numbers(self) -> dict[Kind, int]:
        return {kind: number for number, kind in enumerate(dict.fromkeys(self._instance.kinds), 1)}

    @property
    def permutation(self) -> bool:
        """Whether all machines take the jobs in one order."""
        return self._instance.permutation


@dataclass(frozen=True, kw_only=True, eq=False)
class Timing:
    """The times of one schedule, as read-only NumPy arrays. A fuzzy time is a last axis of low, mode and high.

    Attributes:
        start: Each operation's fuzzy start, in the order of `ShopData.job`.
        end: Each operation's fuzzy end.
        machine: Each operation's machine, from 1.
        position: Each operation's position on its machine, from 1.
        completion: Each job's fuzzy end.
        makespan: The fuzzy makespan.
    """

    start: Floats
    end: Floats
    machine: Numbers
    position: Numbers
    completion: Floats
    makespan: Floats


def timing_of(schedule: Schedule, makespan: TFN) -> Timing:
    arrays: dict[str, NDArray[Any]] = {
        "start": np.array([list(row.start) for row in schedule], float),
        "end": np.array([list(row.end) for row in schedule], float),
        "machine": np.array([row.machine for row in schedule]),
        "position": np.array([row.position for row in schedule]),
        "completion": np.array([list(end) for end in {row.job: row.end for row in schedule}.values()], float),
        "makespan": np.array(list(makespan), float),
    }
    return read_only_timing(arrays)


def read_only_timing(arrays: Mapping[str, NDArray[Any]]) -> Timing:
    return Timing(**{name: read_only(array) for name, array in arrays.items()})


def expected(times: Floats) -> Floats:
    """Work out the expected value of fuzzy times: (low + 2 mode + high) / 4.

    Args:
        times: An array whose last axis is low, mode and high.

    Returns:
        An array without that axis.
    """
    # A product with weights would leave the order of the sum to the machine's BLAS.
    parts = np.asarray(times)
    return (parts[..., 0] + 2 * parts[..., 1] + parts[..., 2]) / 4
