"""Fuzzy times in one machine value, with a sum and a maximum of one or two instructions.

Under `rank`, the key (low + 2 mode + high, mode, high - low) is linear and decides the TFN. Packed into one
integer, the fuzzy sum and maximum are the integer ones. Under `componentwise`, the parts are lanes of a vector.
Each has a narrow, fast layout and a wide one for long horizons. An array's type tells its layout, so a kernel
is written once and compiled for whichever it is given. A plain array of integers is the layout of crisp times.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from fjsp.model.tfn import MaxRule

Times = NDArray[Any]
TimeParts = tuple[int, int, int]
ALL_PARTS = 0b111
Time = Any
"""One time, which exists only inside kernels."""


class TimePacking(NamedTuple):
    """How the three parts of a fuzzy time are packed into one machine value."""

    rule: MaxRule
    horizon: int
    """Every part of every time must stay below this."""
    dtype: type[np.integer]
    words: int
    field_bits: int


LAYOUTS = (
    TimePacking("rank", 2**20, np.uint64, words=1, field_bits=20),
    TimePacking("rank", 2**60, np.uint64, words=4, field_bits=64),
    TimePacking("componentwise", 2**31, np.int32, words=4, field_bits=32),
    TimePacking("componentwise", 2**60, np.int64, words=4, field_bits=64),
)


def pack(layout: TimePacking, times: Sequence[TimeParts] | NDArray[np.int64]) -> Times:
    low, mode, high = np.array(times, np.int64).reshape(-1, 3).T
    fields = [high - low, mode, low + 2 * mode + high] if layout.rule == "rank" else [low, mode, high]
    if layout.words == 1:
        key = fields[0] + (fields[1] << layout.field_bits) + (fields[2] << 2 * layout.field_bits)
        return np.asarray(key).astype(layout.dtype)
    # The spare word repeats the sign, so that a negative time is the earliest in every layout.
    return np.stack([*fields, low >> 63], axis=1).astype(layout.dtype)


def _layout_of(dtype: Any, dimensions: int) -> TimePacking | None:
    return next((each for each in LAYOUTS if each.dtype == dtype and (each.words > 1) == (dimensions > 1)), None)


def unpack(times: Times) -> NDArray[np.int64]:
    """Return a row of low, mode and high for each fuzzy time."""
    layout, words = _layout_of(times.dtype, times.ndim), times.astype(np.int64)
    assert layout
    if layout.rule != "rank":
        return words[:, :3]
    if layout.words == 1:
        mask = 2**layout.field_bits - 1
        words = np.column_stack([words & mask, words >> layout.field_bits & mask, words >> 2 * layout.field_bits])
    spread, mode, total = words.T[:3]
    low = (total - 2 * mode - spread) >> 1
    return np.column_stack([low, mode, low + spread])


def in_quarters(times: Times) -> NDArray[np.int64]:
    """Return each fuzzy time's expected value, in quarters of a tick."""
    return np.asarray(unpack(times) @ (1, 2, 1))


def zeros_like(times: Times, count: int) -> Times:
    return np.zeros((count, *times.shape[1:]), times.dtype)


class _TimeType(types.Type):  # type: ignore[misc]
    """Numba's type for a packed fuzzy time."""

    def __init__(self, layout: TimePacking) -> None:
        self.layout = layout
        super().__init__(name=f"{layout.rule}_time_{layout.field_bits}")

    @property
    def llvm(self) -> Any:
        if self.layout.rule == "rank":
            return ir.IntType(64 * self.layout.words)
        return ir.VectorType(ir.IntType(self.layout.field_bits), self.layout.words)


@register_model(_TimeType)
class _TimeModel(models.PrimitiveModel):  # type: ignore[misc]
    """Tells Numba how a packed fuzzy time is held in LLVM."""

    def __init__(self, manager: Any, time: _TimeType) -> None:
        super().__init__(manager, time, time.llvm)


def _element(array: Any) -> Any:
    layout = _layout_of(np.dtype(array.dtype.name), array.ndim)
    return _TimeType(layout) if layout else types.int64


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, index_type = signature.args[:2]
    data = builder.extract_value(arguments[0], context.data_model_manager[array].get_field_position("data"))
    first = builder.bitcast(data, context.get_value_type(_element(array)).as_pointer())
    return builder.gep(first, [context.cast(builder, arguments[1], index_type, types.intp)], inbounds=True)


