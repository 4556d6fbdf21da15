"""Structs and steps, as kernels use them."""

import copy

import numpy as np
import pytest

from fjsp.kernels.compiler.decorators import kernel, step
from fjsp.kernels.compiler.structs import Struct


class Inner(Struct):
    table: np.ndarray
    factor: float

    @step
    def scaled(self, row, column):
        return self.table[row, column] * self.factor + self.table[row][column]


class Outer(Struct):
    inner: Inner | None
    is_on: bool
    offset: int
    out: np.ndarray


@kernel
def fill(outer):
    for column in range(len(outer.out)):
        outer.out[column] = outer.offset
        if outer.inner is not None and outer.is_on:
            outer.out[column] += outer.inner.scaled(1, column)
    return outer.out[-1]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint32, np.int64, np.float64])
def test_a_kernel_reads_each_kind_of_field_and_calls_methods(dtype):
    outer = Outer(Inner(np.arange(250, 256).astype(dtype).reshape(2, 3), -0.5), True, -7, np.zeros(3))
    assert fill(outer) == 120.5 and outer.out.tolist() == [119.5, 120, 120.5]
    assert fill(outer.replace(is_on=False)) == fill(outer.replace(inner=None)) == -7


def test_a_copy_works_on_its_own_arrays():
    outer = Outer(None, True, 1, np.zeros(2))
    fill(outer)
    twin = copy.deepcopy(outer)
    twin.out[:] = outer.out[:] = 0
    fill(twin)
    assert (twin.out.tolist(), outer.out.tolist()) == ([1, 1], [0, 0])


@pytest.mark.parametrize("array", [np.zeros(4)[::2], np.frombuffer(bytes(16))], ids=["gaps", "read-only"])
def test_an_array_that_a_kernel_could_not_safely_write_is_refused(array):
    with pytest.raises(TypeError, match="contiguous and writable"):
        _ = Outer(None, True, 1, array).address
