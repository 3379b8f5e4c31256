"""Calling compiled code by its address, and the atomic operations by which threads share work.

Numba optimises a callee again inside each function above it. One that is called by address is compiled once, and
only if a model needs it.
"""

from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def address(function: Any, *example: Any) -> int:
    """Where the code of an `entry` is, for arguments of the example's types. It is valid in this process only."""
    kinds = tuple(map(numba.typeof, example))
    if kinds not in function.overloads:
        function.compile(kinds)
    compiled = function.overloads[kinds]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _caller(result: Any) -> Any:
    def typed(typing: Any, place: Any, arguments: Any) -> Any:
        kinds = tuple(map(types.unliteral, arguments))

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            function = builder.inttoptr(values[0], context.call_conv.get_function_type(result, kinds).as_pointer())
            given = cgutils.unpack_tuple(builder, values[1])
            status, value = context.call_conv.call_function(builder, function, result, kinds, given)
            with cgutils.if_unlikely(builder, status.is_error):
                context.call_conv.return_status_propagate(builder, status)
            return value

        return result(types.intp, arguments), emit

    return intrinsic(typed)


call = _caller(types.none)
"""`call(address, (a, b))`. The arguments must have exactly the types that the address was found for."""
ask = _caller(types.int64)
"""As `call`, for a function that returns a whole number."""


def _atomic(operation: str) -> Any:
    def typed(typing: Any, counters: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            counter = builder.gep(context.make_array(counters)(context, builder, values[0]).data, [values[1]])
            if operation == "read":
                return builder.load_atomic(counter, "acquire", 8)
            return builder.atomic_rmw(operation, counter, values[2], "acq_rel")

        return types.int64(counters, types.intp, types.int64), emit

    return intrinsic(typed)


# Each takes an array of int64, an index and a value, and returns what was there before.
atomic_read, atomic_add, atomic_max = map(_atomic, ("read", "add", "max"))
