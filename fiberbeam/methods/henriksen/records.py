"""Measured histories, from arrays or from the columns of a CSV file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.methods.columns import read_columns
from fiberbeam.methods.inputs import File, numbers

_DIMENSIONS = {"load": "force", "displacement": "length", "slip": "length", "support_rotation": "angle"}
_FEWEST = 3


def histories(
    given: Mapping[str, Any], needed: tuple[str, ...], file: File | None, headings: Mapping[str, str] | None
) -> tuple[dict[str, Floats], list[str]]:
    """Equally long histories and any warnings. `given` has a key for each that may be read, and None if it is not."""
    arrays, warnings = {key: values for key, values in given.items() if values is not None}, list[str]()
    if file is not None:
        if arrays:
            raise ModelError(f"{next(iter(arrays))}: give either file or arrays, and not both")
        found = read_columns(file, {key: _DIMENSIONS[key] for key in given}, needed, headings or {}, warnings)
    elif headings:
        raise ModelError("columns: it names the columns of a file; add file, or delete it")
    elif missing := [key for key in needed if key not in arrays]:
        raise ModelError(f"{missing[0]}: is required; give {' and '.join(needed)}, or a file that has them")
    else:
        found = {key: numbers(key, values, _DIMENSIONS[key]) for key, values in arrays.items()}
    for key, values in found.items():
        if values.ndim != 1 or values.size < _FEWEST:
            raise ModelError(f"{key}: give a list of at least {_FEWEST} readings")
        if values.size != found["load"].size:
            raise ModelError(f"{key}: has {values.size} readings, but load has {found['load'].size}; make them equal")
        if not values.any():
            raise ModelError(f"{key}: every reading is zero; check that it is the right one")
    # Rigs differ in which way is positive.
    return {key: values * np.sign(values[np.abs(values).argmax()]) for key, values in found.items()}, warnings
