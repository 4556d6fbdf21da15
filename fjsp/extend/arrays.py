"""An instance and a schedule as the NumPy arrays that users' code reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fjsp.model.instance import Instance
from fjsp.model.schedule import Schedule
from fjsp.model.tfn import TFN

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]
_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    view = array.view()
    view.flags.writeable = False
    return view


class ShopData:
    """Operations stand job after job, along each route. A fuzzy time is a last axis of low, mode and high."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self.name = instance, instance.name

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        return tuple(self._instance.job_label(job + 1) for job in range(len(self._instance.jobs)))

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        return self._instance.machine_names or tuple(f"M{machine + 1}" for machine in range(self._instance.machines))

    @cached_property
    def job(self) -> Numbers:
        """Each operation's job number. It is also a valid order."""
        lengths = [len(job.operations) for job in self._instance.jobs]
        return read_only(np.repeat(np.arange(1, len(lengths) + 1), lengths))

    @cached_property
    def durations(self) -> Floats:
        """By operation and machine; NaN where the machine cannot run it."""
        durations = np.full((len(self.job), self._instance.machines, 3), np.nan)
        for operation, options in enumerate(self._instance.operations):
            for machine, time in options.items():
                durations[operation, machine - 1] = list(time)
        return read_only(durations)

    @cached_property
    def releases(self) -> Floats:
        return read_only(np.array([job.release for job in self._instance.jobs], float))

    @cached_property
    def due_dates(self) -> Floats:
        """By job, the last time that satisfies fully and the first that no longer does at all; NaN without one."""
        dates = [job.due.corners[2:] if job.due else (np.nan, np.nan) for job in self._instance.jobs]
        return read_only(np.array(dates, float))


@dataclass(frozen=True, kw_only=True, eq=False)
class Timing:
    """One schedule."""

    start: Floats
    end: Floats
    machine: Numbers
    position: Numbers
    """These four are by operation."""
    completion: Floats
    """By job."""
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
    """The expected value of each fuzzy time."""
    # A product with weights would leave the order of the sum to the machine's BLAS.
    parts = np.asarray(times)
    return (parts[..., 0] + 2 * parts[..., 1] + parts[..., 2]) / 4
