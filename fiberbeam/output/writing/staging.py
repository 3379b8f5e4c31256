"""Hidden folders in which files are written before they take their names.

They are made with the ordinary permissions. `tempfile` would make files that colleagues on a shared drive cannot read
(CPython issue 118486), and would try new names for ever in a folder that Windows denies (CPython issue 66305).
"""

import errno
import os
import platform
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

NEW, OLD, _OWNER = "new", "old", "owner"
_PREFIX = ".fiberbeam-"
_SECONDS_UNTIL_ABANDONED = 24 * 3600


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Give an empty folder `NEW`, hidden inside `folder`, so that moving a file out of it needs no free space."""
    folder.mkdir(parents=True, exist_ok=True)
    clear_abandoned(folder)
    hidden = folder / f"{_PREFIX}{secrets.token_hex(6)}"
    hidden.mkdir()
    try:
        with (hidden / _OWNER).open("xb", buffering=0) as owner:
            with suppress(OSError):  # Some network disks have no locks. The file then stays empty.
                _lock(owner)
                owner.write(_this_machine())
            (hidden / NEW).mkdir()
            yield hidden / NEW
    finally:
        if not _holds_old_output(hidden):
            shutil.rmtree(hidden, ignore_errors=True)


@contextmanager
def replacing_file(path: Path) -> Iterator[Path]:
    """Give a name to write to. If the block succeeds, that file replaces `path`."""
    with staging(path.parent) as new:
        yield new / path.name
        try:
            os.replace(new / path.name, path)
        except PermissionError as error:
            raise kept_beside(path, new / path.name, unused(path.parent, f"{path.stem}-new", path.suffix)) from error


def kept_beside(locked: Path, new: Path, place: Path) -> PermissionError:
    """Move what could not replace a `locked` file to a `place` of its own, and give the error that says so."""
    shutil.move(new, place)
    return PermissionError(
        errno.EACCES,
        f"the new output is kept in {place}, and the last one is unchanged, "
        f"because {locked} is protected or is open in another program, such as Excel",
    )


def unused(folder: Path, stem: str, suffix: str = "") -> Path:
    paths = (folder / (f"{stem}{suffix}" if n == 1 else f"{stem}-{n}{suffix}") for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def clear_abandoned(folder: Path, *, superseded: bool = False) -> None:
    """Delete what killed runs left. An old output that one had moved aside stays until it is `superseded`."""
    for hidden in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # It is in use, is not a folder, or has just gone.
            ours = not hidden.is_symlink() and set(os.listdir(hidden)) <= {NEW, OLD, _OWNER}
            if ours and _is_abandoned(hidden) and (superseded or not _holds_old_output(hidden)):
                shutil.rmtree(hidden)


def _holds_old_output(hidden: Path) -> bool:
    """If old files could not be put back after a failure, they are the only copy."""
    return any(path.is_file() for path in (hidden / OLD).rglob("*"))


def _is_abandoned(hidden: Path) -> bool:
    """A run's lock ends with it, however it dies. While the lock is held, this raises OSError.

    Another machine's lock may not be seen from here, so its folder, like one with no lock, must also be a day old.
    """
    with suppress(FileNotFoundError), (hidden / _OWNER).open("r+b", buffering=0) as owner:
        if machine := owner.read():
            owner.seek(0)
            _lock(owner)
            if machine == _this_machine():
                return True
    return time.time() - max(path.lstat().st_mtime for path in (hidden, *hidden.rglob("*"))) > _SECONDS_UNTIL_ABANDONED


def _this_machine() -> bytes:
    return f"{platform.node()}\n".encode(errors="replace")


def _lock(file: IO[bytes]) -> None:
    """Until the file is closed. Raise OSError if another has the lock."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
