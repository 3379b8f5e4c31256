"""The container of a saved result: a zip file of `result.json` and NumPy `.npy` arrays, with nothing that can run."""

import errno
import json
import math
import os
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from fiberbeam.errors import ModelError
from fiberbeam.output.tables.files import plain
from fiberbeam.output.writing.staging import replacing_file
from fiberbeam.version import __version__

KIND, FORMAT, HEADER = "fiberbeam result", 3, "result.json"
MOST_BYTES, MOST_HEADER_BYTES, MOST_ENTRIES = 16 << 30, 256 << 20, 1000
"""Unpacked."""
Arrays = dict[str, np.ndarray]

_NOT_FINITE = "$float"  # Strict JSON has no infinity, so it is written {"$float": "inf"}.
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)


def write_archive(path: Path, header: Mapping[str, Any], arrays: Arrays) -> None:
    """`path` holds either all of the new file or all of what it held before."""
    if os.path.lexists(path) and not _may_replace(path):
        raise FileExistsError(errno.EEXIST, f"{path} is in the way, and is not a saved result; choose another name")
    whole = {"kind": KIND, "format": FORMAT, "version": __version__, **header}
    text = json.dumps(plain(whole, lambda number: {_NOT_FINITE: str(number)}), allow_nan=False).encode()
    _check_size(path, len(text), sum(array.nbytes + 128 for array in arrays.values()), len(arrays) + 1)
    with replacing_file(path) as draft, draft.open("xb") as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with archive.open(HEADER, "w") as entry:
                entry.write(text)
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=array.nbytes > 1 << 30) as entry:
                    npy.write_array(entry, np.ascontiguousarray(array), (1, 0), allow_pickle=False)
        file.flush()
        os.fsync(file.fileno())


def read_archive(path: Path) -> tuple[dict[str, Any], Arrays]:
    """Sizes are checked before anything is unpacked, and the zip file's checksums while it is."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise ModelError(f"{path}: cannot read the saved result: {error.strerror}") from None
    with file:
        if file.read(2) != b"PK":
            raise _foreign(path)
        try:
            with zipfile.ZipFile(file) as archive:
                if HEADER not in archive.namelist():
                    raise _foreign(path)
                entries = archive.infolist()
                _check_size(path, archive.getinfo(HEADER).file_size, sum(e.file_size for e in entries), len(entries))
                header = _header(path, archive)
                stored = [entry for entry in entries if entry.filename.endswith(".npy")]
                return header, {entry.filename.removesuffix(".npy"): _array(archive, entry) for entry in stored}
        except ModelError:
            raise
        except (*_BROKEN_ZIP, ValueError) as error:
            raise damaged(path, error) from None


def damaged(path: Path, cause: object) -> ModelError:
    return ModelError(f"{path}: the saved result is damaged or cut short ({cause}); copy it again, or run its model")


def _foreign(path: Path) -> ModelError:
    return ModelError(f"{path}: this is not a saved result; make one with `fiberbeam run --save` or `result.save`")


def _may_replace(path: Path) -> bool:
    """An earlier result, or an empty file such as `tempfile` makes."""
    try:
        if not path.is_file() or not path.stat().st_size:
            return path.is_file()
        with zipfile.ZipFile(path) as archive, archive.open(HEADER) as entry:
            return KIND.encode() in entry.read(64)
    except PermissionError:  # It is locked, which says nothing of what it is.
        raise
    except (*_BROKEN_ZIP, KeyError):
        return False


def _check_size(path: Path, header: int, total: int, entries: int) -> None:
    for what, size, limit in (
        (f"bytes of {HEADER}", header, MOST_HEADER_BYTES),
        ("bytes when unpacked", total, MOST_BYTES),
        ("entries", entries, MOST_ENTRIES),
    ):
        if size > limit:
            raise ModelError(
                f"{path}: the result has {size:,} {what}, and the limit is {limit:,}; "
                "run the model with fewer steps or elements"
            )


def _header(path: Path, archive: zipfile.ZipFile) -> dict[str, Any]:
    with archive.open(HEADER) as entry:
        header = json.loads(entry.read(archive.getinfo(HEADER).file_size), object_hook=_number)
    if not isinstance(header, dict) or header.get("kind") != KIND:
        raise _foreign(path)
    if header.get("format") not in range(1, FORMAT + 1):
        raise ModelError(
            f"{path}: it has format {header.get('format')!r:.20}, from fiberbeam {header.get('version')!s:.20}, and "
            f"fiberbeam {__version__} reads formats up to {FORMAT}; upgrade fiberbeam"
        )
    return header


def _array(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> np.ndarray:
    with archive.open(info) as entry:
        if npy.read_magic(entry) != (1, 0):
            raise ValueError(f"{info.filename} is not of .npy version 1.0")
        shape, _, dtype = npy.read_array_header_1_0(entry)
        if dtype.kind not in "biufc" or entry.tell() + math.prod(shape) * dtype.itemsize != info.file_size:
            raise ValueError(f"{info.filename} does not hold the numbers that it announces")
    with archive.open(info) as entry:
        return npy.read_array(entry, allow_pickle=False).astype(dtype.newbyteorder("="), order="C", copy=False)


def _number(table: dict[str, Any]) -> Any:
    return float(table[_NOT_FINITE]) if len(table) == 1 and table.get(_NOT_FINITE) in ("inf", "-inf", "nan") else table
