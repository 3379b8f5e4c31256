"""Turning a function of one fiber into a compiled loop over many, with names for its parameters and states."""

import inspect
import math
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from fiberbeam.compiling.compiled import Floats, distinct_entry, inlined
from fiberbeam.compiling.digest import digest, names_in
from fiberbeam.compiling.lanes import use_widest_vectors
from fiberbeam.compiling.linking import address
from fiberbeam.errors import NotFiniteError

_VALUES, _STATES = np.zeros(1), np.zeros((1, 1))
BATCH = (_VALUES, _VALUES, _STATES, _STATES, _VALUES, _VALUES)
"""An example of the arguments of every loop: parameters, strain, old, new, stress and tangent."""


def _places(context: Any, builder: Any, kind: Any, array: Any, index: Any, count: int) -> list[Any]:
    """Where `array[:count, index]` lie, or `array[index : index + count]` if it has one dimension."""
    array = context.make_array(kind)(context, builder, array)
    step = builder.extract_value(array.shape, 1) if kind.ndim == 2 else index.type(1)
    offsets = (builder.add(index, builder.mul(step, index.type(row))) for row in range(count))
    return [builder.gep(array.data, [offset], inbounds=True) for offset in offsets]


@intrinsic
def named(typing: Any, names: Any, array: Any, index: Any) -> Any:
    """The named tuple `names`, filled from a table's column or from a vector's entries from `index` on."""
    count = len(names.instance_class._fields)
    result = types.BaseTuple.from_types([types.float64] * count, names.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = _places(context, builder, array, values[1], values[2], count)
        return context.make_tuple(builder, result, [builder.load(place) for place in places])

    return (result(names, array, types.intp), emit) if array.layout == "C" else None


@intrinsic
def store(typing: Any, names: Any, array: Any, index: Any, numbers: Any) -> Any:
    """The reverse of `named`."""
    if getattr(numbers, "fields", None) != names.instance_class._fields:
        raise TypeError(f"its third result must be a {names.instance_class.__name__}")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = _places(context, builder, array, values[1], values[2], len(numbers))
        for place, kind, value in zip(places, numbers, cgutils.unpack_tuple(builder, values[3]), strict=True):
            builder.store(context.cast(builder, value, kind, types.float64), place)
        return context.get_dummy_value()

    return (types.none(names, array, types.intp, numbers), emit) if array.layout == "C" else None


@intrinsic
def _three(typing: Any, results: Any) -> Any:
    """Refuses, as it is compiled, a law that does not always return a stress, a tangent and a state."""
    if isinstance(results, types.Optional | types.NoneType):
        raise TypeError("it can end without a return")
    if not isinstance(results, types.BaseTuple) or len(results) != 3:
        raise TypeError("it does not return three results")
    return results(results), lambda context, builder, signature, values: values[0]


def _with_helpers(function: Any, done: dict[Any, Any]) -> Any:
    """Compile a plain function, and the plain functions that it calls by name."""

    def compiled(value: Any) -> Any:
        plain = getattr(value, "one_fiber", value)
        if hasattr(plain, "py_func") and not str(plain.__module__).startswith("fiberbeam."):
            plain = plain.py_func  # A helper that the user has compiled.
        if not inspect.isfunction(plain) or str(plain.__module__).startswith(("numba", "numpy")):
            return value
        return done[plain] if plain in done else _with_helpers(plain, done)

    # Loading cached code imports the module of each function in it. A user's may be a script, or on another machine.
    scope = function.__globals__ | {"__name__": __name__}
    cells = tuple(CellType() for _ in function.__closure__ or ())
    done[function] = inlined(FunctionType(function.__code__, scope, None, function.__defaults__, cells))
    scope.update({name: compiled(scope[name]) for name in names_in(function.__code__) if name in scope})
    for cell, given in zip(cells, function.__closure__ or (), strict=True):
        cell.cell_contents = compiled(given.cell_contents)
    return done[function]


def loop_over(function: Callable[..., Any], parameters: Any, state: Any, if_not_finite: str) -> Any:
    """The loop of `function(strain, parameters, state)`. Without names for its `parameters`, it takes their array.

    `if_not_finite` is the error, if any, for an answer that is not finite to a strain that a fiber could have.
    """
    one, guarded, count = _with_helpers(function, {}), bool(if_not_finite), len(state._fields)
    read = named if parameters else inlined(lambda names, array, index: array)

    def loop(numbers: Floats, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats) -> None:
        use_widest_vectors()
        p = read(parameters, numbers, 0)
        for i in range(strain.size):
            stress[i], tangent[i], after = _three(one(strain[i], p, named(state, old, i)))
            store(state, new, i, after)

    def guard(numbers: Floats, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats) -> None:
        unguarded(numbers, strain, old, new, stress, tangent)
        for i in range(strain.size):
            before, after = strain[i], stress[i] + tangent[i]
            for row in range(count):
                before, after = before + old[row, i], after + new[row, i]
            if not math.isfinite(after) and math.isfinite(before) and abs(strain[i]) < 1.0:
                raise NotFiniteError(if_not_finite)

    unguarded = inlined(loop)
    return distinct_entry(guard if guarded else loop)


def linked(function: Any, *example: Any) -> Any:
    """An intrinsic that gives the `address` of an entry. Unlike the number itself, it can be cached on disk."""
    symbol = f"fiberbeam_{digest(function)}"
    binding.add_symbol(symbol, address(function, *example))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        declared = cgutils.get_or_insert_function(builder.module, ir.FunctionType(ir.VoidType(), []), symbol)
        return builder.ptrtoint(declared, cgutils.intp_t)

    return intrinsic(lambda typing: (types.intp(), emit))
