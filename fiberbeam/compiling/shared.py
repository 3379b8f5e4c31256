"""Named arrays that Python and compiled code share.

Numba would pass a tuple of arrays as seven numbers each, at every call. That is slow to compile and to run, so these
objects are passed as one pointer to a table of their arrays' addresses and shapes.
"""

import hashlib
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, unbox

_WORD = ir.IntType(64)


@dataclass_transform(frozen_default=True, eq_default=False)
class Shared:
    """A subclass lists its fields as a dataclass does: contiguous arrays, single records, integers and other `Shared`.

    The contents of arrays and records may change. The fields themselves may not.
    """

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    def parts(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    __getstate__ = parts  # A copy must find its own addresses.

    @cached_property
    def _table(self) -> np.ndarray:
        return np.array([word for part in self.parts().values() for word in _words(part)], np.int64)

    @cached_property
    def _address(self) -> int:
        return int(self._table.ctypes.data)

    @cached_property
    def _numba_type_(self) -> Any:
        return _shared_type(type(self).__name__, tuple((name, _type_of(part)) for name, part in self.parts().items()))


def record(dtype: np.dtype) -> Any:
    """One record of zeros, whose fields are read and set by name in Python and in compiled code alike."""
    return np.zeros(1, dtype).view(np.recarray)[0]


def _type_of(part: Any) -> Any:
    if isinstance(part, np.ndarray):
        if not part.flags.c_contiguous:
            raise TypeError("a shared array must be contiguous")
        return _array_type(part.dtype, part.ndim)
    if isinstance(part, np.void):
        return _array_type(part.dtype, 1).dtype
    return types.int64 if isinstance(part, int) else part._numba_type_


@cache
def _array_type(dtype: np.dtype, dimensions: int) -> Any:
    return types.Array(numba.from_dtype(dtype), dimensions, "C")


@cache
def _shared_type(name: str, parts: tuple[tuple[str, Any], ...]) -> Any:
    return _SharedType(name, dict(parts))


def _words(part: Any) -> tuple[int, ...]:
    if isinstance(part, np.ndarray):
        return part.ctypes.data, *part.shape
    if isinstance(part, np.void):
        return (part.base.ctypes.data,)  # type: ignore[attr-defined]
    return (part._address if isinstance(part, Shared) else part,)


class _SharedType(types.Type):
    def __init__(self, name: str, parts: dict[str, Any]) -> None:
        self.parts, self.places, place = parts, {}, 0
        for key, kind in parts.items():
            self.places[key], place = place, place + 1 + getattr(kind, "ndim", 0)
        # Cached code is found by its arguments' types, so the name must change with the fields.
        super().__init__(f"{name}_{hashlib.sha256(repr(parts).encode()).hexdigest()[:10]}")


register_model(_SharedType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _WORD.as_pointer()))


@unbox(_SharedType)
def _from_python(kind: Any, shared: Any, context: Any) -> Any:
    number = context.pyapi.object_getattr_string(shared, "_address")
    pointer = context.builder.bitcast(context.pyapi.long_as_voidptr(number), _WORD.as_pointer())
    context.pyapi.decref(number)
    return NativeValue(pointer)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _SharedType

    def generic_resolve(self, kind: Any, name: str) -> Any:
        return kind.parts.get(name)


@lower_getattr_generic(_SharedType)
def _field(context: Any, builder: Any, kind: Any, table: Any, name: str) -> Any:
    part = kind.parts[name]

    def word(offset: int) -> Any:
        value = builder.load(builder.gep(table, [_WORD(kind.places[name] + offset)], inbounds=True))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # So it may leave a loop.
        return value

    if not isinstance(part, types.Array):
        return word(0) if part == types.int64 else builder.inttoptr(word(0), context.get_value_type(part))
    array, shape = context.make_array(part)(context, builder), [word(1 + axis) for axis in range(part.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(part.dtype)))]
    for size in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], size))
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()