_Typed = tuple[Any, Callable[..., Any]]


@intrinsic
def get(_: Any, array: Any, index: Any) -> _Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _element(array)(array, index), emit


@intrinsic
def put(_: Any, array: Any, index: Any, time: Any) -> _Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, index, _element(array)), emit


@intrinsic
def plus(_: Any, first: Any, second: Any) -> _Typed:
    return first(first, first), lambda context, builder, signature, pair: builder.add(*pair)


@intrinsic
def later(_: Any, first: Any, second: Any) -> _Typed:
    """The fuzzy maximum."""

    def emit(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *pair), *pair)

    return first(first, first), emit


@intrinsic
def no_later(_: Any, first: Any, second: Any) -> _Typed:
    """Whether `first <= second`: by ranking, or in all parts."""

    def emit(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
        lanes = ir.IntType(1 if first.layout.rule == "rank" else first.layout.words)
        return builder.icmp_unsigned("==", builder.bitcast(builder.icmp_signed(">", *pair), lanes), lanes(0))

    return types.boolean(first, first), emit


def _emit_parts(builder: Any, layout: TimePacking, time: Any) -> list[Any]:
    word, bits = ir.IntType(64), layout.field_bits
    if layout.rule != "rank":
        return [builder.sext(builder.extract_element(time, word(lane)), word) for lane in range(3)]
    spread, mode, total = (builder.trunc(builder.lshr(time, time.type(bits * field)), word) for field in range(3))
    if bits < 64:
        spread, mode = (builder.and_(field, word(2**bits - 1)) for field in (spread, mode))
    low = builder.ashr(builder.sub(builder.sub(total, builder.add(mode, mode)), spread), word(1))
    return [low, mode, builder.add(low, spread)]


@intrinsic
def parts(_: Any, time: Any) -> _Typed:
    """The time as (low, mode, high)."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_tuple(builder, signature.return_type, _emit_parts(builder, time.layout, arguments[0]))

    return types.UniTuple(types.int64, 3)(time), emit


@intrinsic
def from_parts(_: Any, like: Any, low: Any, mode: Any, high: Any) -> _Typed:
    """A time in the layout of `like`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        low, mode, high = arguments[1:]
        time = like.llvm(None)
        if like.layout.rule == "rank":
            total = builder.add(builder.add(low, high), builder.add(mode, mode))
            for index, field in enumerate((builder.sub(high, low), mode, total)):
                shifted = builder.shl(builder.zext(field, like.llvm), like.llvm(like.layout.field_bits * index))
                time = builder.or_(time, shifted)
            return time
        for lane, part in enumerate((low, mode, high)):
            time = builder.insert_element(time, builder.trunc(part, like.llvm.element), ir.IntType(32)(lane))
        return time

    return like(like, types.int64, types.int64, types.int64), emit


def _lane_test(comparison: str, time: Any) -> _Typed:
    def emit(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
        holds = builder.icmp_signed(comparison, *pair)
        if time.layout.rule == "rank":
            return builder.select(holds, ir.IntType(8)(ALL_PARTS), ir.IntType(8)(0))
        lanes = builder.zext(builder.bitcast(holds, ir.IntType(time.layout.words)), ir.IntType(8))
        return builder.and_(lanes, ir.IntType(8)(ALL_PARTS))

    return types.uint8(time, time), emit


@intrinsic
def equal_parts(_: Any, first: Any, second: Any) -> _Typed:
    """Return a bit for each part in which two times are equal. Under `rank` a time is one whole: all bits or none."""
    return _lane_test("==", first)


@intrinsic
def earlier_parts(_: Any, first: Any, second: Any) -> _Typed:
    """Return a bit for each part in which `first` is earlier than `second`."""
    return _lane_test("<", first)


@intrinsic
def quarters(_: Any, time: Any) -> _Typed:
    """The expected value in quarters of a tick, which is a whole number. A crisp layout counts in those already."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if time == types.int64:
            return arguments[0]
        low, mode, high = _emit_parts(builder, time.layout, arguments[0])
        return builder.add(builder.add(low, high), builder.add(mode, mode))

    return types.int64(time), emit
