"""A disk cache of machine code, keyed by all that a function was compiled from.

Numba's own looks only at the function's file, so it would miss an edit to a callee or a constant in another.
"""

import hashlib
import os
import pickle
import uuid
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from numba.core import event
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.runtime import rtsys

from fiberbeam.compiling.digest import digest
from fiberbeam.compiling.interruption import KeepingCtrlC

# These files shape the machine code of functions that do not name them.
_COMPILER_FILES = ("compiled.py", "lanes.py", "linking.py", "parts.py", "shared.py")


@cache
def _folder() -> Path | None:
    """The first that can be written to."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    compiler = hashlib.sha256(b"".join(Path(__file__).with_name(name).read_bytes() for name in _COMPILER_FILES))
    for root in filter(None, (os.environ.get("NUMBA_CACHE_DIR"), user_cache)):
        folder = Path(root, "fiberbeam", compiler.hexdigest()[:16])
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


def _layout(kind: Any) -> str:
    """An argument's Numba type, with the names of its tuples' fields."""
    parts = getattr(kind, "types", ())
    return f"{getattr(kind, 'fields', '')}({','.join(map(_layout, parts))})" if parts else str(kind)


class _Locator:
    """Tells Numba where one compiled function is kept. Its file's name already says that it is fresh."""

    def __init__(self, name: str) -> None:
        self._name = name

    def get_cache_path(self) -> str:
        return str(_folder())

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return self._name

    def from_function(self, function: Callable[..., Any], file: str) -> _Locator:
        return self


class _Cache(NullCache):
    """Loads machine code without first loading the whole compiler, which takes several times as long as a beam."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _source(self) -> str:
        return digest((self._function.__module__, self._function))

    def _files(self, signature: Any) -> FunctionCache:
        name = digest((self._source, *map(_layout, signature)))
        files = type("_Files", (CompileResultCacheImpl,), {"_locator_classes": (_Locator(name),)})
        keys = {"_impl_class": files, "_index_key": lambda self, signature, codegen: codegen.magic_tuple()}
        return type("_OneFunction", (FunctionCache,), keys)(self._function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        files = self._files(signature)
        try:
            return files._load_overload(signature, context)
        except OSError:  # On Windows, another first run may be replacing the file (Numba issue 2028).
            return None
        except EOFError, pickle.UnpicklingError, ImportError:
            # The file is damaged, or names a module that has moved since. It is compiled again and replaced.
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


event.register("numba:compiler_lock", KeepingCtrlC())
