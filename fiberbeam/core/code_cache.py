"""A disk cache of machine code that notices an edit to any compiled file, and that installations can share."""

import hashlib
import os
import pickle
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

_COMPILED_MARKS = (b"@kernel", b"@inlined", b"@spliced", b"@entry", b"@intrinsic", b"intrinsic(")
# Files that compile nothing, but whose constants and layouts are built into compiled code.
_LAYOUTS = ("averaging.py", "element.py", "pack.py", "ordering.py", "struts.py", "system.py")


@cache
def _folder() -> Path | None:
    """A writable folder named after the compiled sources: Numba alone misses edits to a callee in another file."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if path.name in _LAYOUTS or any(mark in source for mark in _COMPILED_MARKS):
            digest.update(source)
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    for root in filter(None, (os.environ.get("NUMBA_CACHE_DIR"), user_cache)):
        folder = Path(root, "fiberbeam", digest.hexdigest()[:16])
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


class _Locator:
    """Tells Numba where a function's code is kept. The folder's name already says that the code is fresh."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(_folder())

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return self._module.removeprefix("fiberbeam.")


class _Files(CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(FunctionCache):
    """Loads machine code without first loading the whole compiler, which takes several times as long as a beam."""

    _impl_class = _Files

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except OSError:  # On Windows, another first run may be replacing the file (Numba issue 2028).
            return None
        except (EOFError, pickle.UnpicklingError):  # A damaged file is compiled again and replaced.
            with self._guard_against_spurious_io_errors():
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        """A full disk or a locked file costs the next run a compilation, and this run nothing."""
        try:
            self._save_overload(signature, code)
        except OSError:
            return


def keep_on_disk(compiled: Any) -> None:
    """Cache a Numba function of this package, if there is anywhere to write."""
    if _folder() is not None:
        compiled._cache = _Cache(compiled.py_func)
