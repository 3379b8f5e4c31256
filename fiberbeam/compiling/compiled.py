"""Numba decorators."""

import math
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from fiberbeam.compiling.code_cache import digest, keep_on_disk

Floats = NDArray[np.float64]
Indices = NDArray[Any]
Records = NDArray[Any]
Record = Any
F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without Numba's reference counts, which would dominate short calls.
# The fast-math flags leave NaN and infinity alone: the solver tests for both.
_FAST = {"contract", "arcp", "nsz"}
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": _FAST, "no_cfunc_wrapper": True}
_CLOSURES: dict[str, Any] = {}


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, with a spare line after them: kernels read eight numbers at a time."""
    size = math.prod(shape)
    space = np.zeros(size + 16)
    start = -space.ctypes.data % 64 // 8
    return space[start : start + size].reshape(shape)


def kernel(function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: F) -> F:
    """Compile a small function into its callers, so that the loops around it can vectorise."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def for_arrays(function: F) -> F:
    """The plain Python of an `inlined` formula, which takes arrays as well as numbers."""
    return function.py_func  # type: ignore[attr-defined, no-any-return]


def entry(function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(compiled)
    return compiled


def distinct_entry(closure: F) -> F:
    """An `entry` named after its contents. Numba links by name, and would mistake one cached closure for another."""
    closure.__qualname__ = f"{closure.__name__}_{digest(closure)}"
    return _CLOSURES.setdefault(closure.__qualname__, entry(closure))


class _Announcer(event.Listener):
    """Explains the wait, once, when the cache has no machine code."""

    announced = False

    def on_start(self, compilation: Any) -> None:
        if not self.announced and compilation.data["dispatcher"].py_func.__module__.startswith("fiberbeam."):
            self.announced = True
            print("fiberbeam: compiling for this machine. Each part takes under a minute, once.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        """The base class requires this method."""


event.register("numba:compile", _Announcer())
