"""The kinds of array that kernels share, and steps that stand in for slices, which would need Numba's allocator."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from fjsp.kernels.compiler.decorators import step

Indices = NDArray[np.uint32]
Flags = NDArray[np.uint8]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Scores = NDArray[np.float64]
"""A score is a row of floats: the reported value, then the key that sorts schedules from best to worst."""


@intrinsic
def copy_row(_: Any, source: Any, target: Any) -> Any:
    """Copy a contiguous array to the start of another of its type. A call is much less to compile than a loop."""

    def emit(context: Any, builder: Any, signature: Any, arrays: Any) -> None:
        place = context.data_model_manager[source].get_field_position
        size = builder.mul(*(builder.extract_value(arrays[0], place(name)) for name in ("nitems", "itemsize")))
        byte = ir.IntType(8).as_pointer()
        origin, goal = (builder.bitcast(builder.extract_value(each, place("data")), byte) for each in arrays)
        move = builder.module.declare_intrinsic("llvm.memmove", [byte, byte, size.type])
        builder.call(move, [goal, origin, size, ir.IntType(1)(0)])

    is_alike = (source.dtype, source.ndim, source.layout, "C") == (target.dtype, target.ndim, "C", target.layout)
    return (types.void(source, target), emit) if is_alike else None


@step
def fill_row(target: NDArray[Any], value: Any) -> None:
    for index in range(len(target)):
        target[index] = value


@step
def same_row(first: NDArray[Any], second: NDArray[Any]) -> bool:
    # With no early exit, the loop is vectorised.
    differs = False
    for index in range(len(first)):
        differs |= first[index] != second[index]
    return not differs


@step
def better(first: Scores, second: Scores) -> bool:
    for column in range(1, len(first)):
        if first[column] != second[column]:
            return bool(first[column] < second[column])
    return False
