"""Numba decorators."""

import gc
import math
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from fiberbeam.compiling.code_cache import keep_on_disk
from fiberbeam.compiling.digest import digest
from fiberbeam.compiling.parts import Pipeline, for_any_constant

Floats = NDArray[np.float64]
Indices = NDArray[Any]
Records = NDArray[Any]
Record = Any

# Kernels allocate nothing, so they run without Numba's reference counts, which would dominate short calls.
# The fast-math flags leave NaN and infinity alone: the solver tests for both.
_FAST = {"contract", "arcp", "nsz"}
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": _FAST, "no_cfunc_wrapper": True}
_OF_A_PART = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": Pipeline}
_CLOSURES: dict[str, Any] = {}


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, with a spare line after them: kernels read eight numbers at a time."""
    size = math.prod(shape)
    space = np.zeros(size + 16)
    start = -space.ctypes.data % 64 // 8
    return space[start : start + size].reshape(shape)


def kernel[F: Callable[..., Any]](function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return for_any_constant(numba.njit(forceinline=False, **_OF_A_PART)(function))


def inlined[F: Callable[..., Any]](function: F) -> F:
    """Compile a small function into its callers, so that the loops around it can vectorise."""
    return for_any_constant(numba.njit(forceinline=True, **_OF_A_PART)(function))


def for_arrays[F: Callable[..., Any]](function: F) -> F:
    """The plain Python of an `inlined` formula, which takes arrays as well as numbers."""
    return function.py_func  # type: ignore[attr-defined]


def entry[F: Callable[..., Any]](function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(compiled)
    return compiled


def distinct_entry[F: Callable[..., Any]](closure: F) -> F:
    """An `entry` named after its contents. Numba links by name, and would mistake one cached closure for another."""
    closure.__qualname__ = f"{closure.__name__}_{digest(closure)}"
    return _CLOSURES.setdefault(closure.__qualname__, entry(closure))


class _Compiling(event.Listener):
    """Explains the wait, once, and rests the garbage collector, which would only slow the compiler."""

    announced, depth, collects = False, 0, False

    def on_start(self, compilation: Any) -> None:
        if self.depth == 0 and compilation.data["dispatcher"].py_func.__module__.startswith("fiberbeam."):
            if not self.announced:
                print("fiberbeam: compiling for this machine. Each part takes some seconds, once.", file=sys.stderr)
            self.announced, self.collects = True, gc.isenabled()
            gc.disable()
        self.depth += 1

    def on_end(self, compilation: Any) -> None:
        self.depth -= 1
        if self.depth == 0 and self.collects:
            self.collects = False
            gc.enable()


event.register("numba:compile", _Compiling())
