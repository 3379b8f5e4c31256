"""Replacing the output in a folder all at once, and leaving everything else in it alone.

A hidden list in the folder names the files that fiberbeam wrote. Only those are ever replaced or deleted.
"""

import errno
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from fiberbeam.output.writing.staging import OLD, clear_abandoned, kept_beside, staging, unused

FORMAT = 1
LIST = ".fiberbeam-files.json"


def check_folder(folder: Path, names: Iterable[str] = ()) -> None:
    """Raise OSError now if files of these `names` could not be written later. Nothing is created."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, f"{nearest} is not a folder")
    with staging(nearest):
        _refuse_to_overwrite(folder, map(Path, names), _listed(folder))


def for_interrupted(folder: Path) -> Path:
    """Where work that Ctrl-C cut short is written: in `folder`, unless it would replace an earlier output there."""
    return unused(folder, "interrupted") if _listed(folder) else folder


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Give an empty folder to write in. If the block succeeds, its files replace the last output in `folder`.

    If a file there is locked, they are kept in a folder of their own, which the PermissionError names.
    """
    with staging(folder) as new:
        yield new
        files = sorted(path.relative_to(new) for path in new.rglob("*") if path.is_file())
        listing = {"format": FORMAT, "files": [name.as_posix() for name in files]}
        (new / LIST).write_text(json.dumps(listing), encoding="utf-8")
        with _locked(folder), _uninterrupted():
            _swap(folder, new, old := new.with_name(OLD), files)
            shutil.rmtree(old, ignore_errors=True)
    clear_abandoned(folder, superseded=True)


def _listed(folder: Path) -> set[Path]:
    """Our files that are still there. A list that cannot be read claims none."""
    try:
        listing = json.loads((folder / LIST).read_text(encoding="utf-8"))
        names = [Path(name) for name in listing["files"]] if listing["format"] == FORMAT else []
    except FileNotFoundError, ValueError, KeyError, TypeError, RecursionError:
        return set()
    inside = [name for name in names if not name.anchor and ".." not in name.parts and name != Path(LIST)]
    return {name for name in inside if (folder / name).is_file()}


def _refuse_to_overwrite(folder: Path, names: Iterable[Path], ours: set[Path]) -> None:
    for name in names:
        files_in_the_way = [up for up in name.parents if not (folder / up).is_dir()]
        for path in (name, *files_in_the_way):
            if path not in ours and os.path.lexists(folder / path):
                raise FileExistsError(errno.EEXIST, f"{folder / path} is in the way, and fiberbeam did not write it")


def _swap(folder: Path, new: Path, old: Path, files: list[Path]) -> None:
    """Every old file leaves before any new one comes, and the list in place always covers the files in place."""
    ours = _listed(folder)
    _refuse_to_overwrite(folder, files, ours)
    leaving = [*sorted(ours), *([Path(LIST)] if (folder / LIST).is_file() else [])]
    moves = [(folder / name, old / name) for name in leaving]
    moves += [(new / name, folder / name) for name in (Path(LIST), *files)]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            os.replace(source, target)
            done.append((source, target))
    except BaseException as error:
        for source, target in reversed(done):
            os.replace(target, source)
        if isinstance(error, PermissionError):
            locked = [*leaving, Path(LIST), *files][len(done)]
            raise kept_beside(folder / locked, new, unused(folder, "new")) from error
        raise
    for emptied in sorted({up for name in ours for up in name.parents[:-1]}, reverse=True):
        with suppress(OSError):  # It still holds something.
            (folder / emptied).rmdir()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Two runs that end together in one folder take turns. Windows and some network disks have no such lock."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, a scheduler's request to end and a closed terminal until the block ends."""
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if in_main and hasattr(signal, name)]
    held: list[int] = []
    before = {
        number: signal.signal(number, lambda number, frame: held.append(number))
        for number in numbers
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    for number in dict.fromkeys(held):
        signal.raise_signal(number)
