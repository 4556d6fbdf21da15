"""Hands a filled timetable to a user's objective, in Python, from inside a kernel."""

import ctypes
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from fjsp.kernels.compiler import kernel, step
from fjsp.kernels.core.scoring import Aim, Scores, makespan, score_goal
from fjsp.kernels.core.shop import Ticks
from fjsp.kernels.core.times import Time, get, parts
from fjsp.kernels.core.timetable import Timetable
from fjsp.model.instance import Instance
from fjsp.model.problem import Problem

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]


class Sheet(NamedTuple):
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


def build_sheet(instance: Instance, ticks: Ticks) -> Sheet:
    start, end = np.zeros((2, instance.operation_count, 3))
    machine, position = np.zeros((2, instance.operation_count), np.int64)
    ends = np.zeros((len(instance.jobs), 3)), np.zeros(3)
    return Sheet(start, end, machine, position, *ends, np.array(instance.used_machines), float(ticks.per_unit))


class Callback(NamedTuple):
    function: NDArray[np.intp]
    """The address of a function without arguments. The array keeps it alive."""
    sheet: Sheet
    value: Floats


def build_callback(problem: Problem, ticks: Ticks) -> Callback | None:
    if (own := problem.objective.own) is None:
        return None
    sheet, value = build_sheet(problem.instance, ticks), np.zeros(1)
    function = own.on_arrays(problem.instance, sheet.arrays)

    def call() -> None:
        value[0] = function()

    holder: Any = ctypes.py_object(call)
    return Callback(np.frombuffer(holder, np.intp), sheet, value)


@step
def score_own(callback: Callback | None, aim: Aim, table: Timetable, row: Scores) -> None:
    """Kernels for the built-in objectives are compiled without this."""
    if callback is not None:
        fill_sheet(table, callback.sheet)
        _call_python(callback.function[0])
        score_goal(aim, 0, callback.value[0], row)


@kernel
def fill_sheet(table: Timetable, sheet: Sheet) -> None:
    for machine in range(len(table.guard)):
        guard = np.int64(table.guard[machine])
        for slot in range(guard + 1, np.int64(table.last_slot[machine]) + 1):
            operation = table.operation[slot]
            sheet.machine[operation], sheet.position[operation] = sheet.machine_numbers[machine], slot - guard
            _write(get(table.start, slot), sheet.ticks_per_unit, sheet.start[operation])
            _write(get(table.end, slot), sheet.ticks_per_unit, sheet.end[operation])
    for job in range(len(table.job_end)):
        _write(get(table.job_end, job), sheet.ticks_per_unit, sheet.completion[job])
    _write(makespan(table.job_end), sheet.ticks_per_unit, sheet.makespan)


@step
def _write(time: Time, ticks_per_unit: float, row: Floats) -> None:
    low, mode, high = parts(time)
    row[0], row[1], row[2] = low / ticks_per_unit, mode / ticks_per_unit, high / ticks_per_unit


@intrinsic
def _call_python(_: Any, address: Any) -> Any:
    """Unlike a callback through ctypes, this passes an exception on, Ctrl-C included."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        returned = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), ())
        python.decref(returned)
        python.gil_release(lock)
        with builder.if_then(cgutils.is_null(builder, returned), likely=False):
            context.call_conv.return_exc(builder)

    return types.void(address), emit
