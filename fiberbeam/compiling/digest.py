"""A name for a function that changes with all that it calls or reads, and is the same in every process."""

import copyreg
import dis
import hashlib
import inspect
import os
import sys
from collections.abc import Iterator, Sequence
from enum import Enum
from functools import cached_property, lru_cache
from types import CellType, CodeType, FunctionType, LazyImportType, MappingProxyType, MethodType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir

VERSIONS = sys.version, numba.__version__, llvmlite.__version__, np.__version__
_LIBRARIES = {"llvmlite", "numba", "numpy", "pydantic", "scipy"}
_STANDARD_LIBRARY = os.path.dirname(os.__file__)
_PLAIN = {int, float, complex, str, bool, type(None), type(...)}
_CONSTANT = {tuple, frozenset, slice, bytes, CodeType}  # Whether two equal ones are one object is an accident.
_BOOKKEEPING = {"__annotate_func__", "_abc_impl"}
_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]

type _Names = tuple[str, ...]
type _Seen = dict[tuple[int, _Names], tuple[int, Any]]


def digest(value: Any) -> str:
    """It also changes with the versions of Python and of the compiler."""
    return _hashed((VERSIONS, value), (), {})[:16]


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> _Names:
    """The globals and attributes that a function names, and that the functions inside it do."""
    inner = (name for part in code.co_consts if isinstance(part, CodeType) for name in names_in(part))
    return tuple(dict.fromkeys((*code.co_names, *inner)))


@lru_cache(maxsize=4096)
def _globals_in(code: CodeType) -> _Names:
    """Without the attributes, so that `old.stress` does not stand for a script's own `stress`."""
    if not code.co_flags & inspect.CO_OPTIMIZED:  # The body of a class, which looks names up in other ways.
        return names_in(code)
    found, high = [], 0
    for operation, low in zip(code.co_code[::2], code.co_code[1::2], strict=True):  # `dis` is many times slower.
        if operation == _LOAD_GLOBAL:
            found.append(code.co_names[(high | low) >> 1])
        high = (high | low) << 8 if operation == dis.EXTENDED_ARG else 0
    inner = (name for part in code.co_consts if isinstance(part, CodeType) for name in _globals_in(part))
    return tuple(dict.fromkeys((*found, *inner)))


def _hashed(value: Any, names: _Names, seen: _Seen) -> str:
    return hashlib.sha256("\n".join(_ingredients(value, names, seen)).encode()).hexdigest()


@lru_cache(maxsize=4096)
def _hashed_code(code: CodeType) -> str:
    """All of it but its own name and its place in its file."""
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    variables = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return _hashed((code.co_code, repr((counts, variables, code.co_exceptiontable)), code.co_consts), (), {})


def _ingredients(root: Any, names: _Names, seen: _Seen) -> Iterator[str]:
    """Each value's kind and its number of parts, then those parts. `names` are those of the code that reads it."""
    left = [(root, names)]
    while left:
        value, names = left.pop()
        if isinstance(value, LazyImportType):
            value = value.resolve()
        if type(value) in _PLAIN:  # Most are.
            yield repr(value)
            continue
        if type(value) not in _CONSTANT:
            key = id(value), names if isinstance(value, ModuleType | type) else ()
            if key in seen:
                yield f"again {seen[key][0]}"
                continue
            seen[key] = len(seen), value  # Held, so that its id goes to no other.
        if isinstance(value, FunctionType):
            names = names_in(value.__code__)
        if isinstance(value, set | frozenset):  # Their order differs between processes.
            parts: Sequence[Any] = sorted(_hashed(one, names, seen.copy()) for one in value)
        else:
            parts = _parts(value, names)
        yield f"{type(value).__name__} of {len(parts)}"
        left += [(part, names) for part in reversed(parts)]


def _is_library(module: object) -> bool:
    """A library's code is known by its name. A user's file may be called as a standard module is."""
    package = str(module).partition(".")[0]
    if package in sys.stdlib_module_names:
        file = getattr(sys.modules.get(package), "__file__", None)
        return file is None or file.startswith((_STANDARD_LIBRARY, sys.base_exec_prefix))
    return package in _LIBRARIES


def _parts(value: Any, names: _Names) -> Sequence[Any]:
    """All that a value is made of. Of a module, that is the attributes that are named."""
    match value:
        case tuple() | list() if type(value) in (tuple, list):
            return value
        case dict() | MappingProxyType() if type(value) in (dict, MappingProxyType):
            return [part for pair in value.items() for part in pair]
        case bytes():
            return [hashlib.sha256(value).hexdigest()]
        case CodeType():
            return [_hashed_code(value)]
        case FunctionType() if _is_library(value.__module__):
            return value.__module__, value.__qualname__
        case FunctionType():
            scope = value.__globals__
            used = {name: scope[name] for name in _globals_in(value.__code__) if name in scope}
            return value.__code__, value.__defaults__, value.__kwdefaults__, value.__closure__, vars(value), used
        case CellType():
            try:
                return [value.cell_contents]
            except ValueError:  # Not yet assigned.
                return ()
        case ModuleType() if _is_library(value.__name__):
            return [value.__name__]
        case ModuleType():
            return [{name: getattr(value, name) for name in names if hasattr(value, name)}]
        case type():
            return value.__module__, value.__name__, *_members(value, names)
        case MethodType():
            return value.__func__, value.__self__
        case property():
            return [value.fget]
        case cached_property():
            return [value.func]
        case numba.types.Type() | ir.Type() | ir.Value():
            return [str(value)]
    return _parts_of_object(value)


def _members(kind: type, names: _Names) -> Sequence[Any]:
    """A user's class counts whole. Of this package's, which reach most of it, only what is named does."""
    if _is_library(kind.__module__):
        return ()
    if issubclass(kind, Enum):
        return [{name: member.value for name, member in kind.__members__.items()}]
    if kind.__module__.startswith("fiberbeam."):
        wanted = "_fields", "_field_defaults", *names
        return kind.__bases__, {name: one for name, one in vars(kind).items() if name in wanted}
    own = {name: one for name, one in vars(kind).items() if isinstance(one, FunctionType) or not name.startswith("__")}
    return kind.__bases__, {name: one for name, one in own.items() if name not in _BOOKKEEPING}


def _parts_of_object(value: Any) -> Sequence[Any]:
    """The function inside a wrapper, or else what `pickle` would keep: for an array, its shape, type and numbers."""
    for inside in ("one_fiber", "py_func", "_defn", "__wrapped__"):  # A declared law, a Numba function, an intrinsic.
        if hasattr(value, inside):
            return getattr(value, inside), getattr(value, "targetoptions", None), getattr(value, "locals", None)
    try:
        reduce = copyreg.dispatch_table.get(type(value))
        kept = reduce(value) if reduce else value.__reduce_ex__(4)
    except Exception:  # Such as a lock. Its text has its address, so it is taken to be new in each process.
        return [repr(value)]
    if isinstance(kept, str):
        return getattr(value, "__module__", None), kept
    return *kept[:3], *(list(items or ()) for items in kept[3:5])
