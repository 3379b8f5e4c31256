"""Taking named arrays out of a saved result. Compiled code checks no index, so shapes and ranges are checked here."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Records
from fiberbeam.output.saving.archive import Arrays


def take(arrays: Arrays, name: str, *shape: int | None, dtype: Any = float) -> np.ndarray:
    """None in `shape` allows any length."""
    array = arrays[name]
    if array.dtype.kind == "c":  # Format 1 wrote a vector as x + iy.
        array = np.stack([array.real, array.imag, np.zeros(array.shape)], axis=-1)
    if array.ndim != len(shape) or any(size not in (None, has) for size, has in zip(shape, array.shape, strict=True)):
        raise ValueError(f"{name} has the wrong shape")
    return array.astype(dtype, casting="same_kind", copy=False)


def within(name: str, indices: np.ndarray, stop: Any, start: Any = 0) -> np.ndarray:
    if ((indices < start) | (indices >= stop)).any():
        raise ValueError(f"{name} points outside the structure")
    return indices


def tile(runs: Iterable[range], count: int) -> bool:
    """Whether `runs`, none of them empty, follow one another from zero to `count`."""
    reached = 0
    for run in runs:
        if run.start != reached or run.stop <= reached:
            return False
        reached = run.stop
    return reached == count


def columns(table: str, records: Records, names: Iterable[str]) -> Arrays:
    return {f"{table}/{name}": records[name] for name in names}


def records(arrays: Arrays, table: str, dtype: np.dtype, names: tuple[str, ...], count: int | None = None) -> Records:
    made = np.zeros(len(arrays[f"{table}/{names[0]}"]) if count is None else count, dtype)
    for name in names:
        made[name] = take(arrays, f"{table}/{name}", *made[name].shape, dtype=made[name].dtype)
    return made
