"""Hands a filled timetable to a user's objective, in Python, from inside a kernel."""

import ctypes
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.schedule.scoring import GoalArrays, Scores, makespan, score_goal
from fjsp.kernels.schedule.shop import TickScale
from fjsp.kernels.schedule.times import Time, get, parts
from fjsp.kernels.schedule.timetable import Timetable
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]


class TimingArrays(NamedTuple):
    """The arrays of a Timing, and what it takes to fill them."""

    start: Floats
    end: Floats
    machine: Numbers
    position: Numbers
    completion: Floats
    makespan: Floats
    machine_numbers: Numbers
    ticks_per_unit: float

    @property
    def arrays(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in self._fields[:-2]}


def build_timing_arrays(instance: Instance, ticks: TickScale) -> TimingArrays:
    start, end = np.zeros((2, instance.operation_count, 3))
    machine, position = np.zeros((2, instance.operation_count), np.int64)
    ends = np.zeros((len(instance.jobs), 3)), np.zeros(3)
    return TimingArrays(start, end, machine, position, *ends, np.array(instance.used_machines), float(ticks.per_unit))


class ObjectiveCallback(NamedTuple):
    """A user's objective as a kernel calls it: the function, the arrays that it reads, and its result."""

    function: NDArray[np.intp]
    """The address of a function without arguments. The array keeps it alive."""
    timing_arrays: TimingArrays
    value: Floats


def build_callback(problem: Problem, ticks: TickScale) -> ObjectiveCallback | None:
    if (own := problem.objective.own) is None:
        return None
    timing_arrays, value = build_timing_arrays(problem.instance, ticks), np.zeros(1)
    function = own.on_arrays(problem.instance, timing_arrays.arrays)

    def call() -> None:
        value[0] = function()

    holder: Any = ctypes.py_object(call)
    return ObjectiveCallback(np.frombuffer(holder, np.intp), timing_arrays, value)


@step
def score_own(callback: ObjectiveCallback | None, goal_arrays: GoalArrays, table: Timetable, row: Scores) -> None:
    """Score the timetable with a user's objective. Kernels for the built-in objectives are compiled without this."""
    if callback is not None:
        fill_timing_arrays(table, callback.timing_arrays)
        _call_python(callback.function[0])
        score_goal(goal_arrays, 0, callback.value[0], row)


@kernel
def fill_timing_arrays(table: Timetable, timing_arrays: TimingArrays) -> None:
    for machine in range(len(table.guard)):
        guard = np.int64(table.guard[machine])
        for slot in range(guard + 1, np.int64(table.last_slot[machine]) + 1):
            operation = table.operation[slot]
            timing_arrays.machine[operation], timing_arrays.position[operation] = (
                timing_arrays.machine_numbers[machine],
                slot - guard,
            )
            _write(get(table.start, slot), timing_arrays.ticks_per_unit, timing_arrays.start[operation])
            _write(get(table.end, slot), timing_arrays.ticks_per_unit, timing_arrays.end[operation])
    for job in range(len(table.job_end)):
        _write(get(table.job_end, job), timing_arrays.ticks_per_unit, timing_arrays.completion[job])
    _write(makespan(table.job_end), timing_arrays.ticks_per_unit, timing_arrays.makespan)


@step
def _write(time: Time, ticks_per_unit: float, row: Floats) -> None:
    low, mode, high = parts(time)
    row[0], row[1], row[2] = low / ticks_per_unit, mode / ticks_per_unit, high / ticks_per_unit


@intrinsic
def _call_python(_: Any, address: Any) -> Any:
    """Call a Python function from a kernel. Unlike ctypes, this passes an exception on, Ctrl-C included."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        returned = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), ())
        python.decref(returned)
        python.gil_release(lock)
        with builder.if_then(builder.icmp_unsigned("==", returned, returned.type(None)), likely=False):
            context.call_conv.return_exc(builder)

    return types.void(address), emit
