"""Groups of arrays and numbers that kernels take by one pointer.

Numba would pass a named tuple as all the words of all its arrays, which makes a kernel slow to compile and to call.
"""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from typing import Any, Self, dataclass_transform

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox
from numpy.typing import NDArray

_WORD = ir.IntType(64)
_SCALARS = {"b": types.boolean, "i": types.int64, "u": types.int64, "f": types.float64}


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
class Struct:
    """A frozen dataclass whose fields kernels can read, and whose steps they can call as methods.

    A field is a contiguous array, a number, another struct or None. A kernel is compiled for the types of the fields,
    and without the branches that `field is None` rules out.
    """

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False, repr=False)(cls)

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Make one from those entries, such as a search's state, that have its fields' names."""
        return cls(**{name: values[name] for name in _names(cls) if name in values})

    def updated(self, values: Mapping[str, Any]) -> Self:
        """Return it with those entries that have its fields' names. If it has them all, nothing is described anew."""
        changes = {name: values[name] for name, own in self.as_dict().items() if values.get(name, own) is not own}
        return self.replace(**changes) if changes else self

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _names(type(self))}

    def replace(self, **changes: Any) -> Self:
        return replace(self, **changes)  # type: ignore[type-var]

    @cached_property
    def compiled_form(self) -> tuple["StructType", NDArray[np.int64]]:
        """Its type, and the words that kernels read: each number, and each array's address and shape."""
        described = list(map(_describe, self.as_dict().values()))
        words = np.array([word for _, own in described for word in own], np.int64)
        return _struct_type(type(self), tuple(kind for kind, _ in described)), words

    @cached_property
    def address(self) -> int:
        return self.compiled_form[1].ctypes.data

    def __getstate__(self) -> dict[str, Any]:
        """Leave the addresses out of a copy, whose arrays lie elsewhere."""
        return self.as_dict()


class StructType(types.Type):  # type: ignore[misc]
    """Numba's type for a class of struct with fields of certain types."""

    def __init__(self, kind: type[Struct], field_types: tuple[Any, ...]) -> None:
        self.kind, self.field_types = kind, dict(zip(_names(kind), field_types, strict=True))
        *starts, self.words = np.cumsum([0, *map(_word_count, field_types)]).tolist()
        self._starts = dict(zip(self.field_types, starts, strict=True))
        digest = hashlib.sha256(f"{kind.__module__}.{kind.__qualname__}{field_types}".encode()).hexdigest()
        super().__init__(f"{kind.__name__}_{digest[:16]}")

    def load_field(self, context: Any, builder: Any, pointer: Any, name: str) -> Any:
        """Emit the code that reads a field."""
        kind, start = self.field_types[name], self._starts[name]

        def address(offset: int) -> Any:
            return builder.gep(pointer, [_WORD(start + offset)], inbounds=True)

        def word(offset: int, llvm_type: Any = _WORD) -> Any:
            value = builder.load(builder.bitcast(address(offset), llvm_type.as_pointer()))
            # No store can change it, so LLVM may keep it in a register across a loop.
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
            return value

        if isinstance(kind, StructType):
            return address(0)
        if kind == types.none:
            return context.get_dummy_value()
        if kind == types.boolean:
            return builder.trunc(word(0), ir.IntType(1))
        if not isinstance(kind, types.Array):
            return word(0, context.get_value_type(kind))
        model, item_size = context.data_model_manager[kind], context.get_abi_sizeof(context.get_data_type(kind.dtype))
        place, array, count = model.get_field_position, model.get_value_type()(None), _WORD(1)
        for axis in reversed(range(kind.ndim)):
            array = builder.insert_value(array, builder.mul(count, _WORD(item_size)), [place("strides"), axis])
            array = builder.insert_value(array, length := word(1 + axis), [place("shape"), axis])
            count = builder.mul(count, length)
        data = word(0, array.type.elements[place("data")])
        for member, value in (("data", data), ("nitems", count), ("itemsize", _WORD(item_size))):
            array = builder.insert_value(array, value, place(member))
        return array


_struct_type: Callable[[type, tuple[Any, ...]], StructType] = cache(StructType)


def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind))


_names: Callable[[type], tuple[str, ...]] = cache(_field_names)


@cache
def _array_type(dtype: np.dtype[Any], dimensions: int) -> Any:
    return types.Array(from_dtype(dtype), dimensions, "C")


def _describe(value: Any) -> tuple[Any, list[int]]:
    if isinstance(value, np.ndarray):
        if not value.flags.carray:
            raise TypeError("an array in a struct must be contiguous and writable")
        return _array_type(value.dtype, value.ndim), [value.ctypes.data, *value.shape]
    if isinstance(value, Struct):
        return value.compiled_form[0], value.compiled_form[1].tolist()
    if value is None:
        return types.none, []
    kind = _SCALARS[np.asarray(value).dtype.kind]
    return kind, [int(np.float64(value).view(np.int64) if kind == types.float64 else value)]


def _word_count(kind: Any) -> int:
    if isinstance(kind, StructType):
        return int(kind.words)
    return 1 + kind.ndim if isinstance(kind, types.Array) else int(kind != types.none)


@register_model(StructType)
class PointerModel(models.PrimitiveModel):  # type: ignore[misc]
    """Tells Numba that a struct is held as a pointer to its words."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@typeof_impl.register(Struct)
def _type_of(struct: Struct, _: Any) -> StructType:
    return struct.compiled_form[0]


@unbox(StructType)
def _unbox(_: StructType, struct: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(struct, "address")
    pointer = call.builder.bitcast(call.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    call.pyapi.decref(address)
    return NativeValue(pointer, is_error=call.pyapi.c_api_error())
