"""Hands a filled timetable to a user's objective, in Python, from inside a kernel."""

import ctypes
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Floats, Integers, Scores
from fjsp.kernels.schedule.goals import GoalArrays
from fjsp.kernels.schedule.measures import latest_end
from fjsp.kernels.schedule.scoring import score_goal
from fjsp.kernels.schedule.times import Time, get, parts
from fjsp.kernels.schedule.timetable import Timetable
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem


class TimingArrays(Struct):
    """The arrays of a Timing, and what it takes to fill them."""

    start: Floats
    end: Floats
    machine: Integers
    position: Integers
    completion: Floats
    makespan: Floats
    machine_numbers: Integers

    @property
    def shown(self) -> dict[str, NDArray[Any]]:
        """The arrays that a user sees."""
        return {name: array for name, array in self.as_dict().items() if name != "machine_numbers"}


def build_timing_arrays(instance: Instance) -> TimingArrays:
    start, end = np.zeros((2, instance.operation_count, 3))
    machine, position = np.zeros((2, instance.operation_count), np.int64)
    ends = np.zeros((len(instance.jobs), 3)), np.zeros(3)
    return TimingArrays(start, end, machine, position, *ends, np.array(instance.used_machines))


class ObjectiveCallback(Struct):
    """A user's objective as a kernel calls it: the function, the arrays that it reads, and its result."""

    function: NDArray[np.intp]
    """The address of a function without arguments. The array keeps it alive."""
    timing_arrays: TimingArrays
    value: Floats


def build_callback(problem: Problem) -> ObjectiveCallback | None:
    if (own := problem.objective.own) is None:
        return None
    timing_arrays, value = build_timing_arrays(problem.instance), np.zeros(1)
    function = own.on_arrays(problem.instance, timing_arrays.shown)

    def call() -> None:
        value[0] = function()

    holder: Any = ctypes.py_object(call)
    return ObjectiveCallback(np.frombuffer(holder, np.intp), timing_arrays, value)


@step
def score_own(callback: ObjectiveCallback, goals: GoalArrays, table: Timetable, row: Scores) -> None:
    fill_timing_arrays(goals, table, callback.timing_arrays)
    _call_python(callback.function[0])
    score_goal(goals, 0, callback.value[0], row)


@kernel
def fill_timing_arrays(goals: GoalArrays, table: Timetable, timing: TimingArrays) -> None:
    """Write the times of a timetable that has just been scored."""
    for machine in range(len(table.guard)):
        guard = table.guard[machine] + 0
        for slot in range(guard + 1, table.last_slot[machine] + 1):
            operation = table.operation[slot]
            timing.machine[operation], timing.position[operation] = timing.machine_numbers[machine], slot - guard
            _write(get(table.start, slot), goals.ticks_per_unit, timing.start[operation])
            _write(get(table.end, operation), goals.ticks_per_unit, timing.end[operation])
    for job in range(len(goals.job_end)):
        _write(get(goals.job_end, job), goals.ticks_per_unit, timing.completion[job])
    _write(latest_end(goals), goals.ticks_per_unit, timing.makespan)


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
