"""Eight numbers as one value, so that a kernel written like its equations works on eight elements at once.

Arithmetic on `Lanes` is lane by lane, and mixes with plain numbers. LLVM maps it to the widest vectors that the
processor has. These functions exist only inside compiled code, and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

WIDTH = 8
Lanes = Any
Rows = Any
"""Memory seen as consecutive `Lanes`: `rows[2]` is its third group of eight numbers."""

_DOUBLE, _INDEX = ir.DoubleType(), ir.IntType(32)
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)
_FLAGS = ("contract", "arcp", "nsz")


def whole_rows(count: Any) -> Any:
    """A count, or an array of them, rounded up to fill the lanes. Unlike the rest, it is for Python."""
    return -(-count // WIDTH) * WIDTH


class _LanesType(types.Type):
    pass


class _RowsType(types.Type):
    pass


_LANES, _ROWS = _LanesType("Lanes"), _RowsType("Rows")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_RowsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR.as_pointer()))


def _repeated(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, WIDTH)(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    return [
        value if kind == _LANES else _repeated(builder, context.cast(builder, value, kind, types.float64))
        for kind, value in zip(signature.args, values, strict=True)
    ]


def _typed(function: Callable[..., Any], applies: Callable[..., bool], result: Any) -> None:
    def generic(self: Any, kinds: Any, keywords: Any) -> Any:
        return result(*kinds) if applies(*kinds) else None

    infer_global(function)(type("_Template", (AbstractTemplate,), {"generic": generic}))


def _arithmetic(instruction: str, *functions: Callable[..., Any]) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*_vectors(context, builder, signature, values), flags=_FLAGS)

    for function in functions:
        _typed(function, lambda *kinds: _LANES in kinds, _LANES)
        pairs = ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType))
        for kinds in ((_LanesType,),) if instruction == "fneg" else pairs:
            lower_builtin(function, *kinds)(emit)


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv)
_arithmetic("fneg", operator.neg)
_typed(abs, lambda kind: kind == _LANES, _LANES)
_typed(operator.getitem, lambda rows, *_: rows == _ROWS, lambda rows, row: _LANES(rows, types.intp))
_typed(operator.setitem, lambda rows, *_: rows == _ROWS, lambda rows, row, value: types.none(rows, types.intp, _LANES))


@lower_builtin(abs, _LanesType)
def _magnitude(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    bits = ir.VectorType(ir.IntType(64), WIDTH)
    return builder.bitcast(builder.and_(builder.bitcast(values[0], bits), bits([2**63 - 1] * WIDTH)), _VECTOR)


@lower_builtin(operator.getitem, _RowsType, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(builder.gep(values[0], [values[1]], inbounds=True), align=8)


@lower_builtin(operator.setitem, _RowsType, types.Integer, _LanesType)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], builder.gep(values[0], [values[1]], inbounds=True), align=8)
    return context.get_dummy_value()


def _data(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return context.make_array(kind)(context, builder, array).data


@intrinsic
def rows(typing: Any, array: Any, start: Any) -> Any:
    """A contiguous array of floats as `Rows`, from its flat index `start` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(_data(context, builder, array, values[0]), [values[1]], inbounds=True)
        return builder.bitcast(first, _VECTOR.as_pointer())

    return (_ROWS(array, types.intp), emit) if array.dtype == types.float64 and array.layout == "C" else None


@intrinsic(prefer_literal=True)
def scratch(typing: Any, count: Any) -> Any:
    """A constant number of `Rows` on the stack, not cleared."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        space = cgutils.alloca_once(builder, _VECTOR, size=count.literal_value, zfill=False)
        return builder.bitcast(space, _VECTOR.as_pointer())

    return (_ROWS(count), emit) if isinstance(count, types.IntegerLiteral) else None


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """One number in every lane."""
    return _LANES(number), lambda *call: _vectors(*call)[0]


@intrinsic
def root(typing: Any, lanes: Any) -> Any:
    """The square root."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), values)

    return _LANES(lanes), emit


@intrinsic
def lane(typing: Any, lanes: Any, index: Any) -> Any:
    """The number in one lane."""
    return types.float64(lanes, types.intp), lambda context, builder, _, values: builder.extract_element(*values)


@intrinsic
def if_below(typing: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where a < b, and `otherwise` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, then, otherwise = _vectors(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)

    return _LANES(a, b, then, otherwise), emit


def _places(context: Any, builder: Any, signature: Any, values: Any, spare: Any) -> list[Any]:
    """Where `array[indices[start : start + WIDTH]]` lie. A negative index points to `spare`."""
    array, indices = (_data(context, builder, signature.args[n], values[n]) for n in range(2))
    found = [builder.load(builder.gep(indices, [builder.add(values[2], values[2].type(n))])) for n in range(WIDTH)]
    return [builder.select(builder.icmp_signed("<", i, i.type(0)), spare, builder.gep(array, [i])) for i in found]


@intrinsic
def pick(typing: Any, array: Any, indices: Any, start: Any) -> Any:
    """`array[indices[start : start + WIDTH]]`, with zero for a negative index."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, zero = _VECTOR(ir.Undefined), cgutils.alloca_once_value(builder, _DOUBLE(0.0))
        for n, source in enumerate(_places(context, builder, signature, values, zero)):
            lanes = builder.insert_element(lanes, builder.load(source), _INDEX(n))
        return lanes

    return _LANES(array, indices, types.intp), emit


@intrinsic
def place(typing: Any, array: Any, indices: Any, start: Any, lanes: Any) -> Any:
    """`array[indices[start : start + WIDTH]] = lanes`, passing over negative indices."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for n, target in enumerate(_places(context, builder, signature, values, cgutils.alloca_once(builder, _DOUBLE))):
            builder.store(builder.extract_element(values[3], _INDEX(n)), target)
        return context.get_dummy_value()

    return types.none(array, indices, types.intp, lanes), emit


@intrinsic
def table(typing: Any, array: Any, start: Any, height: Any, width: Any) -> Any:
    """`array.ravel()[start : start + height * width].reshape(height, width)`, without the cost of checking it."""
    kind = types.Array(types.float64, 2, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view, size = context.make_array(kind)(context, builder), context.get_constant(types.intp, 8)
        data = builder.gep(_data(context, builder, array, values[0]), [values[1]])
        strides = [builder.mul(values[3], size), size]
        context.populate_array(view, data=data, shape=list(values[2:]), strides=strides, itemsize=size, meminfo=None)
        return view._getvalue()

    return kind(array, types.intp, types.intp, types.intp), emit


@intrinsic
def fetch(typing: Any, wanted: Any, row: Any) -> Any:
    """A hint that this row will soon be read. It may lie beyond the array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INDEX, _INDEX, _INDEX])
        where = builder.bitcast(builder.gep(values[0], [values[1]]), cgutils.voidptr_t)
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(prefetch, [where, _INDEX(0), _INDEX(2), _INDEX(1)])  # To be read; into the second cache; data.
        return context.get_dummy_value()

    return types.none(wanted, types.intp), emit


@intrinsic
def use_widest_vectors(typing: Any) -> Any:
    """A hint for the plain loops of the calling function. LLVM would use half of a 512-bit vector."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')  # llvmlite's own `add` knows no such name.
        return context.get_dummy_value()

    return types.none(), emit


@intrinsic
def choose(typing: Any, condition: Any, then: Any, otherwise: Any) -> Any:
    """For plain numbers: an `if` that LLVM cannot turn into two copies of the costly code after it."""
    return types.float64(types.boolean, types.float64, types.float64), lambda *call: call[1].select(*call[3])
