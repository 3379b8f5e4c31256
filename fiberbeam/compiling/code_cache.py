"""A disk cache of machine code, keyed by all that a function was compiled from.

Numba's own looks only at the function's file, so it would miss an edit to a callee or a constant in another.
"""

import hashlib
import inspect
import os
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from functools import cache, cached_property, lru_cache
from pathlib import Path
from types import BuiltinFunctionType, CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.runtime import rtsys

_LIBRARY = (BuiltinFunctionType, np.ufunc)
_PLAIN = int, float, complex, str
_PLUMBING = (
    "compiled.py",
    "lanes.py",
    "linking.py",
    "parts.py",
    "shared.py",
)  # They shape code that does not name them.


@cache
def _folder() -> Path | None:
    """The first that can be written to."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    plumbing = hashlib.sha256(b"".join(Path(__file__).with_name(name).read_bytes() for name in _PLUMBING))
    for root in filter(None, (os.environ.get("NUMBA_CACHE_DIR"), user_cache)):
        folder = Path(root, "fiberbeam", plumbing.hexdigest()[:16])
        # Not `tempfile`, which tries new names for ever in a folder that Windows denies (CPython issue 66305).
        probe = folder / f"probe-{uuid.uuid4().hex}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            probe.touch(exist_ok=False)
            probe.unlink()
        except OSError:
            continue
        return folder
    return None


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that a function names, and that the functions inside it do."""
    inner = (name for part in code.co_consts if isinstance(part, CodeType) for name in names_in(part))
    return tuple(dict.fromkeys((*code.co_names, *inner)))


def _ingredients(root: Any) -> Iterator[str]:
    """The bytecode, constants and callees behind a value, as text. Of a module, only the attributes that are named."""
    seen: set[object] = set()
    left: list[tuple[Any, tuple[str, ...]]] = [(root, ())]
    while left:
        value, names = left.pop()
        if type(value) in _PLAIN:  # Most are.
            yield repr(value)
            continue
        # What lies under a Numba function, an intrinsic or a declared law.
        value = getattr(value, "py_func", None) or getattr(value, "_defn", value)
        value = getattr(value, "one_fiber", value)
        parts: Sequence[Any] = ()
        if isinstance(value, CodeType):
            yield value.co_code.hex() + repr(value.co_names)
            parts = value.co_consts
        elif inspect.isfunction(value):
            if value in seen or str(value.__module__).startswith(("numba", "numpy")):
                continue
            seen.add(value)
            names = names_in(value.__code__)
            used = {name: value.__globals__[name] for name in names if name in value.__globals__}
            cells = (cell.cell_contents for cell in value.__closure__ or ())
            parts = [value.__code__, value.__defaults__, *cells, *used.values()]
            # As in `shape = math.tanh`: a library's function has no code to read, so its own name stands for it.
            library = ((name, one.__name__) for name, one in used.items() if isinstance(one, _LIBRARY))
            yield from (own for name, own in library if own != name)
        elif isinstance(value, ModuleType) and (value, names) not in seen:
            seen.add((value, names))
            parts = [vars(value).get(name) for name in names]
        elif isinstance(value, tuple):
            yield repr(getattr(value, "_fields", ""))
            parts = value
        elif isinstance(value, type):
            yield repr(list(value) if issubclass(value, Enum) else getattr(value, "_fields", ""))
        elif isinstance(value, _PLAIN) or hasattr(value, "tobytes"):
            yield value.tobytes().hex() if hasattr(value, "tobytes") else repr(value)
        left += [(part, names) for part in reversed(parts) if part is not None]


def digest(value: Any) -> str:
    """A name that changes with the code of a function, or with anything that it calls or reads."""
    return hashlib.sha256("\n".join(_ingredients(value)).encode()).hexdigest()[:16]


def _layout(kind: Any) -> str:
    """An argument's Numba type, with the names of its tuples' fields."""
    parts = getattr(kind, "types", ())
    return f"{getattr(kind, 'fields', '')}({','.join(map(_layout, parts))})" if parts else str(kind)


class _Locator:
    """Tells Numba where one compiled function is kept. Its file's name already says that it is fresh."""

    def __init__(self, digest: str) -> None:
        self._digest = digest

    def get_cache_path(self) -> str:
        return str(_folder())

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return self._digest

    def from_function(self, function: Callable[..., Any], file: str) -> _Locator:
        return self


class _Cache(NullCache):
    """Loads machine code without first loading the whole compiler, which takes several times as long as a beam."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _source(self) -> str:
        return self._function.__module__ + "\n".join(_ingredients(self._function))

    def _files(self, signature: Any) -> FunctionCache:
        digest = hashlib.sha256((self._source + "".join(map(_layout, signature))).encode()).hexdigest()[:16]
        files = type("_Files", (CompileResultCacheImpl,), {"_locator_classes": (_Locator(digest),)})
        keys = {"_impl_class": files, "_index_key": lambda self, signature, codegen: codegen.magic_tuple()}
        return type("_OneFunction", (FunctionCache,), keys)(self._function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        files = self._files(signature)
        try:
            return files._load_overload(signature, context)
        except OSError:  # On Windows, another first run may be replacing the file (Numba issue 2028).
            return None
        except EOFError, pickle.UnpicklingError:  # A damaged file is compiled again and replaced.
            with files._guard_against_spurious_io_errors():
                files.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        """A full disk or a locked file costs the next run a compilation, and this run nothing."""
        try:
            self._files(signature)._save_overload(signature, code)
        except OSError:
            return


def keep_on_disk(compiled: Any) -> None:
    """Cache a Numba function of this package, if there is anywhere to write."""
    if _folder() is not None and compiled.py_func.__module__.startswith("fiberbeam."):
        compiled._cache = _Cache(compiled.py_func)
