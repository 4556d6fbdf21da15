"""Copies and comparisons of rows, as plain loops: Numba's slice assignment needs its allocator."""

from typing import Any

from numpy.typing import NDArray

from fjsp.kernels.compiler import step


@step
def copy_row(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@step
def same_row(first: NDArray[Any], second: NDArray[Any]) -> bool:
    # With no early exit, the loop is vectorised.
    differs = False
    for index in range(len(first)):
        differs |= first[index] != second[index]
    return not differs
